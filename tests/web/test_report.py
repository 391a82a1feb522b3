"""The report that the commands write."""

import hashlib
import json
import re

from playwright.sync_api import expect

from tests.cli.conftest import Command
from tests.web.visitor import CHATTY, KNOWN, UNKNOWN, assert_accessible, column
from whowrote import Client
from whowrote.calibration.probabilities import DEFAULT_UNKNOWN_PRIOR


def test_the_commands_report_stands_alone_with_what_repeats_it(visit, server, sample, tmp_path):
    (tmp_path / "letter.txt").write_text(UNKNOWN, encoding="utf-8")
    whowrote = Command(tmp_path, "--corpus", sample.name, url=server.url)
    assert whowrote("attribute", "letter.txt", "--report", "report.html").code == 0
    page = visit((tmp_path / "report.html").as_uri(), offline=True, quiet=True)
    expect(page.locator(".verdict")).to_contain_text(CHATTY)
    expect(page.locator(".passage")).to_have_text(UNKNOWN)
    for words in (
        re.compile(r"made on \d+ \w+ 20\d\d"),
        f"{DEFAULT_UNKNOWN_PRIOR:.0%} that none of the candidates wrote the text",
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


def test_a_checks_report_lays_out_its_matrix_and_folds_nothing_away(
    visit, server, sample, tmp_path
):
    with Client(server.url, corpus=sample.name) as client:
        client.evaluate().report(tmp_path / "check.html")
    page = visit((tmp_path / "check.html").as_uri(), offline=True, quiet=True)
    for cell in (".matrix td", ".matrix thead th + th"):
        expect(page.locator(cell).first).to_have_css("text-align", "center")
    expect(page.get_by_role("table", name="Figures for each author")).to_be_visible()
