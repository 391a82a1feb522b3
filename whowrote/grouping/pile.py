"""What is kept of a pile of texts after one pass over them, so that memory stays bounded."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints
from whowrote._native.threads import batches, in_parallel
from whowrote.comparison.copies import CopyIndex, sparseness_for
from whowrote.comparison.views import WORDS
from whowrote.grouping.counts import BATCH_CHARACTERS, Counts, Rows, joined, rows_of
from whowrote.index.query import BYTES_PER_CHARACTER
from whowrote.text.fingerprints import Fingerprints, fingerprints_of
from whowrote.text.passages import excerpt

# Characters for the views: of the whole pile, at most, and at least of each text within that.
_USUAL_TOTAL, _LARGEST_TOTAL, _USUAL_LEAST = 4_000_000, 30_000_000, 30_000
# Copies are looked for in so many characters from the start of each text.
_MOST_FOR_COPIES = 250_000


class Pile(NamedTuple):
    """For each text: an even sample of it, its start's fingerprints, and perhaps all its words."""

    excerpts: list[str]
    copies: CopyIndex
    words: Counts


def bytes_for(characters: Ints) -> int:
    """Return the memory that comparing texts of these lengths takes, beside the tables."""
    return BYTES_PER_CHARACTER * int(np.minimum(characters, _read_of_each(len(characters))).sum())


def _read_of_each(size: int) -> int:
    return min(max(_USUAL_TOTAL // size, _USUAL_LEAST), _LARGEST_TOTAL // size)


def read_pile(
    texts: Iterable[str], characters: Ints, masked: Collection[str], *, every_word: bool
) -> Pile:
    """Read texts of these lengths. Only with `every_word` are the unmasked words counted."""
    size = len(characters)
    for_views = _read_of_each(size)
    copies = CopyIndex(sparseness_for(int(np.minimum(characters, _MOST_FOR_COPIES).sum())))

    def read(batch: list[str]) -> tuple[list[str], Rows, Fingerprints]:
        return (
            [excerpt(text.strip(), for_views) for text in batch],
            rows_of(WORDS, batch if every_word else [], masked),
            fingerprints_of([text[:_MOST_FOR_COPIES] for text in batch], copies.one_in),
        )

    parts = in_parallel(read, batches(texts, len, BATCH_CHARACTERS))
    excerpts, rows, prints = zip(*parts, strict=True)
    copies = copies.with_fingerprints(range(size), Fingerprints.joined(prints))
    return Pile([text for part in excerpts for text in part], copies, joined(rows))
