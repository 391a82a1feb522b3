"""Markers, frequencies and the concordance: equal to their definitions, and to the service's."""

import csv
import io
import json
import math
import re
from collections import Counter
from fractions import Fraction

import numpy as np
import pytest

from tests.api.problems import assert_problem
from tests.prose import library, passage
from tests.servers import ROOT, Corpus
from whowrote import AuthorClassifier, Client, WhowroteError, group_texts

SAMPLE = ROOT / "app/web/static/sample/known.jsonl"
ROWS = [json.loads(line) for line in SAMPLE.read_bytes().splitlines()]
CHATTY, FORMAL = "Chatty letter-writer", "Formal essayist"
MASKED = ["I", "the", "You"]


def words_of(text):
    hidden = [word.lower() for word in MASKED]
    return [word for word in re.findall(r"[^\W\d_]+", text.lower()) if word not in hidden]


def sides(against):
    own = [row for row in ROWS if row["author"] == CHATTY]
    others = [row for row in ROWS if row not in own and against in (None, row["author"])]
    return ([words_of(row["text"]) for row in side] for side in (own, others))


def segments_of(texts, size):
    """As Craig and Kinney cut them: what is left of a text joins its last segment."""
    segments = []
    for words in texts:
        while len(words) >= 2 * size:
            segments.append(set(words[:size]))
            words = words[size:]
        segments.append(set(words))
    return segments


def zeta_of(own, others):
    """The share of one's own segments that have the word, plus that of the others' that lack it."""
    scores = {
        word: Fraction(sum(word in segment for segment in own), len(own))
        + Fraction(sum(word not in segment for segment in others), len(others))
        for word in set().union(*own)
    }
    ranked = sorted(scores.items(), key=lambda pair: (-pair[1], pair[0]))
    return {word: float(score) for word, score in ranked if score > 1}


@pytest.fixture(scope="module")
def model():
    return AuthorClassifier(tune=None, settings={"masked_words": MASKED}).fit(ROWS)


@pytest.fixture(scope="module")
def stored(server):
    corpus = Corpus(server.client)
    corpus.configure(masked_words=MASKED)
    corpus.add(ROWS)
    return corpus


@pytest.fixture
def client(server, stored):
    with Client(server.url, corpus=stored.name) as connected:
        yield connected


@pytest.mark.parametrize(("against", "size"), [(None, 2000), (FORMAL, 50), (None, 70)])
def test_zeta_and_its_plot_equal_the_definition(model, against, size):
    own, others = (segments_of(side, size) for side in sides(against))
    wanted, found = (
        zeta_of(own, others),
        model.markers(CHATTY, against, segment_words=size, limit=None),
    )
    assert [marker.token for marker in found] == list(wanted)
    assert [marker.weight for marker in found] == pytest.approx(list(wanted.values()))

    lists = [set(list(ranked)[:500]) for ranked in (wanted, zeta_of(others, own))]
    points = [[len(types & words) / len(types) for words in lists] for types in own + others]
    assert [[p["x"], p["y"]] for p in found.model_dump()["zeta"]["segments"]] == points


@pytest.mark.parametrize("against", [None, FORMAL])
def test_g2_on_words_equals_the_definition(model, against):
    own, others = (Counter(word for text in side for word in text) for side in sides(against))
    sizes, wanted = (own.total(), others.total()), {}
    for word in own:
        counts = own[word], others[word]
        expected = [size * sum(counts) / sum(sizes) for size in sizes]
        if counts[0] > expected[0]:
            wanted[word] = 2 * sum(
                o * math.log(o / e) for o, e in zip(counts, expected, strict=True) if o
            )
    found = model.markers(CHATTY, against, "words", limit=None)
    assert {marker.token: marker.weight for marker in found} == pytest.approx(wanted)
    assert found == sorted(found, key=lambda marker: (-marker.weight, marker.token))


def test_frequencies_equal_the_definition(model):
    texts = [words_of(row["text"]) for row in ROWS]
    totals = Counter(word for text in texts for word in text)
    commonest = sorted(totals, key=lambda word: (-totals[word], word))[:300]
    frame = model.frequencies(300).to_frame()
    assert frame.columns.tolist() == commonest
    assert frame.to_numpy() == pytest.approx(
        np.array([[1000 * text.count(word) / len(text) for word in commonest] for text in texts])
    )
    assert frame.index[3] == (
        3,
        ROWS[3]["author"],
        ROWS[3]["name"],
        frame.index[3][3],
        len(texts[3]),
    )


def without_ids(value):
    """The store numbers texts and revisions in its own way."""
    if isinstance(value, dict):
        return {k: without_ids(v) for k, v in value.items() if k not in ("id", "revision")}
    return [without_ids(item) for item in value] if isinstance(value, list | tuple) else value


@pytest.mark.parametrize(
    "call",
    [
        lambda it: it.markers(CHATTY, measure="g2", limit=np.int64(1500)),
        lambda it: it.markers(CHATTY.upper(), against=FORMAL, measure="words", cues="words"),
        lambda it: it.markers(FORMAL, measure="zeta", segment_words=60, questioned=[SAMPLE]),
        lambda it: it.concordance(", and", author=CHATTY, context=9),
        lambda it: it.concordance(token="which", limit=3),
        lambda it: it.frequencies(np.int32(40)),
        lambda it: it.evaluate(),
        lambda it: it.evaluate(folds=3, settings={"delta": np.float64(0.5)}),
        lambda it: it.map(distance="delta", distances=True),
        lambda it: it.map("authors"),
        lambda it: it.map(authors=np.array([FORMAL, CHATTY]), sample=7),
    ],
)
def test_the_library_gives_the_services_answer(model, client, call):
    ours, theirs = call(model), call(client)
    assert without_ids(ours.model_dump()) == without_ids(theirs.model_dump())
    assert ours.to_frame().shape == theirs.to_frame().shape


