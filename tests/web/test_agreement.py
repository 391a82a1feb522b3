"""The page, the command, the CSV, the report and the library say the same of the same cases."""

import re

from lxml import html
from playwright.sync_api import expect

from tests.cli.conftest import Command
from tests.web.visitor import KNOWN, LETTER, UNKNOWN, choose, column, press, read_csv, save
from whowrote import AuthorClassifier
from whowrote.wording import chance

CASES = {
    "copy.txt": KNOWN[0]["text"],
    "foreign.txt": "Все счастливые семьи похожи друг на друга, и каждая несчастлива. " * 12,
    "letter.txt": LETTER,
    "unknown.txt": UNKNOWN,
}


def test_all_five_agree(visit, server, sample, tmp_path):
    model = AuthorClassifier(tune=None).fit(
        *([row[key] for row in KNOWN] for key in ("text", "author"))
    )
    answers = [model.attribute(text) for text in CASES.values()]
    assert [answer.withheld for answer in answers] == [
        "near_duplicate",
        "unlike_corpus",
        None,
        None,
    ]
    verdicts = [answer.verdict for answer in answers]
    chances = [chance(answer.ranking[0].chance) for answer in answers]
    assert chances[:2] == ["-", "-"]
    tally = f"4 texts: 2 closest to {answers[2].author}, 2 not attributed."

    page = visit(f"#attribute?corpus={sample.name}")
    choose(page, CASES)
    expect(page.locator(".verdict")).to_have_text(tally)
    expect(column(page, "Texts", 4)).to_have_text(chances)
    tables, reports = [save(page, "Save as CSV", tmp_path)], [save(page, "Save report", tmp_path)]
    for name, verdict in zip(CASES, verdicts, strict=True):
        press(page, name)
        expect(page.locator("article .verdict")).to_have_text(verdict)

    for name, text in CASES.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    whowrote = Command(tmp_path, "--corpus", sample.name, url=server.url)
    lines = whowrote("attribute", *CASES, "--csv", "c.csv", "--report", "c.html").out.splitlines()
    assert [re.split(r"  +", line)[-2] for line in lines[2:6]] == chances and lines[-1] == tally
    copy = whowrote("attribute", "copy.txt").out
    assert copy == f"copy.txt: {verdicts[0]}\n"

    for path in (*tables, tmp_path / "c.csv"):
        firsts = [row for row in read_csv(path) if row["rank"] == "1"]
        assert [row["verdict"] for row in firsts] == verdicts
        assert [
            chance(float(row["chance"]) if row["chance"] else None) for row in firsts
        ] == chances
        assert [row["probability"] for row in firsts[:2]] == ["", ""]
    for path in (*reports, tmp_path / "c.html"):
        report = html.fromstring(path.read_text(encoding="utf-8"))
        assert [each.text_content() for each in report.find_class("verdict")] == [tally, *verdicts]
        assert [each.text_content() for each in report.find_class("passage")] == [*CASES.values()]
