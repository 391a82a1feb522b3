import pytest
from playwright.sync_api import expect

from tests.web.visitor import (
    CHATTY,
    KNOWN,
    MARKUP,
    UNKNOWN,
    add,
    assert_accessible,
    attribute,
    choose,
    column,
    press,
    read_csv,
    save,
)

TERSE = "The bus left at six. Nobody said why. Officials said it was late. He didn't say much."


def test_the_ranking_is_the_services_and_follows_the_options(visit, sample, tmp_path):
    page = visit(f"#attribute?corpus={sample.name}")
    page.get_by_text("Options").click()
    candidates = [CHATTY, "Formal essayist", "Terse reporter"]
    for name in candidates:
        page.get_by_label("Only these candidates").fill(name)
        page.keyboard.press("Enter")
    page.get_by_label("Prior for").fill("25")
    attribute(page, UNKNOWN)

    asked = {"text": UNKNOWN, "candidates": candidates, "unknown_prior": 0.25}
    answer = sample.attribute(**asked)
    ranking = answer["ranking"]
    expect(column(page, "Ranking", 1)).to_have_text(
        [*(row["author"] for row in ranking), "None of the candidates"]
    )
    chance = ranking[0]["probability"] * (1 - answer["unknown_probability"])
    expect(column(page, "Ranking", 2).first).to_have_text(f"{chance:.0%}")
    page.get_by_text("The scores behind it").click()
    expect(column(page, "Scores", 2)).to_have_text(
        [f"−{-row['log_probability']:,.1f}" for row in ranking]
    )
    rows = read_csv(save(page, "Save as CSV", tmp_path))
    assert [float(row["log_probability"]) for row in rows] == [
        row["log_probability"] for row in ranking
    ]
    assert float(rows[0]["unknown_probability"]) == answer["unknown_probability"]

    page.get_by_label("Compare with").select_option(ranking[2]["author"])
    expect(page.get_by_role("heading", name="Evidence")).to_contain_text(ranking[2]["author"])


def test_a_habit_opens_in_the_questioned_and_the_known_texts(visit, sample):
    page = visit(f"#attribute?corpus={sample.name}")
    attribute(page, f"😀 {UNKNOWN}")
    press(page, "“and”")
    dialog = page.get_by_role("dialog")
    uses = sample.get("/concordance", q="and", author=CHATTY)["total"]
    expect(dialog.get_by_role("heading", name=CHATTY)).to_contain_text(f"{uses} uses")
    expect(dialog.locator("cite bdi")).to_have_count(12)
    assert {word.lower() for word in dialog.locator("mark").all_inner_texts()} == {"and"}
    assert_accessible(page)


def test_a_lone_candidate_is_sent_to_verification(visit, sample):
    page = visit(f"#attribute?corpus={sample.name}")
    page.get_by_text("Options").click()
    page.get_by_label("Only these candidates").fill(CHATTY)
    attribute(page, UNKNOWN)
    expect(page.locator(".results")).to_contain_text("the only candidate")
    expect(page.locator(".results")).not_to_contain_text("%")
    press(page, f"Ask whether {CHATTY} wrote it")
    expect(page.get_by_label("The questioned text")).to_have_value(UNKNOWN)
    expect(page.get_by_role("alert")).to_contain_text("at least 5 other authors")


def test_evidence_falls_on_the_right_words_past_emoji_and_right_to_left(visit, corpus):
    arabic, hebrew = "السلام عليكم ورحمة", "ברוכים הבאים לירושלים"
    add(corpus, ("كاتب", "a", f"{arabic} " * 9), ("סופר", "b", f"{hebrew} " * 9))
    text = f"{'😀🎉 ' * 9}{arabic} {arabic} {hebrew}"
    page = visit(f"#attribute?corpus={corpus.name}")
    with page.expect_response("**/attribute?*") as response:
        attribute(page, text)
    expect(page.locator(".passage")).to_have_css("direction", "rtl")
    spans = response.value.json()["evidence"]["spans"]
    assert page.locator(".passage > span").all_text_contents() == [
        text[span["start"] : span["end"]] for span in spans
    ]
    assert "عليكم" in "".join(page.locator(".passage .for").all_text_contents())
    expect(page.locator(".verdict")).to_contain_text("how sure that is cannot be said")
    expect(page.locator(".notice.warning").first).to_be_visible()


