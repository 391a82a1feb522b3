"""The one matcher of copies: which of some texts hold another's passages word for word.

It compares fingerprints, so it needs no tokens, and a copy may be in another layout, be part of a
text, or be joined from several. A passage that is everywhere costs no more than another, since
only its first few holders are followed.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import NO_HASHES, Flags, Hashes, Ints, bounds_of
from whowrote._native.kernel import kernel, lean_kernel
from whowrote._native.threads import in_parallel
from whowrote.text.fingerprints import DENSEST, Fingerprints, fingerprints_of, greatest_kept

# A text is a near copy when others hold this share of its passages. One changed word in twenty
# leaves about 0.65 of them, and unrelated texts share next to none.
NEAR_COPY = 0.5
# A share of fewer fingerprints than this, about 100 characters' worth, says nothing.
FEWEST = 5
_MOST_FINGERPRINTS = 6_000_000
_MOST_HOLDERS = 8
_SEARCHES_AT_ONCE = 256
# An entry is a fingerprint with a text's number in place of its last bits, so that one plain sort
# brings the holders together.
_NUMBER = np.uint64((1 << 24) - 1)


class Overlaps(NamedTuple):
    """Pairs of texts that share FEWEST fingerprints or more."""

    asked: Ints  # the place of a text that was asked about
    held: Ints  # the id of a text of the index
    shared: Ints
    asked_sizes: Ints  # how many fingerprints each of the two has
    held_sizes: Ints

    def near(self, share: float = NEAR_COPY) -> Overlaps:
        """Return the pairs in which one holds this share of the other."""
        kept = self.shared >= share * np.minimum(self.asked_sizes, self.held_sizes)
        return Overlaps(*(column[kept] for column in self))


def sparseness_for(characters: int) -> int:
    """Return for how many letters one fingerprint is kept, among so many characters."""
    return DENSEST << (characters // (DENSEST * _MOST_FINGERPRINTS)).bit_length()


@dataclass(frozen=True, eq=False)
class CopyIndex:
    """The fingerprints of some texts, which are known by ids. It never changes."""

    one_in: int = DENSEST
    ids: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # by number
    sizes: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    parts: tuple[Hashes, ...] = ()  # of sorted entries, the largest first

    @classmethod
    def of(cls, texts: Sequence[str]) -> CopyIndex:
        """Return the index of some texts, whose ids are their places."""
        return cls(sparseness_for(sum(map(len, texts)))).including(range(len(texts)), [texts])

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return sum(array.nbytes for array in (self.ids, self.sizes, *self.parts))

    def including(self, ids: Sequence[int], batches: Iterable[Sequence[str]]) -> Self:
        """Return the index with more texts, at the cost of those alone for the most part."""
        prints = in_parallel(lambda texts: fingerprints_of(texts, self.one_in), batches)
        return self.with_fingerprints(ids, Fingerprints.joined(list(prints)))

    def with_fingerprints(self, ids: Sequence[int], prints: Fingerprints) -> Self:
        """Return the index with more texts, given their fingerprints, which may be denser."""
        entries, sizes = _entries(prints, self.one_in)
        return self.joined(type(self)(self.one_in, np.array(ids, np.int64), sizes, (entries,)))

    def joined(self, other: Self) -> Self:
        """Return the index of the texts of both, as sparse as the sparser of them."""
        first, second = self.thinned(other.one_in), other.thinned(self.one_in)
        if not len(first.ids) or not len(second.ids):
            return first if len(first.ids) else second
        parts = [*first.parts, *(part + np.uint64(len(first.ids)) for part in second.parts)]
        while len(parts) > 1 and len(parts[-2]) <= 2 * len(parts[-1]):
            parts[-2:] = [np.sort(np.concatenate(parts[-2:]))]
        ids, sizes = np.append(first.ids, second.ids), np.append(first.sizes, second.sizes)
        return type(self)(first.one_in, ids, sizes, tuple(parts))

    def thinned(self, one_in: int) -> Self:
        """Return the index with no more than one fingerprint for so many letters."""
        if one_in <= self.one_in:
            return self
        parts = tuple(part[part <= greatest_kept(one_in)] for part in self.parts)
        numbers = (np.concatenate([NO_HASHES, *parts]) & _NUMBER).astype(np.int64)
        return type(self)(one_in, self.ids, np.bincount(numbers, minlength=len(self.ids)), parts)

    def only(self, ids: Sequence[int] | Ints) -> Self:
        """Return the index of these of its texts."""
        kept = np.isin(self.ids, ids)
        if kept.all():
            return self
        numbers, parts = (np.cumsum(kept) - 1).astype(np.uint64), []
        for part in self.parts:
            left = part[kept[part & _NUMBER]]
            parts.append(left & ~_NUMBER | numbers[left & _NUMBER])
        return type(self)(self.one_in, self.ids[kept], self.sizes[kept], tuple(parts))

    def copied(self, texts: Sequence[str]) -> dict[int, list[int]]:
        """Return the places of the near copies, each with its sources' ids, the greatest first."""
        prints = fingerprints_of(texts, self.one_in)
        is_held, is_copy = np.zeros(len(prints.hashes), np.bool_), np.zeros(len(texts), np.bool_)
        for part in reversed(self.parts):
            _mark_held(prints, part, part is self.parts[0], is_held, is_copy)
        copies: dict[int, list[int]] = {}
        if places := is_copy.nonzero()[0].tolist():
            found = self.overlaps([texts[at] for at in places])
            for pair in np.lexsort((found.held, -found.shared, found.asked)):
                copies.setdefault(places[found.asked[pair]], []).append(int(found.held[pair]))
        return copies

    def overlaps(self, texts: Sequence[str], *, templates: bool = True) -> Overlaps:
        """Return the pairs of one of these texts and one of the index's.

        Without `templates`, a passage that very many texts hold does not count.
        """
        (own, sizes), links = _entries(fingerprints_of(texts, self.one_in), self.one_in), []
        spans = [
            (np.searchsorted(part, own & ~_NUMBER), np.searchsorted(part, own | _NUMBER, "right"))
            for part in self.parts
        ]
        is_counted = templates | (sum(ends - starts for starts, ends in spans) <= _MOST_HOLDERS)
        for part, (starts, ends) in zip(self.parts, spans, strict=True):
            counts = np.minimum(ends - starts, _MOST_HOLDERS) * is_counted
            places = np.repeat(starts - bounds_of(counts)[:-1], counts) + np.arange(counts.sum())
            links.append(_linked(np.repeat(own, counts), part[places]))
        return self._counted(links, sizes)

    def within(self) -> Overlaps:
        """Return the pairs of a later and an earlier text of an index that was made at once.

        A text with many copies is paired with some of them.
        """
        (entries,), links = self.parts, []
        for step in (1, 2):
            earlier = np.flatnonzero(entries[step:] ^ entries[:-step] <= _NUMBER)
            links.append(_linked(entries[earlier + step], entries[earlier]))
        return self._counted(links, self.sizes)

    def _counted(self, links: list[Hashes], sizes: Ints) -> Overlaps:
        pairs, shared = np.unique(np.concatenate([NO_HASHES, *links]), return_counts=True)
        asked, held = np.divmod(pairs[shared >= FEWEST].astype(np.int64), int(_NUMBER) + 1)
        return Overlaps(
            asked, self.ids[held], shared[shared >= FEWEST], sizes[asked], self.sizes[held]
        )


