"""The page loses nothing, and shows no answer that is not the current one."""

import json

import pytest
from playwright.sync_api import expect

from tests.servers import Corpus
from tests.web.test_page import enter_key
from tests.web.test_ways import zipped
from tests.web.visitor import (
    CHATTY,
    KNOWN,
    LETTER,
    PHONE,
    UNKNOWN,
    add,
    choose,
    column,
    drop,
    press,
    stored,
)


def hold(page, pattern):
    """Keeps the first such request waiting. Returns what lets it go on."""
    held = []
    page.route(pattern, lambda route: held.append(route), times=1)

    def release():
        while not held:
            page.wait_for_timeout(20)
        held[0].continue_()

    return release


def words_of(corpus):
    lines = corpus.request("GET", "/export").text.splitlines()
    return {text["name"]: text["text"] for text in map(json.loads, lines)}


def test_no_text_replaces_another_unless_that_is_chosen(visit, corpus):
    add(corpus, ("Ann", "essay", "Week one"), ("Ann", "poem", "Old"), ("Ann", "same", "As it was"))
    page = visit(f"#corpus?corpus={corpus.name}", **PHONE)
    rows = ["ann,essay,Week two", "Ann,essay,Week 3", "Ann,poem,New", "Ann,same,As it was"]
    choose(page, {"class.csv": "\n".join(["author,Title,text", *rows])})
    expect(page.locator(".clash:visible")).to_contain_text(["essay (2)", "essay (3)", "poem (2)"])
    expect(page.locator(".group .label:visible").nth(1)).to_have_text("Title")
    page.get_by_role("checkbox", name="Replace the stored text").last.check()
    press(page, "Add 4 texts, replacing 1 stored text")
    press(page, "Paste a text…")
    page.get_by_label("Author", exact=True).fill("Ann")
    page.get_by_label("Title (optional)").fill("essay")
    page.get_by_label("Text", exact=True).fill("Week four")
    press(page, "Add text")
    expect(page.get_by_text("one is now “essay (4)”")).to_be_visible()
    choose(page, {"again.csv": "author,name,text\nAnn,essay,Week two"})
    press(page, "Add 1 text")
    expect(page.get_by_text("left 1 unchanged")).to_be_visible()
    essays = {"essay": "Week one", "essay (2)": "Week two", "essay (3)": "Week 3"}
    assert words_of(corpus) == essays | {
        "essay (4)": "Week four",
        "poem": "New",
        "same": "As it was",
    }


def test_a_damaged_file_goes_alone_and_corrections_outlive_a_second_reading(visit, corpus):
    files = {"Keats/a.txt": "Some words", "Keats/b.docx": b"PK\3\4 cut", "Blake/c.txt": "More"}
    page = visit(f"#corpus?corpus={corpus.name}")
    choose(page, {"poets.zip": zipped(files)})
    expect(page.get_by_role("listitem").filter(has_text="b.docx")).to_be_visible()
    page.get_by_label("Title of").first.fill("Corrected")
    page.get_by_text("Wrong authors").click()
    page.get_by_label("One work for all").fill("Poems")
    press(page, "Read the files again")
    expect(page.get_by_label("Work of").first).to_have_value("Poems")
    release = hold(page, "**/texts?*format=jsonl")
    press(page, "Add 2 texts")
    expect(page.get_by_role("button", name="Discard")).to_be_disabled()
    release()
    expect(page.get_by_text("Added 2 texts")).to_be_visible()
    assert "Corrected" in words_of(corpus)


def test_a_text_is_relabelled_and_two_essays_survive_a_merge(visit, corpus):
    add(corpus, ("Ann", "essay", "Hers"), ("Anne", "essay", "Hers too"), ("Anne", "x", "By Bo"))
    page = visit(f"#corpus?corpus={corpus.name}&author=Anne")
    press(page, "Edit x")
    page.get_by_label("Author", exact=True).fill("Bo")
    page.get_by_label("Title", exact=True).fill("note")
    release = hold(page, "**/texts/*")
    press(page, "Save")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Cancel")).to_be_disabled()
    release()
    expect(column(page, "Texts", 1)).to_have_text(["essay"])
    press(page, "Merge…")
    page.get_by_label("Merge into").fill("Ann")
    press(page, "Merge")
    expect(page.get_by_role("heading", level=1)).to_have_text("Ann")
    assert stored(corpus) == [("Ann", "essay"), ("Ann", "essay (2)"), ("Bo", "note")]


