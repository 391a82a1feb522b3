"""The ways of the page's users, from an empty corpus to something that they can hand on."""

import hashlib
import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.reports.test_figures import texts_of
from tests.web.visitor import (
    CHATTY,
    JOINT,
    KNOWN,
    LETTER,
    MARKUP,
    PHONE,
    REFERENCE,
    UNKNOWN,
    assert_accessible,
    choose,
    column,
    press,
    read_csv,
    save,
)

FORMAL = "Formal essayist"


def start(page, question, files):
    """Goes from the first screen to a question, adding known texts on the way."""
    page.get_by_role("link", name=f"Start: {question}").click()
    page.get_by_role("link", name="Add known texts").click()
    choose(page, files)


def add_and_go_on(page, count):
    press(page, f"Add {count} texts")
    page.get_by_role("link", name="Go on to your question").click()


def zipped(files):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for name, text in files.items():
            packed.writestr(name, text)
    return archive.getvalue()


def saved_chart(page, name, folder):
    """Returns the words of a chart's SVG file, which must hold nothing but a drawing."""
    return texts_of(save(page, f"Save the {name} as SVG", folder).read_bytes())


def test_a_scholar_charts_a_folder_and_a_joint_work(visit, corpus, tmp_path):
    name = "<b>F</b>&amp;"
    page = visit(f"#home?corpus={corpus.name}", quiet=True)
    books = {f"{row['author']}/{row['name']}.txt": row["text"] for row in KNOWN}
    start(page, "Who wrote which part?", {"books.zip": zipped(books)})
    authors = page.get_by_label("Author", exact=True)
    expect(authors).to_have_count(4)
    next(box for box in authors.all() if box.input_value() == FORMAL).fill(name)
    add_and_go_on(page, len(KNOWN))

    choose(page, {"joint.txt": JOINT}, "Choose a file…")
    expect(page.locator(".part h3")).to_have_text([CHATTY, name, "Terse reporter"])
    assert corpus.get("/settings")["style"], "a corpus made on the page tunes itself"
    assert {name, "Place in the text"} <= set(saved_chart(page, "chart of hands", tmp_path))
    assert_accessible(page)
    report = visit(save(page, "Save report", tmp_path).as_uri(), quiet=True, offline=True)
    expect(report.locator(".verdict")).to_contain_text("3 hands")
    expect(report.get_by_text("The true rate may be anywhere")).to_be_visible()

    page.get_by_role("link", name="Group").click()
    press(page, "Group")
    expect(page.locator(".verdict")).to_contain_text("24 texts fall into 4 groups")
    assert f"{name}: The storm (model-written)" in saved_chart(page, "dendrogram", tmp_path)
    assert name in saved_chart(page, "map", tmp_path)
    png = save(page, "Save the dendrogram as PNG", tmp_path).read_bytes()
    assert png.startswith(b"\x89PNG") and int.from_bytes(png[16:20]) > 2400
    assert (
        save(page, "Save as Newick", tmp_path).read_text() == corpus.get("/map")["tree"]["newick"]
    )
    rows = read_csv(save(page, "Save as CSV", tmp_path))
    assert len({(row["author"], row["group"]) for row in rows}) == 4
    report = visit(save(page, "Save report", tmp_path).as_uri(), quiet=True, **PHONE)
    expect(column(report, "Known texts", 1).filter(has_text=name)).to_have_count(6)
    assert_accessible(report)

    page.get_by_role("link", name="Corpus").click()
    page.get_by_role("link", name="Terse reporter").click()
    page.get_by_role("table", name="Markers").get_by_role("button").first.click()
    expect(page.get_by_role("dialog").locator("mark").first).to_be_visible()


def test_the_middle_of_a_long_part_and_a_large_group_unfold(visit, sample):
    page = visit(f"#segment?corpus={sample.name}")
    page.get_by_label("The joint text").fill(f"{LETTER}{LETTER}Midway. {LETTER}{LETTER}")
    press(page, "Find the hands")
    page.get_by_text("more characters").click()
    expect(page.locator(".part")).to_contain_text("Midway.", use_inner_text=True)
    page.get_by_role("link", name="Group").click()
    page.get_by_text("Options").click()
    page.get_by_label("Number of groups").fill("1")
    rows = "".join(f"row {n},Some words of text number {n}\n" for n in range(35))
    page.get_by_label("Files without labels").check()
    choose(page, {"pile.csv": f"name,text\n{rows}"})
    expect(page.locator(".verdict")).to_contain_text("As you asked")
    page.get_by_text("5 more", exact=True).click()
    expect(column(page, "Groups", 2).locator("bdi:visible")).to_have_count(35)


