"""Craig's Zeta (Craig and Kinney 2009), which asks how steadily a word is used, not how often.

Each text is cut into segments of so many words, and what is left joins the last. A word's Zeta is
the share of the author's segments that have it, plus the share of the others' that lack it.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import ceil

from whowrote._native.supervision import supervisor
from whowrote.dataset import Entry
from whowrote.errors import ArgumentError
from whowrote.exploration.catalogue import Catalogue
from whowrote.exploration.words import WordCounts, Words
from whowrote.inputs import NAMED, as_items
from whowrote.settings import Json

# Craig's own number for each side.
_PLOTTED_WORDS = 500
_MOST_POINTS = 1000


@dataclass
class Side:
    """One side's texts, its uses of each word, and how many of its segments hold each."""

    entries: Sequence[Entry]
    uses: WordCounts = field(default_factory=WordCounts)
    holders: WordCounts = field(default_factory=WordCounts)
    segments: int = 0

    @classmethod
    def of(cls, catalogue: Catalogue, entries: Sequence[Entry], words: Words, size: int) -> Side:
        side = cls(entries)
        for run in catalogue.runs(entries):
            for text in words.of_texts(run):
                side.uses.update(text)
                for segment in _segments(text, size):
                    side.holders.update(segment)
                    side.segments += 1
            supervisor().need("words", 4 * side.uses.nbytes)
        return side

    def share(self, word: str) -> float:
        """Return the share of the segments that have a word."""
        return self.holders[word] / self.segments


def preferred(own: Side, others: Side, words: Words) -> list[str]:
    """Return the words whose Zeta is above 1, the highest first and ties alphabetically."""
    # Whole numbers, so that rounding can't part a tie.
    leads = Counter(
        {
            word: own.holders[word] * others.segments - others.holders[word] * own.segments
            for word in words.listed(own.holders)
        }
    )
    return [word for word, lead in leads.most_common() if lead > 0]


def plot(
    catalogue: Catalogue, own: Side, others: Side, listed: list[str], words: Words, size: int
) -> Json:
    """Return the fields of a `ZetaPlot`, given the author's markers. A large side is sampled."""
    found: Json = {
        "segment_words": size,
        "mean_words": (own.uses.total() + others.uses.total()) // (own.segments + others.segments),
        "masked_words": sorted(words.masked),
        "words": listed[:_PLOTTED_WORDS],
        "others_words": preferred(others, own, words)[:_PLOTTED_WORDS],
        "segments": [],
    }
    for side in (own, others):
        entries = side.entries[:: ceil(len(side.entries) / _MOST_POINTS) or 1]
        texts = zip((e.source for e in entries), words.of_entries(catalogue, entries), strict=True)
        points = list(_points(found, texts, size))
        found["segments"] += points[:: ceil(len(points) / _MOST_POINTS) or 1]
    return found


def place(markers: Json, questioned: Iterable[object]) -> None:
    """Add the segments of questioned texts to the plot of some markers, without an author."""
    found, texts = markers.get("zeta"), as_items(questioned, NAMED, "questioned")
    if markers.get("measure") != "zeta":
        raise ArgumentError("Only the measure `zeta` has a plot for `questioned` texts.")
    if found is None:
        return
    reading = Words(frozenset(found["masked_words"]), markers["cues"])
    words = reading.of_texts([text["text"] for text in texts])
    # A longer segment has more rare words, and so a smaller share of any list.
    size = min(found["segment_words"], found["mean_words"])
    sources = ({"id": None, "author": None, "name": text.get("name")} for text in texts)
    found["segments"] += _points(found, zip(sources, words, strict=True), size)


def _points(found: Json, texts: Iterable[tuple[Json, list[str]]], size: int) -> Iterator[Json]:
    """Each segment by the shares of its distinct words that are on the two lists."""
    own, others = set(found["words"]), set(found["others_words"])
    for source, words in texts:
        for types in _segments(words, size):
            yield source | {
                "x": len(types & own) / len(types),
                "y": len(types & others) / len(types),
            }


def _segments(words: list[str], size: int) -> Iterator[set[str]]:
    count = max(1, len(words) // size) if words else 0
    for at in range(count):
        yield set(words[at * size : (at + 1) * size if at < count - 1 else None])
