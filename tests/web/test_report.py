"""The report that the commands write, and the wording of verdicts in it."""

import hashlib
import json
import re

import pytest
from playwright.sync_api import expect
from whowrote.calibration.open_set import DEFAULT_UNKNOWN_PRIOR

from app.web.report import render_report
from tests.cli.conftest import Command
from tests.web.visitor import CHATTY, KNOWN, MARKUP, UNKNOWN, assert_accessible, column


def data_of(question, results):
    return {
        "question": question,
        "created": "2025-01-02T03:04:05Z",
        "corpus": MARKUP,
        "version": "1.2.3",
        "options": {},
        "results": results,
    }


@pytest.fixture
def open_report(visit, tmp_path):
    def write_and_open(question, results):
        path = tmp_path / "report.html"
        path.write_text(render_report(data_of(question, results)), encoding="utf-8")
        return visit(path.as_uri(), offline=True, quiet=True)

    return write_and_open


def warned(*codes):
    return {"warnings": [{"code": code, "detail": code} for code in codes]}


def test_no_text_can_leave_the_data():
    data = data_of("attribute", [{"name": MARKUP, "error": {"detail": "\u2028 \ud800 \\1"}}])
    held = re.search(r'id="report">(.*?)</script>', render_report(data))[1]
    assert "<" not in held
    assert json.loads(held) == data


def test_the_commands_report_stands_alone_with_what_repeats_it(visit, server, sample, tmp_path):
    (tmp_path / "letter.txt").write_text(UNKNOWN, encoding="utf-8")
    whowrote = Command(tmp_path, "--corpus", sample.name, url=server.url)
    assert whowrote("attribute", "letter.txt", "--report", "report.html").code == 0
    page = visit((tmp_path / "report.html").as_uri(), offline=True, quiet=True)
    expect(page.locator(".verdict")).to_contain_text(CHATTY)
    expect(page.locator(".passage")).to_have_text(UNKNOWN)
    for words in (
        re.compile(r"made on \d+ \w+ 20\d\d"),
        f"{DEFAULT_UNKNOWN_PRIOR:.1%} that none of the candidates wrote the text",
        re.compile(r"came first for \d+ of 24 texts"),
        "were given to somebody else",
        "Poisson-Dirichlet",
        "How to cite",
    ):
        expect(page.get_by_role("main")).to_contain_text(words)
    assert json.loads(page.locator(".settings").inner_text()) == sample.get("/settings")
    assert set(column(page, "Known texts", 4).all_inner_texts()) == {
        hashlib.sha256(row["text"].encode()).hexdigest()[:32] for row in KNOWN
    }
    assert_accessible(page)


def test_an_attribution_claims_no_more_than_its_figures_and_warnings(open_report, sample):
    result = sample.attribute(UNKNOWN) | warned()
    cases = [
        (0.9999, 0.001, {}, "very probably wrote this text: the chance is over 99%"),
        (0.99, 0.2, {}, f"{CHATTY} probably wrote this text: the chance is 79%"),
        (0.99, 0.45, {}, "(54%), but it is far from certain"),
        (0.3, 0.1, {}, "It is unclear who wrote this text"),
        (0.99, 0.8, {}, "probably by none of these authors (80%)"),
        (None, None, {}, "how sure that is cannot be said"),
        (1, 0, {"authors": 1}, "is the only candidate"),
        (1, 0, {"style": {"author": MARKUP, "probability": 0.6}}, f"on style alone {MARKUP} does"),
        (1, 0, warned("short_text"), "far from certain"),
        (1, 0, warned("near_duplicate"), "cannot say who wrote it"),
        (1, 0, warned("unlike_corpus"), "too unlike the known texts"),
    ]
    first = result["ranking"][0] | {"log_probability": -0.001}
    results = [
        result | {"ranking": [first | {"probability": chance}], "unknown_probability": none} | more
        for chance, none, more, _ in cases
    ]
    page = open_report("attribute", results)
    expect(page.locator("article .verdict")).to_contain_text([words for *_, words in cases])
    expect(page.locator("article", has_text="only candidate")).not_to_contain_text("%")
    expect(page.get_by_role("main")).not_to_contain_text("−0.0")


def test_a_verification_says_how_often_it_misleads(open_report):
    rates = {"false_positive_rate": 0.05, "false_negative_rate": 0.1, "cllr": 0.5, "auc": 0.9}
    shared = {
        "validation": {"pairs": 250, "same_author_pairs": 50, "authors": 9, **rates},
        "bounds": {"lower": -2, "upper": 2},
        "reference": {"authors": 9, "texts": 30},
    }
    cases = [
        (1.5, "moderate support for the same author", [], r"moderate support.*32 to 1.*10 of 200"),
        (-0.5, "weak support for another author", [], r"somebody other.*1 to 3.2.*5 of 50"),
        (0.1, "no support for either", [], r"does not say whether"),
        (1.5, "moderate support for the same author", ["surface_cues"], "not on style alone"),
        (0.9, "weak support for the same author", ["shared_kind"], "any two texts of this kind"),
        (0.2, "no support for either", ["unlike_corpus"], "No answer can be given"),
    ]
    results = [
        {**shared, "log10_likelihood_ratio": ratio, "verdict": verdict, **warned(*codes)}
        for ratio, verdict, codes, _ in cases
    ]
    articles = open_report("verify", results).locator("article")
    expect(articles).to_contain_text([re.compile(words) for *_, words in cases])


def test_a_segmentation_names_no_hand_that_it_doubts(open_report, sample):
    result = sample.call("POST", "/segment", json={"text": UNKNOWN}) | warned()
    whole = {"start": 0, "end": len(UNKNOWN), "author": CHATTY}
    one_hand = {"hands": [{"author": CHATTY, "share": 1}]}
    cases = {0.9: f"most like {CHATTY}.", 0.5: "far from certain", 0.1: "It is unclear who"}
    results = [result | one_hand | {"segments": [whole | {"probability": p}]} for p in cases]
    expect(open_report("segment", results).locator(".verdict")).to_contain_text([*cases.values()])
