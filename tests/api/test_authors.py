from urllib.parse import quote

import pytest

from tests.api.problems import assert_problem
from tests.prose import library, passage


@pytest.mark.parametrize(
    "name", ["AC/DC", "李白", "007", "50% ?#", "a/markers", "markers", "Straße"]
)
def test_any_printable_name_works_in_every_route(stored_corpus, name):
    stored_corpus.add(library([name, "Other"]))
    path = f"/authors/{quote(name.upper(), safe='')}"
    assert stored_corpus.get(f"/authors/{quote(name, safe='')}")["name"] == name
    assert stored_corpus.get(path)["texts"] == 4
    assert stored_corpus.get(f"{path}/markers")["items"]
    assert stored_corpus.get("/texts", author=name)["total"] == 4
    assert stored_corpus.attribute(passage(name, 9), candidates=[name])["author"] == name
    assert stored_corpus.request("DELETE", path).status_code == 204
    assert_problem(stored_corpus.request("GET", path), 404, "author_not_found")


def test_a_slash_need_not_be_escaped(corpus):
    corpus.add(library(["AC/DC"]))
    assert corpus.get("/authors/AC/DC")["name"] == "AC/DC"


def test_names_are_trimmed_composed_and_keep_their_first_spelling(corpus):
    corpus.add(
        [
            {"author": " Bronte\u0308\u200b", "text": "One text."},
            {"author": "BRONTË", "text": "Two."},
        ]
    )
    assert [(a["name"], a["texts"]) for a in corpus.get("/authors", q="onTË")["items"]] == [
        ("Brontë", 2)
    ]


def test_renaming_and_merging(stored_corpus):
    stored_corpus.add([*library(["Ash", "Birch"], 1), {"author": "Cedar", "text": "More words."}])

    def rename(old, **body):
        return stored_corpus.request("PATCH", f"/authors/{old}", json=body)

    assert rename("ash", name="ASH").json()["name"] == "ASH"
    assert_problem(rename("Cedar", name="birch"), 409, "author_exists", "merge")
    assert_problem(rename("Ash", name="Birch", merge=True), 409, "name_conflict", "text 0")
    merged = rename("Cedar", name="birch", merge=True).json()
    assert (merged["name"], merged["texts"]) == ("Birch", 2)
    assert stored_corpus.get("/authors")["items"][1:] == [merged]


def test_markers_are_what_an_author_overuses(corpus):
    corpus.configure(tokens={"kind": "word", "n": 1})
    corpus.add(
        [
            {"author": "A", "text": "upon the " * 9 + "on"},
            {"author": "B", "text": "on the the " * 9},
        ]
    )
    (marker,) = corpus.get("/authors/A/markers")["items"]
    assert (marker["token"], marker["count"], marker["others"]) == ("upon", 9, 0)
    assert marker["weight"] == pytest.approx(15.9157, abs=1e-3)  # 18 ln(46/19)


def test_growth_ends_at_the_authors_size_and_near_the_fitted_curve(corpus):
    (author,) = corpus.add(library(["Ash"]))["authors"]
    points = corpus.get("/authors/Ash/growth")["points"]
    assert points[0] == {"tokens": 1, "types": 1, "expected": 1}
    assert (points[-1]["tokens"], points[-1]["types"]) == (author["tokens"], author["types"])
    assert points[-1]["expected"] == pytest.approx(author["types"], rel=0.02)