def _entries(prints: Fingerprints, one_in: int) -> tuple[Hashes, Ints]:
    """The texts' distinct entries in rising order, and how many each has."""
    room = np.empty_like(prints.hashes)
    entries = room[: _pack(prints, greatest_kept(one_in), room)]
    entries.sort()
    sizes = np.zeros(len(prints.bounds) - 1, np.int64)
    return entries[: _keep_distinct(entries, sizes)].copy(), sizes


def _linked(one: Hashes, other: Hashes) -> Hashes:
    links: Hashes = (one & _NUMBER) * (_NUMBER + np.uint64(1)) + (other & _NUMBER)
    return links


@lean_kernel
def _pack(prints: Fingerprints, limit: np.uint64, entries: Hashes) -> int:
    kept = 0
    for text in range(len(prints.bounds) - 1):
        for value in prints.hashes[prints.bounds[text] : prints.bounds[text + 1]]:
            entries[kept] = value & ~_NUMBER | np.uint64(text)
            kept += value <= limit
    return kept


@lean_kernel
def _keep_distinct(entries: Hashes, sizes: Ints) -> int:
    kept = 0
    for entry in entries:
        if kept == 0 or entry != entries[kept - 1]:
            entries[kept], kept = entry, kept + 1
            sizes[entry & _NUMBER] += 1
    return kept


@kernel
def _mark_held(
    prints: Fingerprints, entries: Hashes, is_last: bool, is_held: Flags, is_copy: Flags
) -> None:
    """Mark what one more part holds. In the last, a text is left once it can be no near copy."""
    places = np.empty(_SEARCHES_AT_ONCE, np.uint64)
    for text in range(len(is_copy)):
        at, end = prints.bounds[text], prints.bounds[text + 1]
        may_miss = end - at - max(FEWEST, math.ceil(NEAR_COPY * (end - at)))
        while at < end and not (is_last and may_miss < 0):
            stop = min(end, at + len(places), at + may_miss + 1 if is_last else end)
            _search(prints.hashes[at:stop], entries, places, is_held[at:stop])
            for place in range(at, stop):  # numba's sum would import SciPy at every start
                may_miss -= not is_held[place]
            at = stop
        is_copy[text] = may_miss >= 0


@lean_kernel
def _search(hashes: Hashes, entries: Hashes, places: Hashes, is_held: Flags) -> None:
    """The binary searches take each step together, so that they wait for memory together."""
    places[: len(hashes)], width = 0, len(entries)
    while width > 1:
        half = np.uint64(width // 2)
        for at in range(len(hashes)):
            places[at] += half * np.uint64(entries[places[at] + half] <= hashes[at] | _NUMBER)
        width -= width // 2
    for at in range(len(hashes) if width else 0):
        is_held[at] |= entries[places[at]] ^ hashes[at] <= _NUMBER
