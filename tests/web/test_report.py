import json
import re

import pytest
from playwright.sync_api import expect

from app.web.report import render_report
from tests.web.visitor import CHATTY, MARKUP, UNKNOWN, assert_accessible


@pytest.fixture
def result(sample):
    asked = {"text": UNKNOWN, "explain": True}
    answer = sample.attribute(**asked)
    answer["evidence"]["text"] = UNKNOWN
    return answer


@pytest.fixture
def open_report(visit, tmp_path):
    def write_and_open(results):
        path = tmp_path / "report.html"
        path.write_text(render_report(results, corpus=MARKUP, version="1.2.3"), encoding="utf-8")
        return visit(path.as_uri(), offline=True)

    return write_and_open


def test_no_text_can_leave_the_data():
    results = [{"name": MARKUP, "error": {"detail": "\u2028 \ud800 \\1"}}]
    html = render_report(results, corpus="c", version="1")
    data = re.search(r'id="report">(.*?)</script>', html)[1]
    assert "<" not in data
    assert json.loads(data)["results"] == results


def test_the_report_stands_alone_with_what_repeats_it(open_report, result):
    page = open_report([result])
    expect(page.locator(".verdict")).to_contain_text(CHATTY)
    expect(page.locator(".passage")).to_have_text(UNKNOWN)
    expect(page.locator(".facts")).to_contain_text(f"{MARKUP}, revision {result['revision']}")
    expect(page.locator(".facts")).to_contain_text("whowrote 1.2.3")
    assert json.loads(page.locator(".facts code").inner_text()) == result["settings"]
    assert_accessible(page)


def test_the_verdict_says_its_doubt(open_report, result):
    cases = [
        (0.9999, 0.001, "very probably wrote this text: over 99% among the 4 candidates"),
        (0.99, 0.2, f"{CHATTY} probably wrote this text: 99%"),
        (0.99, 0.45, "far from certain"),
        (0.5, None, "far from certain: 50% among the 4 candidates, if it is by one of them"),
        (0.3, 0.1, "It is unclear who wrote this text"),
        (0.99, 0.8, "probably by none of these authors (80%)"),
        (None, None, "how sure that is cannot be said"),
    ]
    first = result["ranking"][0]
    results = [
        {
            **result,
            "ranking": [{**first, "probability": probability}],
            "unknown_probability": outsider,
        }
        for probability, outsider, _ in cases
    ]
    alone = {**results[0], "authors": 1, "evidence": None}
    verdicts = open_report([*results, alone]).locator("article .verdict")
    expect(verdicts).to_contain_text([*(words for *_, words in cases), "the only candidate"])
