"""What is kept of a pile of texts after one pass over them, so that memory stays bounded."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints, bounds_of
from whowrote._native.threads import batches, in_parallel
from whowrote.grouping.counts import BATCH_CHARACTERS, Counts, Rows, joined, rows_of
from whowrote.settings import TokenSpec
from whowrote.text.fingerprints import Fingerprints, fingerprints_of
from whowrote.text.passages import excerpt

_WORDS = TokenSpec("word", 1)
# Characters: of a whole pile for the views, and of one text for its words.
_USUAL_TOTAL, _LARGEST_TOTAL, _USUAL_LEAST = 4_000_000, 30_000_000, 30_000
_WORDS_TOTAL, _WORDS_MOST = 100_000_000, 250_000
_MOST_FINGERPRINTS = 2_000_000


class Pile(NamedTuple):
    """For each text: an even sample of it, its words' counts, and its start's fingerprints."""

    excerpts: list[str]
    words: Counts
    fingerprints: Fingerprints
    words_read: float  # how many times more text the words are from than the excerpts hold


def read_pile(texts: Iterable[str], characters: Ints, *, every_word: bool) -> Pile:
    """Read texts of these lengths. Without `every_word`, words come from a larger sample."""
    size = len(characters)
    for_views = min(max(_USUAL_TOTAL // size, _USUAL_LEAST), _LARGEST_TOTAL // size)
    for_words = max(for_views, min(_WORDS_MOST, _WORDS_TOTAL // size))
    one_in = max(
        8, 1 << int(np.minimum(characters, for_words).sum() // _MOST_FINGERPRINTS).bit_length()
    )

    def read(batch: list[str]) -> tuple[list[str], Rows, Fingerprints]:
        worded = batch if every_word else [excerpt(text, for_words) for text in batch]
        return (
            [excerpt(text, for_views) for text in batch],
            rows_of(_WORDS, worded),
            fingerprints_of([text[:for_words] for text in batch], min(one_in, 4096)),
        )

    parts = in_parallel(read, batches(texts, len, BATCH_CHARACTERS))
    excerpts, rows, prints = zip(*parts, strict=True)
    bounds = bounds_of(np.concatenate([np.diff(part.bounds) for part in prints]))
    fingerprints = Fingerprints(bounds, np.concatenate([part.hashes for part in prints]))
    times = np.minimum(characters, for_words).sum() / max(
        1, np.minimum(characters, for_views).sum()
    )
    return Pile([text for part in excerpts for text in part], joined(rows), fingerprints, times)
