"""Long passages that texts hold word for word, such as a template, a footer or a quotation.

They say nothing of who wrote the rest, so a comparison leaves them out. A passage is known by its
shingles, which are short runs of bare words, so its layout does not matter.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import NO_HASHES, Hashes, Ids, Ints
from whowrote._native.threads import batches
from whowrote.comparison.vectors import BLOCK
from whowrote.text.bare import bare_stream
from whowrote.text.hashing import hash_spans
from whowrote.text.streams import SPACE

Span = tuple[int, int]

# In characters. A greeting or a set phrase is shorter than a passage. A short gap, such as a name
# that is filled in, does not end one.
_SHINGLE, _SHORTEST, _LONGEST_GAP = 48, 100, 32
# A passage that so many texts hold is a template. Two may be a text and its copy.
TEMPLATE_HOLDERS = 3
# A text that would keep less than this share of itself is a copy, and stays whole.
_LEAST_KEPT = 0.1


class _Shingles(NamedTuple):
    """Shingle i of a text runs from the word `firsts[i]` to the word `lasts[i]`."""

    hashes: Hashes
    firsts: Ints
    lasts: Ints
    starts: Ints  # of the words, in the bare text
    ends: Ints

    def runs(self, shared: Hashes) -> list[Span]:
        """Return the first and last words of each passage that these sorted shingles cover."""
        places = np.minimum(np.searchsorted(shared, self.hashes), len(shared) - 1)
        held = np.flatnonzero(shared[places] == self.hashes) if len(shared) else places[:0]
        if not len(held):
            return []
        held = held[np.argsort(self.firsts[held], kind="stable")]
        firsts, lasts = self.firsts[held], np.maximum.accumulate(self.lasts[held])
        gaps = np.maximum(0, self.starts[firsts[1:]] - self.ends[lasts[:-1]] - 1)
        breaks = gaps > _LONGEST_GAP
        missing = np.bincount(np.cumsum(np.append(0, breaks)), np.append(0, gaps * ~breaks))
        firsts, lasts = firsts[np.append(True, breaks)], lasts[np.append(breaks, True)]
        is_long = self.ends[lasts] - self.starts[firsts] - missing >= _SHORTEST
        return list(zip(firsts[is_long].tolist(), lasts[is_long].tolist(), strict=True))

    def within(self, runs: Sequence[Span]) -> Hashes:
        """Return the shingles of some passages."""
        own = (self.hashes[(self.firsts >= first) & (self.lasts <= last)] for first, last in runs)
        return np.unique(np.concatenate([NO_HASHES, *own]))


def _shingles(texts: Sequence[str]) -> Iterator[_Shingles]:
    """Each word starts one shingle and ends another, so that a passage is covered to its ends."""
    for run in batches(texts, len, BLOCK):
        stream = bare_stream(run)
        for codes in np.split(stream.codes, stream.bounds[1:])[:-1]:
            spaces = np.flatnonzero(codes == SPACE)
            starts, ends = np.append(0, spaces + 1), np.append(spaces, len(codes))
            words = np.arange(len(starts))
            firsts = np.append(words, np.searchsorted(starts, ends - _SHINGLE, "right") - 1)
            lasts = np.append(np.searchsorted(ends, starts + _SHINGLE), words)
            is_whole = (firsts >= 0) & (lasts < len(words))
            firsts, lasts = firsts[is_whole], lasts[is_whole]
            hashes = np.empty(len(firsts), np.uint64)
            hash_spans(codes, starts[firsts].astype(np.int32), ends[lasts].astype(np.int32), hashes)
            yield _Shingles(hashes, firsts, lasts, starts, ends)


@dataclass(frozen=True, eq=False)
class Shared:
    """Some passages. There are none by default."""

    hashes: Hashes = field(default_factory=lambda: NO_HASHES)  # of their shingles, sorted

    @classmethod
    def among(cls, texts: Sequence[str], holders: int = TEMPLATE_HOLDERS) -> Self:
        """Return the passages that at least so many of the texts hold."""
        every = np.concatenate([NO_HASHES, *(np.unique(own.hashes) for own in _shingles(texts))])
        hashes, counts = np.unique(every, return_counts=True)
        common = hashes[counts >= holders]
        found = (own.within(own.runs(common)) for own in _shingles(texts if len(common) else ()))
        return cls(np.intersect1d(np.concatenate([NO_HASHES, *found]), common))

    @classmethod
    def between(cls, text: str, others: Sequence[str], holders: int = 1) -> Self:
        """Return the passages of a text that at least so many of the others hold."""
        (own,) = _shingles([text])
        hashes = np.unique(own.hashes)
        counts = sum(np.isin(hashes, other.hashes) for other in _shingles(others))
        return cls(own.within(own.runs(hashes[counts + np.zeros(len(hashes)) >= holders])))

    def __bool__(self) -> bool:
        return len(self.hashes) > 0

    def __or__(self, other: Self) -> Self:
        return type(self)(np.union1d(self.hashes, other.hashes))

    def spans(self, text: str) -> list[Span]:
        """Return where a text holds the passages, each with the marks and spaces that follow it."""
        runs = next(_shingles([text])).runs(self.hashes) if self else []
        if not runs:
            return []
        codes, _, origins = bare_stream([text], locate=True)
        edges = [0, *origins[np.flatnonzero(codes == SPACE) + 1].tolist(), len(text)]
        return [(edges[first], edges[last + 1]) for first, last in runs]

    def left_out(self, text: str) -> list[Span]:
        """Return the spans that a comparison does not read."""
        spans = self.spans(text)
        return (
            spans
            if sum(end - start for start, end in spans) < (1 - _LEAST_KEPT) * len(text)
            else []
        )

    def removed(self, text: str) -> str:
        """Return what is read of a text."""
        return "".join(text[start:end] for start, end in self._kept(text))

    def origins(self, text: str) -> Ids:
        """Return the place in a text of each character of `removed(text)`, and of its end."""
        kept = self._kept(text)
        return np.concatenate([*(np.arange(*span) for span in kept), [len(text)]], dtype=np.int32)

    def _kept(self, text: str) -> list[Span]:
        edges = [0, *(edge for span in self.left_out(text) for edge in span), len(text)]
        return list(zip(edges[::2], edges[1::2], strict=True))


def without_shared(texts: Sequence[str], holders: int) -> list[str]:
    """Return each text less the passages that at least so many of them hold."""
    return list(map(Shared.among(texts, holders).removed, texts))


def shared_passages(text: str, other: str) -> list[tuple[Span, Span]]:
    """Return where each passage that two texts share stands in the one and in the other."""
    pairs = []
    for start, end in Shared.between(text, [other]).spans(text):
        passage = text[start:end].rstrip()
        if found := Shared.between(passage, [other]).spans(other):
            first, last = max(found, key=lambda span: span[1] - span[0])
            pairs.append(
                ((start, start + len(passage)), (first, first + len(other[first:last].rstrip())))
            )
    return pairs
