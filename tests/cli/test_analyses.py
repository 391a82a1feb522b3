"""`whowrote group`, `map`, `segment` and `markers`."""

import csv
import re

import pytest

from tests.prose import library, passage
from tests.reports.test_figures import texts_of
from tests.segmentation.splices import KNOWN, splice

ROWS = library(texts=3, words=500)


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_group_prints_a_tree_and_saves_every_form(whowrote, write, tmp_path):
    write({f"pile/{row['author']} {at}.txt": row["text"] for at, row in enumerate(ROWS)})
    files = "--svg t.svg --map-svg m.pdf --newick t.nwk --csv i.csv --distances d.csv"
    done = whowrote("group", "pile", "--tree", *files.split())
    assert done.out.startswith("Blended distance: The 9 texts fall into 3 groups"), done.err
    leaves = re.findall(r"─ pile/(\w+) \d.txt  \[group (\w)\]", done.out)
    assert (len(leaves), set(leaves)) == (9, {("Ash", "A"), ("Birch", "B"), ("Cedar", "C")})
    assert [row["group"] for row in rows_of(tmp_path / "i.csv")] == list("000111222")
    assert [row["group_label"] for row in rows_of(tmp_path / "i.csv")] == list("AAABBBCCC")
    table = rows_of(tmp_path / "d.csv")
    assert float(table[0]["pile/Ash 1.txt"]) < float(table[0]["pile/Birch 3.txt"])
    assert "'pile/Ash 0.txt':" in (tmp_path / "t.nwk").read_text()
    assert "pile/Cedar 8.txt" in texts_of((tmp_path / "t.svg").read_bytes())
    assert (tmp_path / "m.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("target", ["a.txt", "nowhere/a.csv"])
def test_a_file_that_must_not_be_written_is_refused_first(whowrote, write, tmp_path, target):
    write({"a.txt": "one", "b.txt": "two"})
    assert target in whowrote("group", "a.txt", "b.txt", "--csv", target).error(2)
    assert (tmp_path / "a.txt").read_text() == "one"


def test_map_lists_a_wrong_label_and_markers_take_a_rival(whowrote, corpus):
    corpus.add([*ROWS, {"author": "Ash", "name": "stray", "text": passage("Cedar", 9, 500)}])
    assert re.search(r"nearer to +margin\n.*\nAsh: stray +Cedar", whowrote("map").out)
    chosen = whowrote("map", "--of", "authors", "--author", "Ash", "--author", "birch", "--json")
    assert [item["name"] for item in chosen.json()["items"]] == ["Ash", "Birch"]

    (marker,) = corpus.get("/authors/Ash/markers", against="Birch", limit=1)["items"]
    header, _, row = whowrote("markers", "Ash", "--against", "Birch", "--top", "1").out.splitlines()
    assert header.split()[:3] == ["token", "Ash", "Birch"]
    assert row.startswith(f'"{marker["token"]}"')


def test_segment_calibrates_a_local_corpus_and_saves_its_chart(local, write, tmp_path):
    write({f"known/{row['author']}/{row['name']}.txt": row["text"] for row in KNOWN})
    text, truth = splice("Ash", "Cedar")
    assert local("add", "known").code == 0
    done = local("segment", "-", "--svg", "s.svg", "--csv", "s.csv", stdin=text)
    assert done.out.startswith("The text seems to have 2 hands: "), done.err
    first, second = rows_of(tmp_path / "s.csv")
    assert (first["author"], second["author"]) == ("Ash", "Cedar")
    assert int(first["end"]) == pytest.approx(truth[0][1], abs=250)
    assert text[int(second["start"]) :].startswith(second["opening"].removesuffix("..."))
    assert float(second["probability"]) > 0.6
    shown = texts_of((tmp_path / "s.svg").read_text(encoding="utf-8"))
    assert {"Ash", "Cedar", "Chance", "None of the candidates"} <= set(shown)