def test_a_forensic_linguist_gets_a_ratio_that_another_can_repeat(visit, corpus, tmp_path):
    corpus.add([*REFERENCE, *(row for row in KNOWN if row["author"] != CHATTY)])
    known = [row["text"] for row in KNOWN if row["author"] == CHATTY]
    mailbox = "".join(
        f"From s Mon Jan  1 00:00:00 2024\nFrom: s@example.org\nSubject: {n}\n\n{text}\n\n"
        for n, text in enumerate(known)
    )
    letter = f"{LETTER}{MARKUP} 😀"
    page = visit(f"#verify?corpus={corpus.name}", quiet=True)
    page.get_by_label("The questioned text").fill(letter)
    page.get_by_label("Somebody else").check()
    choose(page, {"suspect.mbox": mailbox}, "Choose their files…")
    page.get_by_text("Options").click()
    page.get_by_label("What to read").select_option("style")
    page.get_by_label("Prior for").fill("10")
    press(page, "Verify")
    expect(page.locator(".verdict")).to_contain_text("support for the view that the writer of")
    assert "This case" in saved_chart(page, "Tippett plot", tmp_path)
    assert_accessible(page)

    report = visit(save(page, "Save report", tmp_path).as_uri(), quiet=True, offline=True)
    asked = {"text": letter, "known": known, "cues": "style", "prior": 0.1}
    repeated = corpus.call("POST", "/verify", json=asked)
    for words in (
        f"likelihood ratio of {repeated['log10_likelihood_ratio']:.2f}, on style alone",
        "10% for the same author",
        corpus.get("/provenance")["checksum"],
        hashlib.sha256(letter.encode()).hexdigest()[:32],
        "How to cite",
    ):
        expect(report.get_by_role("main")).to_contain_text(words)
    expect(column(report, "Texts of the case", 1)).to_have_text(["Questioned", *["Known"] * 6])
    expect(report.locator(".passage")).to_have_text(letter)
    expect(report.get_by_role("img", name="Tippett plot")).to_be_visible()
    assert_accessible(report)


def test_a_teacher_on_a_phone_gets_a_sentence_with_its_doubt(visit, corpus):
    rows = [*REFERENCE, *(row for row in KNOWN if row["author"] == FORMAL)]
    ids = {row["author"]: 100 + n for n, row in enumerate(rows)}
    download = {
        f"{row['author']}_{ids[row['author']]}_assignsubmission_file_/{row['name']}.txt": row[
            "text"
        ]
        for row in rows
    }
    page = visit(f"#home?corpus={corpus.name}", quiet=True, color_scheme="dark", **PHONE)
    expect(page.get_by_role("heading", level=2)).to_have_count(5)
    assert_accessible(page)
    corpus.configure(auto_tune=False)  # Verification needs no tuning, which is slow.
    start(page, "Did this person write it?", {"class.zip": zipped(download)})
    add_and_go_on(page, len(rows))

    choose(page, {"odd essay.txt": LETTER}, "Choose a file…")
    page.get_by_label("Their name").fill(FORMAL)
    press(page, "Verify")
    expect(page.locator(".verdict")).to_contain_text(f"that somebody other than {FORMAL} wrote")
    expect(page.get_by_text("never enough by itself to accuse anybody")).to_be_visible()
    expect(page.get_by_text("With your prior")).to_have_count(0)
    assert_accessible(page)

    page.get_by_label("The questioned text").fill(rows[-1]["text"])
    press(page, "Verify")
    expect(page.locator(".verdict")).to_contain_text("No answer can be given")
    expect(page.get_by_text("Likelihood ratio", exact=True)).to_have_count(0)


def test_each_question_has_a_sample_that_leaves_other_corpora_alone(visit, server, corpus):
    def others():
        listed = server.client.get("/corpora", params={"limit": 1000}).json()["items"]
        return {c["name"]: c["texts"] for c in listed if not c["name"].startswith("Sample: ")}

    before, page = others(), visit(f"#home?corpus={corpus.name}", quiet=True, **PHONE)
    for question, verdict in {
        "Which texts go together?": "4 groups",
        "Did this person write it?": f"support for the view that {CHATTY} wrote",
        "Who wrote which part?": "3 hands",
        "Who wrote this?": "probably wrote this text",
    }.items():
        page.get_by_role("link", name="whowrote").click()
        press(page, f"Try the sample: {question}")
        expect(page.locator(".verdict")).to_contain_text(verdict)
        expect(page.get_by_role("main")).to_contain_text("model-written")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    expect(page.locator(".tiles")).to_contain_text(f"On style alone{CHATTY}")
    assert others() == before


def test_other_peoples_texts_serve_as_a_background(visit, sample):
    others = {f"{at}.txt": row["text"] for at, row in enumerate(REFERENCE[::3][:8])}
    for view, label, action in (
        ("attribute", "Text to attribute", "Attribute"),
        ("verify", "The questioned text", "Verify"),
    ):
        page = visit(f"#{view}?corpus={sample.name}", quiet=True)
        page.get_by_label(label).fill(UNKNOWN)
        if view == "verify":
            page.get_by_label("Their name").fill(CHATTY)
        page.get_by_text("Add texts like it").click()
        choose(page, others, "Choose texts by other people…")
        press(page, action)
        expect(page.locator(".results")).to_contain_text(re.compile(r"8 texts\s*by other people"))
        assert_accessible(page)


@pytest.mark.parametrize(
    ("question", "manual"),
    [
        ("Did this person write it?", "verification.md"),
        ("Which texts go together?", "groups.md"),
        ("Did each student write their essay?", "classes.md"),
    ],
)
def test_a_caveat_leads_to_its_questions_page_of_the_manual(visit, server, question, manual):
    page = visit()
    press(page, f"Try the sample: {question}")
    address = page.locator(".results .heading").get_by_role("link").get_attribute("href")
    assert server.client.get(address, follow_redirects=True).url.path == f"/manual/docs/{manual}"
