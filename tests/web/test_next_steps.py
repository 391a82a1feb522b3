"""The page leads its reader to words alone, and to a background."""

import re

from playwright.sync_api import expect

from tests.api.test_editions import ASKED, PRINTED
from tests.prose import library, passage
from tests.web.visitor import assert_accessible, attribute, choose, press


def test_an_answer_that_leans_on_an_edition_offers_words_alone(visit, corpus):
    corpus.add(PRINTED)
    corpus.run("/calibrations")
    page = visit(f"#attribute?corpus={corpus.name}", quiet=True)
    attribute(page, ASKED)
    expect(page.locator(".verdict")).to_contain_text(re.compile("Ash comes first.*the edition"))
    assert_accessible(page)
    press(page, "Add such texts")
    expect(page.get_by_role("button", name="Choose texts by other people…")).to_be_focused()
    press(page, "Try words alone")
    expect(page.locator(".verdict")).to_contain_text("Birch")
    expect(page.get_by_role("button", name="Try words alone")).to_have_count(0)


def test_an_overview_of_many_files_offers_words_alone_too(visit, corpus):
    corpus.add(PRINTED)
    corpus.run("/calibrations")
    page = visit(f"#attribute?corpus={corpus.name}", quiet=True)
    choose(page, {"a.txt": ASKED, "b.txt": ASKED})
    expect(page.locator(".verdict")).to_contain_text("2 closest to Ash")
    press(page, "Try words alone")
    expect(page.locator(".verdict")).to_contain_text("2 closest to Birch")


def test_many_files_can_be_each_others_background(visit, corpus):
    authors = [f"Pupil {number}" for number in range(7)]
    corpus.add(library(authors))
    corpus.run("/calibrations")
    page = visit(f"#attribute?corpus={corpus.name}", quiet=True)
    page.get_by_text("Add texts like it").click()
    page.get_by_label("Compare them with each other").check()
    choose(page, {f"{at}.txt": passage(author, 9) for at, author in enumerate(authors)})
    page.locator("button[data-result]").first.click()
    expect(page.locator(".results")).to_contain_text(re.compile(r"6 texts\s*by other people"))
