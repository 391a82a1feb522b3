"""Reports, tables and figures from the routes; a text's labels; a token's places; the manual."""

import csv
import io

import pytest
from lxml import html

from tests.prose import library, passage
from tests.reports.test_figures import texts_of
from tests.web.visitor import KNOWN

TEXT = passage("Ash", 9) + " <b>&amp; the end"
QUESTIONS = {
    "/attribute": ({"text": TEXT}, "Ash"),
    "/verify": ({"text": TEXT, "author": "Ash", "prior": 0.002}, "This case"),
    "/segment": ({"text": TEXT}, "Place in the text"),
    "/group": ({"texts": [TEXT, passage("Ash", 8), passage("Birch", 8)]}, "text 3"),
}


def rows_of(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def test_each_question_gives_its_report_its_table_and_its_figure(corpus):
    corpus.add(library(["Ash", "Birch", *(f"Author {number}" for number in range(6))]))
    corpus.run("/calibrations")
    for path, (body, label) in QUESTIONS.items():
        report, table, figure = (
            corpus.request("POST", path, {"output": output}, json=body)
            for output in ("html", "csv", "svg")
        )
        page = html.fromstring(report.text)
        assert report.headers["content-type"].startswith("text/html") and not page.xpath("//script")
        assert path == "/group" or TEXT in page.text_content()
        assert path != "/verify" or "0.2% for the same author" in page.text_content()
        assert rows_of(table) and label in texts_of(figure.content)

    for output, start in (("png", b"\x89PNG"), ("pdf", b"%PDF")):
        drawn = corpus.request("GET", "/map", {"output": output, "figure": "map"})
        assert drawn.content.startswith(start)
    batch = {"texts": [TEXT, "?"]}
    rows = rows_of(corpus.request("POST", "/attribute/batch", {"output": "csv"}, json=batch))
    assert rows[0]["verdict"] == corpus.attribute(TEXT)["verdict"] and "short" in rows[-1]["notes"]
    cases = {"cases": [{"text": TEXT, "author": "Birch"}]}
    report = corpus.request("POST", "/verify/batch", {"output": "html"}, json=cases)
    assert "other than Birch wrote" in html.fromstring(report.text).text_content()
    refused = corpus.request("POST", "/attribute/batch", {"output": "svg"}, json=batch)
    assert refused.json()["code"] == "no_figure"


def test_a_check_and_a_tuning_give_one_figure_and_only_for_their_revision(corpus):
    def figures(result):
        return [result[field] for field in ("accuracy", "interval", "correct")]

    # Short texts, so that some go wrong, in works of two.
    rows = [row | {"text": row["text"][:250], "work": str(at // 2)} for at, row in enumerate(KNOWN)]
    corpus.add(rows)
    before, tuning = corpus.run("/evaluations", as_tuning=True), corpus.run("/tunings")
    assert figures(before) == figures(tuning["previous"]) and 0 < before["accuracy"] < 1
    assert tuning["applied"] and figures(corpus.get("/provenance")["estimate"])
    after = corpus.run("/evaluations", as_tuning=True)
    assert figures(after) == figures(tuning["estimate"])
    corpus.run("/evaluations")
    assert figures(corpus.get("/provenance")["evaluation"]) == figures(after)
    corpus.add([{"author": "Ash", "text": TEXT}])
    assert [corpus.get("/provenance")[key] for key in ("evaluation", "estimate")] == [None, None]


def test_a_rate_from_a_sample_says_so(corpus):
    known = [("Ash", passage("Ash", 1, 45_000)), ("Birch", passage("Birch", 1))]
    corpus.add({"author": author, "text": text} for author, text in known)
    assert corpus.attribute(TEXT, explain=True)["evidence"]["sampled"] == ["Ash"]


def test_a_texts_labels_change_as_if_it_had_been_stored_so(stored_corpus):
    corpus, texts = stored_corpus, [passage(author, 1) for author in ("Ash", "Birch", "Cedar")]
    rows = [{"author": a, "name": "essay", "text": t} for a, t in zip("ABC", texts, strict=True)]
    _, second, third = (text["id"] for text in corpus.add(rows)["texts"])
    clash = corpus.request("PATCH", f"/texts/{second}", json={"author": "a"})
    assert clash.json()["code"] == "name_conflict"
    for wrong in ({"author": " "}, {"author": None}, {"text": "new"}):
        assert corpus.request("PATCH", f"/texts/{second}", json=wrong).status_code == 422

    moved = corpus.call("PATCH", f"/texts/{second}", json={"author": "a", "name": "x", "work": "W"})
    assert [moved[field] for field in ("id", "author", "name", "work")] == [second, "A", "x", "W"]
    corpus.call("PATCH", f"/texts/{third}", json={"author": "D", "name": None})
    changed, export = corpus.get("/authors"), corpus.request("GET", "/export").content
    assert [(each["name"], each["texts"]) for each in changed["items"]] == [("A", 2), ("D", 1)]
    assert corpus.add(export)["unchanged"] == 3
    corpus.client.delete(f"/corpora/{corpus.name}")
    corpus.add(export)
    assert corpus.get("/authors") == changed


@pytest.mark.parametrize(
    "tokens",
    [
        {"kind": "osf", "n": 3},
        {"kind": "char", "n": 4},
        {"kind": "word", "n": 2},
        {"kind": "symbol", "n": 1},
        {"kind": "lz77", "window": 1000},
    ],
    ids=lambda tokens: tokens["kind"],
)
def test_a_marker_has_as_many_places_as_uses(corpus, tokens):
    own = "The Congress,  the court; aaaaaaa. 😀 Cafe\u0301\r\nCo and co-op! " * 9
    corpus.configure(tokens=tokens)
    corpus.add([{"author": "A", "text": own}, {"author": "B", "text": "the coast, aaaa Cob " * 30}])
    markers = corpus.get("/authors/A/markers", limit=30)["items"]
    assert markers
    for marker in markers:
        own, others = (corpus.get("/concordance", token=marker["token"], author=a) for a in "AB")
        assert (own["total"], others["total"]) == (marker["count"], marker["others"]), marker
        assert all(line["match"] for line in own["items"])
    assert corpus.request("GET", "/concordance").status_code == 422


def test_the_manual_needs_no_key_and_a_verdict_key_gets_no_files(serve, sqlite_url):
    keys = '[{"key": "verdict-key", "kind": "verdict"}]'
    client = serve(sqlite_url, api_keys="full-key", limited_keys=keys).client
    for term in ("", "near_duplicate", "untuned", "chance", "accuracy", "habits", "Adding texts"):
        found = client.get("/manual", params={"term": term}, follow_redirects=True)
        page = html.fromstring(found.text)
        assert not term or page.get_element_by_id(found.url.fragment) is not None
        for source in page.xpath("//link/@href | //img/@src"):
            assert client.get(found.url.join(source)).status_code == 200
    assert client.get("/manual/pyproject.toml").status_code == 404
    headers = {"Authorization": "Bearer verdict-key"}
    refused = client.post("/attribute?output=csv", json={"text": TEXT}, headers=headers)
    assert refused.json()["code"] == "verdict_only_key"