def test_the_timeline_turns_to_its_stretch_of_a_long_text(visit, sample):
    page = visit(f"#attribute?corpus={sample.name}")
    attribute(page, UNKNOWN * 10 + f"{TERSE} " * 30 + "Finis.")
    page.locator(".stretch.against").last.click()
    assert int(page.locator(".passage > :focus").get_attribute("data-start")) > 9 * len(UNKNOWN)


def test_many_files_each_get_a_verdict_or_a_reason(visit, sample, tmp_path):
    page = visit(f"#attribute?corpus={sample.name}")
    choose(page, {"a.txt": UNKNOWN, "b.txt": TERSE, "c.txt": "?"})
    expect(column(page, "Texts", 2)).to_have_text([CHATTY, "Terse reporter", "-"])
    expect(page.locator(".failure")).to_contain_text("token")
    press(page, "b.txt")
    expect(page.locator(".passage")).to_have_text(TERSE)

    report = visit(save(page, "Save report", tmp_path).as_uri())
    expect(report.locator(".passage")).to_have_text([UNKNOWN, TERSE])
    expect(report.get_by_role("alert")).to_contain_text("token")


def test_names_stay_text_in_the_page_the_csv_and_the_report(visit, corpus, tmp_path):
    formulas = ["=1+1", "+1", "-1", "@SUM(A1)"]
    names = [*formulas, 'a;=1,"b"', MARKUP]
    add(corpus, *((name, "one", f"Words written by {name}") for name in names))
    text = f"Other {MARKUP} words, written by one and by another, and by some more of them."
    page = visit(f"#attribute?corpus={corpus.name}")
    attribute(page, text)
    expect(column(page, "Scores", 1).filter(has_text=MARKUP)).to_have_count(1)
    rows = read_csv(save(page, "Save as CSV", tmp_path))
    assert {row["author"] for row in rows} == {
        *(f"'{name}" for name in formulas),
        'a;\'=1,"b"',
        MARKUP,
    }

    report = visit(save(page, "Save report", tmp_path).as_uri())
    for shown in (page, report):
        expect(shown.locator(".passage")).to_have_text(text)
        expect(shown.locator("img")).to_have_count(0)


@pytest.mark.parametrize(
    ("settings", "order"),
    [
        ({"rule": "majority", "fragment_size": 50}, "Votes"),
        ({"blend": {"views": [{"kind": "char", "n": 3}, {"kind": "word", "n": 1}]}}, "Score"),
    ],
    ids=["majority", "blend"],
)
def test_the_ranking_shows_what_orders_it(visit, corpus, settings, order):
    corpus.add(KNOWN)
    corpus.configure(**settings)
    corpus.run("/calibrations")
    page = visit(f"#attribute?corpus={corpus.name}")
    attribute(page, UNKNOWN)
    page.get_by_text("The scores behind it").click()
    expect(page.get_by_role("columnheader", name=order)).to_be_visible()
    expect(page.locator(".passage")).to_have_text(UNKNOWN)


def test_candidates_are_suggested_counted_and_removed(visit, sample):
    page = visit(f"#attribute?corpus={sample.name}")
    page.get_by_text("Options").click()
    typed = page.get_by_label("Only these candidates")
    typed.fill("chat")
    expect(page.locator(f"#{typed.get_attribute('list')} option")).to_have_text([CHATTY])
    for _ in range(2):
        typed.fill(CHATTY)
        page.keyboard.press("Enter")
    expect(page.get_by_text("Options (1 set)")).to_be_visible()
    assert_accessible(page)
    press(page, f"Remove {CHATTY}")
    expect(page.get_by_text("Options", exact=True)).to_be_visible()
    expect(typed).to_be_focused()