def test_a_marker_has_as_many_lines_as_uses(model):
    for measure, option in (("g2", "token"), ("zeta", "word")):
        for marker in model.markers(CHATTY, measure=measure, limit=15):
            uses = model.concordance(**{option: marker.token}).model_dump()["uses"]
            assert (uses.pop(CHATTY), sum(uses.values())) == (marker.count, marker.others)


def test_the_csv_has_plain_and_distinct_columns(corpus):
    corpus.add([{"author": "=A", "name": 'a "b",\nc', "text": "Name, id, author: naïve name."}])
    table = corpus.request("GET", "/frequencies", {"output": "csv"}).content.decode()
    assert table.startswith(
        "text_id,text_author,text_name,text_work,text_words,name,author,id,naïve"
    )
    (row,) = csv.DictReader(io.StringIO(table, newline=""))
    assert (row["text_author"], row["text_name"], float(row["name"])) == ("'=A", 'a "b",\nc', 400)


def test_frequencies_come_in_pages_of_the_same_words(stored):
    whole, part = stored.get("/frequencies"), stored.get("/frequencies", limit=2, offset=5)
    assert (len(whole["items"]), len(whole["words"])) == (24, 100)
    assert part == whole | {"items": whole["items"][5:7]}
    assert_problem(stored.request("GET", "/frequencies", {"word": 5}), 422, "invalid_request")


def test_cues_choose_the_words(stored):
    path = f"/authors/{CHATTY}/markers"
    assert_problem(stored.request("GET", path, {"cues": "style"}), 409, "untuned")
    for route in ("/tokens", "/concordance", "/texts", f"/authors/{CHATTY}/growth"):
        refusal = stored.request("GET", route, {"cues": "style"})
        assert_problem(refusal, 422, "invalid_request", "cues")
    style = {"views": [{"kind": "written", "n": 1}], "words": ["so", "and", "of", "the"]}
    styled = AuthorClassifier(tune=None, settings={"style": style}).fit(ROWS)
    found = styled.markers(CHATTY, measure="g2", cues="style")
    assert "so" in {marker.token for marker in found} <= set(style["words"])
    assert sorted(styled.frequencies(cues="style").words) == sorted(style["words"])

    settings = {"masked_words": ["Iove"]}
    old = AuthorClassifier(None, settings=settings).fit(["Vpon upon Jove", "on ón"], ["A", "B"])
    assert old.frequencies(cues="words").words == ["on", "upon"]


def test_unequal_segments_are_pointed_out():
    rows = [*library(["Ash"], 3, 300), *library(["Birch"], 3, 100)]
    model = AuthorClassifier(tune=None).fit(rows)
    (warning,) = model.markers("Ash").warnings
    assert (warning.code, "to 100 or less" in warning.detail) == ("unequal_segments", True)
    assert model.markers("Ash", segment_words=100).warnings == []


@pytest.mark.parametrize("measure", ["g2", "words", "zeta"])
def test_nothing_to_compare_gives_no_markers(measure):
    for texts, authors in ((["some words here"], ["A"]), (["1 2", "some words here"], ["A", "B"])):
        found = AuthorClassifier(tune=None).fit(texts, authors).markers("A", measure=measure)
        assert (found, found.to_frame().columns[0]) == ([], "token")
        assert "0 markers" in found._repr_html_()
        with pytest.raises(WhowroteError, match="no such figure"):
            found.plot()


@pytest.mark.parametrize(
    ("distance", "cues"),
    [("delta", "all"), ("delta", "style"), ("delta", "words"), ("blend", "style")],
)
def test_grouping_never_sees_a_masked_word(client, distance, cues):
    def pile(names):
        return [passage(at % 2, at, 200).replace(" ", f" {names[at]} ", 20) for at in range(6)]

    one, other = pile(["vera", "juno"] * 3), pile(["vera"] * 3 + ["juno"] * 3)
    options = {"distance": distance, "cues": cues, "distances": True}
    assert group_texts(one, **options).distances != group_texts(other, **options).distances
    options["masked_words"] = {"Vera", "JUNO"}
    found = group_texts(one, **options).distances
    assert np.array(group_texts(other, **options).distances) == pytest.approx(
        np.array(found), abs=1e-5
    )
    assert client.group(one, **options).distances == found


def test_grouping_takes_the_corpuss_masked_words(client):
    def distances(group, **options):
        return group(ROWS[:8], distance="delta", distances=True, **options).distances

    assert distances(client.group) == distances(group_texts, masked_words=MASKED)
    assert (
        distances(client.group, masked_words=[])
        == distances(group_texts)
        != distances(client.group)
    )


def test_masking_words_leaves_a_corpus_tuned(server, corpus):
    corpus.add(library())
    corpus.run("/tunings", space="paper")
    corpus.configure(masked_words=["ba"])
    listed = server.client.get("/corpora", params={"limit": 1000}).json()["items"]
    assert [each["tuned"] for each in listed if each["name"] == corpus.name] == [True]


def test_an_empty_list_keeps_its_columns(stored):
    table = stored.request("GET", "/concordance", {"q": "zzz", "output": "csv"}).text
    assert table.strip("\ufeff\r\n") == "id,author,name,before,match,after"
