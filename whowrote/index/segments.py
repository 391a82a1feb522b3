"""The index in pieces, so that a write builds a small one and leaves the others alone."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numba.typed import List

from whowrote._native.arrays import Ids
from whowrote._native.kernel import kernel
from whowrote.index.postings import ABSENT, Postings, invert, profiles_in
from whowrote.index.profiles import Fits, Profiles

# The scorer's running products for this many authors stay in a core's nearest caches.
MOST_AUTHORS = 2048
# Bounds the work of one merge. A single author may still be larger.
MOST_POSTINGS = 4_000_000


class Segment(NamedTuple):
    """The postings and fits of some authors. Only `columns` follows later writes."""

    postings: Postings
    fits: Fits  # by slot
    columns: Ids  # each slot's author, or ABSENT once a write has replaced or removed them

    @classmethod
    def of(cls, profiles: Profiles, fits: Fits, columns: Sequence[int] | Ids) -> Segment:
        """Return the segment of some authors, who have these columns in the index."""
        return cls(invert(profiles), fits, np.array(columns, np.int32))

    @property
    def live_authors(self) -> int:
        """The number of slots that still stand for an author."""
        return int(np.count_nonzero(self.columns != ABSENT))

    @property
    def live_postings(self) -> int:
        """The sum of those authors' numbers of types."""
        return int(self.fits.types @ (self.columns != ABSENT))

    @property
    def nbytes(self) -> int:
        """The memory that the postings take."""
        return sum(array.nbytes for array in self.postings)

    def profiles(self) -> Profiles:
        """Return the profiles by slot, empty for those that are no longer live."""
        return profiles_in(self.postings, self.columns != ABSENT, self.fits.types)


def for_kernels(segments: Sequence[Segment]) -> Sequence[Segment]:
    """Return one or more segments as a list that a kernel can walk without the GIL.

    Never use it from Python: its methods would be compiled anew in each process.
    """
    listed = _list_of(segments[0])
    for segment in segments[1:]:
        _append(listed, segment)
    return listed


@kernel
def _list_of(segment: Segment) -> list[Segment]:
    listed: list[Segment] = List()
    listed.append(segment)
    return listed


@kernel
def _append(listed: list[Segment], segment: Segment) -> None:
    listed.append(segment)


def segment_sized[Item](items: Iterable[tuple[Item, int]]) -> Iterator[list[Item]]:
    """Group authors, each given with their number of postings, into segments' worth."""
    group: list[Item] = []
    postings = 0
    for item, size in items:
        if group and (len(group) == MOST_AUTHORS or postings + size > MOST_POSTINGS):
            yield group
            group, postings = [], 0
        group.append(item)
        postings += size
    if group:
        yield group


def compacted(segments: Iterable[Segment], *, merge: bool = True) -> tuple[Segment, ...]:
    """Merge neighbours of like size, as a binary counter carries, and shed the mostly dead.

    A posting is thus rewritten a logarithmic number of times, and small segments stay few.
    """
    kept: list[tuple[Segment, int]] = []
    for segment in segments:
        size = segment.live_postings
        if size == 0:
            continue
        group, authors = [segment], segment.live_authors
        while merge and kept and kept[-1][1] <= 2 * size and kept[-1][1] + size <= MOST_POSTINGS:
            if authors + kept[-1][0].live_authors > MOST_AUTHORS:
                break
            earlier, more = kept.pop()
            group, size, authors = [earlier, *group], size + more, authors + earlier.live_authors
        mostly_dead = 2 * size < segment.fits.types.sum()
        kept.append((_merged(group) if len(group) > 1 or mostly_dead else segment, size))
    return tuple(segment for segment, _ in kept)


def _merged(segments: Sequence[Segment]) -> Segment:
    columns = np.concatenate([segment.columns for segment in segments])
    live = np.flatnonzero(columns != ABSENT)
    fields = zip(*(segment.fits for segment in segments), strict=True)
    fits = Fits(*(np.concatenate(field) for field in fields)).take(live)
    entries = np.concatenate([segment.profiles().entries for segment in segments])
    bounds = np.concatenate(([0], np.cumsum(fits.types)))
    return Segment.of(Profiles(bounds, entries), fits, columns[live])