def test_the_answer_is_of_the_file_that_was_chosen_last(visit, sample):
    page = visit(f"#attribute?corpus={sample.name}")
    hold(page, "**/attribute/batch?*")
    with page.expect_request("**/attribute/batch?*"):
        choose(page, {"first.txt": UNKNOWN})
    choose(page, {"a.txt": UNKNOWN, "b.txt": LETTER, "empty.txt": ""})
    expect(column(page, "Texts", 1)).to_have_text(["empty.txt", "a.txt", "b.txt"])
    hold(page, "**/attribute?*")
    with page.expect_request("**/attribute?*"):
        press(page, "a.txt")
    press(page, "b.txt")
    expect(page.locator(".passage")).to_have_text(LETTER)


def test_a_sample_that_is_still_loading_takes_over_no_other_view(visit, sample):
    page = visit(f"#home?corpus={sample.name}")
    release = hold(page, "**/sample/known.jsonl*")
    press(page, "Try the sample: Which texts go together?")
    page.get_by_role("link", name="Check", exact=True).click()
    expect(page.get_by_role("button", name="Run the check")).to_be_visible()
    with page.expect_event("requestfinished", lambda call: "known.jsonl" in call.url):
        release()
    page.wait_for_timeout(200)
    assert "#check" in page.url


def test_an_answer_that_is_out_of_date_says_so_and_is_not_saved(visit, corpus):
    corpus.add(KNOWN[:12])
    page = visit(f"#attribute?corpus={corpus.name}")
    choose(page, {"a.txt": UNKNOWN, "b.txt": LETTER})
    expect(page.locator(".verdict")).not_to_contain_text(CHATTY)
    corpus.add(KNOWN[12:])
    press(page, "Save report")
    expect(page.get_by_role("alert")).to_contain_text("out of date")
    press(page, "Ask again")
    expect(page.locator(".verdict")).to_contain_text(CHATTY)


def test_a_file_dropped_on_the_known_writing_is_known_writing(visit, sample, tmp_path):
    (tmp_path / "diary.txt").write_text(UNKNOWN, encoding="utf-8")
    page = visit(f"#verify?corpus={sample.name}")
    page.get_by_label("The questioned text").fill(LETTER)
    page.get_by_label("Somebody else").check()
    drop(page, page.get_by_label("Their known writing"), tmp_path / "diary.txt")
    expect(page.get_by_role("group", name="The person")).to_contain_text("Chosen: diary.txt")
    press(page, "Verify")
    expect(page.get_by_role("link", name="Add known texts")).to_be_visible()


@pytest.fixture
def keyed(serve, sqlite_url):
    keys = [{"key": "bound", "kind": "full", "corpora": ["mine"]}, {"key": "v", "kind": "verdict"}]
    server = serve(sqlite_url, api_keys="full", limited_keys=json.dumps(keys))
    server.client.headers["Authorization"] = "Bearer full"
    return server


def test_each_kind_of_key_finds_its_way_and_the_first_corpus_tunes_itself(visit, keyed):
    add(Corpus(keyed.client, "theirs"), ("Ann", "a", "Some words"))
    page = visit(at=keyed.url)
    enter_key(page, "v")
    press(page, "Use another key")
    enter_key(page, "bound")
    press(page, "Open your corpus…")
    page.get_by_label("The name of your corpus").fill("mine")
    press(page, "Open")
    page.get_by_role("link", name="Group").click()
    choose(page, {"a.txt": UNKNOWN, "b.txt": LETTER})
    expect(page.locator(".verdict")).to_contain_text("The 2 texts")
    page.goto(f"{keyed.url}/#corpus?corpus=theirs")
    expect(page.get_by_role("alert")).to_contain_text("may not use this corpus")
    add(Corpus(keyed.client, "mine"), ("Bo", "b", "Other words"))
    page.goto(f"{keyed.url}/#home")
    expect(page.get_by_label("Current corpus")).to_have_value("mine")

    press(page, "Forget key")
    enter_key(page, "full")
    page.get_by_label("Current corpus").select_option("default")
    page.get_by_role("link", name="Corpus", exact=True).click()
    choose(page, {"Keats_Lamia.txt": "Upon a time", "Blake_Tyger.txt": "Burning bright"})
    press(page, "Add 2 texts")
    expect(page.get_by_text("Added 2 texts")).to_be_visible()
    assert Corpus(keyed.client, "default").get("/settings")["auto_tune"]


def test_the_zeta_plot_is_of_the_length_that_was_chosen_last(visit, sample):
    page = visit(f"#corpus?corpus={sample.name}&author={CHATTY}")
    release = hold(page, "**/markers?*measure=zeta*")
    page.get_by_label("Show").select_option("zeta")
    page.get_by_label("Words in a segment").fill("100")
    with page.expect_event("requestfailed", lambda call: "measure=zeta" in call.url):
        page.keyboard.press("Tab")
    release()
    expect(page.get_by_role("img", name="Zeta plot")).to_be_visible()
    with page.expect_request("**/markers?*segment_words=100*"):
        press(page, "Save the Zeta plot as SVG")
