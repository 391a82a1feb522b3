from playwright.sync_api import expect

from tests.web.visitor import CHATTY, KNOWN, assert_accessible, column, press, read_csv, save


def test_an_authors_words_come_first_and_lead_to_their_uses(visit, sample, tmp_path):
    page = visit(f"#corpus?corpus=sample&author={CHATTY}")
    first = sample.get(f"/authors/{CHATTY}/markers", measure="words")["items"][0]
    expect(column(page, "Markers", 1).first).to_have_text(first["token"])
    column(page, "Markers", 1).first.get_by_role("button").click()
    expect(page.get_by_role("dialog")).to_contain_text(f"{first['count']} uses")
    press(page, "Close")

    page.get_by_label("Show").select_option("zeta")
    expect(page.get_by_role("img", name="Zeta plot")).to_be_visible()
    first = sample.get(f"/authors/{CHATTY}/markers", measure="zeta")["items"][0]
    expect(column(page, "Markers", 4).first).to_have_text(f"{first['weight']:.2f}")
    assert read_csv(save(page, "Save as CSV", tmp_path))[0]["token"] == first["token"]
    assert save(page, "Save the Zeta plot as PDF", tmp_path).read_bytes().startswith(b"%PDF")
    assert_accessible(page)


def test_masked_words_leave_the_frequencies(visit, corpus, tmp_path):
    corpus.add(KNOWN)
    page = visit(f"#corpus?corpus={corpus.name}")
    press(page, "Mask words…")
    page.get_by_role("textbox", name="Masked words").fill("The, I\nand")
    press(page, "Apply")
    expect(page.get_by_text("now masks 3 words")).to_be_visible()
    assert corpus.get("/settings")["masked_words"] == ["and", "i", "the"]
    page.get_by_label("Commonest words").fill("3")
    rows = read_csv(save(page, "Save frequencies", tmp_path))
    assert (len(rows), list(rows[0])[5:]) == (24, corpus.get("/frequencies", words=3)["words"])
    assert "the" not in rows[0]


def test_enter_in_a_dialogs_pager_turns_the_page(visit, sample):
    page = visit(f"#corpus?corpus=sample&author={CHATTY}")
    column(page, "Markers", 1).first.get_by_role("button").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Page of uses").fill("2")
    page.keyboard.press("Enter")
    expect(dialog.get_by_role("button", name="Previous")).to_be_enabled()


def test_masked_words_that_are_refused_stay_in_their_dialog(visit, sample):
    page = visit(f"#corpus?corpus={sample.name}")
    press(page, "Mask words…")
    typed, words = page.get_by_role("textbox", name="Masked words"), f"the and {'x' * 1001}"
    typed.fill(words)
    press(page, "Apply")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("masked_words")
    expect(typed).to_have_value(words)
