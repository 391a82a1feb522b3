"""Readable evidence, the concordance and a corpus's provenance."""

import hashlib
import random
import re

import pytest

from tests.servers import Corpus
from whowrote import Client
from whowrote.attribution.habits import Sample
from whowrote.attribution.phrases import items_of
from whowrote.exploration.concordance import places_of_phrase

BLEND = {
    "views": [{"kind": "char", "n": 3}, {"kind": "written", "n": 2}, {"kind": "shape", "n": 5}]
}
COMMON = ["the", "of", "we", "it", "to", "was", "in", "and", "they", "that"]


def letter(seed, topic, joint, gap, sign_off):
    draw = random.Random(seed)

    def clause():
        return " ".join([*draw.choices(COMMON, k=5), topic, *draw.choices(COMMON, k=2)])

    sentences = [f"{clause().capitalize()}{joint}{clause()}." for _ in range(8)]
    return f"{gap.join(sentences)}\n\n{sign_off}"


def by_ann(seed):
    return letter(seed, "turbines", ", but ", "  ", "Cheers")


def by_bob(seed):
    return letter(seed, "orchards", " but ", " ", "Regards").replace(" that ", ", that ")


@pytest.fixture(scope="module")
def letters(server):
    corpus = Corpus(server.client)
    corpus.add(
        {"author": author, "name": f"letter {n}", "text": write(f"{author} {n}")}
        for author, write in (("Ann", by_ann), ("Bob", by_bob))
        for n in range(4)
    )
    corpus.configure(blend=BLEND)
    corpus.run("/calibrations")
    return corpus


def test_habits_are_named_with_rates_and_kept_apart_by_cue(letters):
    text = by_ann("asked")
    answer = letters.attribute(text, explain=True)
    evidence = answer["evidence"]
    habits = {habit["label"]: habit for habit in evidence["habits"] if habit["weight"] > 0}
    expected = {
        "a comma before “but”": "style",
        "“turbines”": "topic",
        "two spaces after a full stop": "layout",
        "“Cheers”": "salutations",
    }
    assert {label: habits[label]["cue"] for label in expected} == expected
    comma = habits["a comma before “but”"]
    assert [text[start:end] for start, end in comma["places"]] == [", but"] * 8
    assert comma["rate"] == comma["author_rate"] == pytest.approx(1000 * 8 / (8 * 17 + 1))
    assert comma["against_rate"] == 0
    first, second = (row["score"] for row in answer["ranking"])
    assert sum(evidence["parts"].values()) + evidence["baseline"] == pytest.approx(first - second)
    assert not re.search("orchards|Regards", str(evidence))


def test_the_concordance_shows_what_a_habit_counted(server, letters):
    with Client(server.url, corpus=letters.name) as client:
        lines = client.concordance(", BUT", author="ann", context=5)
        assert [line.match for line in lines] == [", but"] * 32
        assert (lines[0].author, len(lines[0].before), len(lines[0].after)) == ("Ann", 5, 5)
        assert {line.author for line in client.concordance("<two-spaces>")} == {"Ann"}
        assert client.concordance("turb") == []
        assert len(client.concordance(" turb", partial=True, limit=None)) == 64
    page = letters.get("/concordance", q="but", limit=3, offset=62)
    assert (len(page["items"]), page["total"]) == (2, 64)
    assert letters.request("GET", "/concordance", {"q": " "}).status_code == 422
    assert letters.request("GET", "/concordance", {"q": "a", "author": "Cy"}).status_code == 404


@pytest.mark.parametrize(
    "text",
    [
        "I don’t, I DON'T... don t 'so' (so).. o'clock clock [a]* \\d",
        "यह है कि वह किताब है, कि की",
        "彼は、はい。はは 彼 a彼",
        "ΟΔΟΣ οδος İyi iyi cafe\u0301 café cafe 😀😀 😀",
    ],
)
def test_a_search_finds_as_many_as_a_rate_counts(text):
    sample, items = Sample([text]), items_of(text)
    for phrase in [*items, *map(" ".join, zip(items, items[1:], strict=False))]:  # noqa: RUF007
        _, places = places_of_phrase(phrase, False, text)
        assert len(list(places)) == sample.count(phrase) > 0, phrase


def test_provenance_has_checksums_and_only_a_current_evaluation(server, corpus):
    texts = [{"author": name, "text": by_ann(f"{name}{n}")} for name in "AB" for n in range(2)]
    corpus.add(texts)
    sums = [hashlib.sha256(row["text"].encode()).hexdigest()[:32] for row in texts]
    lines = sorted(f"{sum_} {row['author']}\n" for sum_, row in zip(sums, texts, strict=True))
    with Client(server.url, corpus=corpus.name) as client:
        found = client.provenance()
        assert {text.checksum for text in found.items} == set(sums)
        assert found.checksum == hashlib.sha256("".join(lines).encode()).hexdigest()[:32]
        corpus.run("/evaluations", settings={"delta": 0.1})
        assert client.provenance().evaluation is None
        result = corpus.run("/evaluations")
        assert client.provenance().evaluation.interval == tuple(result["interval"])
        corpus.add([{"author": "A", "text": "One more."}])
        assert client.provenance().evaluation is None
