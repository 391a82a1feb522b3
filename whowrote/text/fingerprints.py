"""Fingerprints of passages, by which copies are found whatever their layout and punctuation.

A rolling hash runs over each 32 letters and digits (16 ideographs), and one value in so many is
kept. Which are kept depends on the passage alone, so two copies keep the same ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Codes, Floats, Hashes, Ints, bounds_of
from whowrote._native.kernel import lean_kernel
from whowrote.text.streams import to_codes

# A text is a near copy when another holds this share of its passages. One changed word in twenty
# leaves about 0.65 of them, and unrelated texts share next to none.
NEAR_COPY = 0.5
# A share of fewer fingerprints than this, about 100 characters' worth, says nothing.
FEWEST = 5
_MIX, _MIX_AGAIN = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93)
# By table, since a branch on each character would often be guessed wrongly.
_ASCII_STEPS = np.array([c | 0x20 if chr(c).isalnum() else 0 for c in range(128)], np.uint64) * _MIX
_ASCII_SHIFTS = np.array([2 if chr(c).isalnum() else 0 for c in range(128)], np.uint64)


class Fingerprints(NamedTuple):
    """Text i has `hashes[bounds[i]:bounds[i + 1]]`, in the order of its passages."""

    bounds: Ints
    hashes: Hashes

    @classmethod
    def joined(cls, parts: Sequence["Fingerprints"]) -> "Fingerprints":
        """Return the fingerprints of the parts' texts, one after another."""
        sizes = np.concatenate([np.zeros(0, np.int64), *(np.diff(part.bounds) for part in parts)])
        return cls(
            bounds_of(sizes),
            np.concatenate([np.zeros(0, np.uint64), *(part.hashes for part in parts)]),
        )

    @property
    def owners(self) -> Ints:
        """The text that each fingerprint is from."""
        return np.repeat(np.arange(len(self.bounds) - 1), np.diff(self.bounds))


def fingerprints_of(texts: Sequence[str], one_in: int = 8) -> Fingerprints:
    """Return about one fingerprint for each `one_in` letters, which must be a power of two."""
    codes, edges = to_codes("".join(texts)), bounds_of([len(text) for text in texts])
    found = Fingerprints(np.zeros_like(edges), np.empty(len(codes) + 1, np.uint64))
    _roll(codes, edges, np.uint64(one_in - 1 << 52), found)
    return Fingerprints(found.bounds, found.hashes[: found.bounds[-1]].copy())


def containment(text: Hashes, others: Fingerprints) -> Floats:
    """Return the share of one text's fingerprints that each of some other texts holds."""
    own, shares = np.unique(text), np.zeros(len(others.bounds) - 1)
    if len(own) < FEWEST:
        return shares
    places = np.minimum(np.searchsorted(own, others.hashes), len(own) - 1)
    hits = np.flatnonzero(own[places] == others.hashes)
    holders = np.searchsorted(others.bounds, hits, side="right") - 1
    pairs = np.unique(holders * len(own) + places[hits])
    return shares + np.bincount(pairs // len(own), minlength=len(shares)) / len(own)


def near_copies(texts: Fingerprints, share: float = NEAR_COPY) -> tuple[Ints, Ints]:
    """Return the pairs of a later and an earlier text of which one holds this share of the other.

    Each fingerprint is matched with its last few holders only, so a passage that is everywhere
    costs no more than another, and a text with many copies is paired with some of them.
    """
    count = len(texts.bounds) - 1
    bits = np.uint64(count.bit_length())
    # With the text's number in place of the last bits, one plain sort brings the holders together.
    packed = np.sort(texts.hashes >> bits << bits | texts.owners.astype(np.uint64))
    packed = packed[
        np.concatenate([np.ones(min(1, len(packed)), np.bool_), packed[1:] != packed[:-1]])
    ]
    holders = (packed - (packed >> bits << bits)).astype(np.int64)
    later, earlier = neighbours(packed >> bits, 2)
    pairs, shared = np.unique(holders[later] * count + holders[earlier], return_counts=True)
    one, other = np.divmod(pairs, max(1, count))
    sizes = np.bincount(holders, minlength=count)
    near = shared >= np.maximum(FEWEST, share * np.minimum(sizes[one], sizes[other]))
    return one[near], other[near]


def neighbours(keys: Ints | Hashes, reach: int) -> tuple[Ints, Ints]:
    """Return the later and the earlier places of equal sorted keys, up to `reach` apart."""
    earlier = [np.flatnonzero(keys[step:] == keys[:-step]) for step in range(1, reach + 1)]
    later = [places + step for step, places in enumerate(earlier, 1)]
    return np.concatenate(later), np.concatenate(earlier)


@lean_kernel
def _roll(codes: Codes, edges: Ints, mask: np.uint64, out: Fingerprints) -> None:
    at = np.uint64(0)
    for text in range(len(edges) - 1):
        state, filled, own = np.uint64(0), 0, codes[edges[text] : edges[text + 1]]
        for place in range(len(own)):
            code = own[place]
            if code < 0x80:
                shift, step = _ASCII_SHIFTS[code], _ASCII_STEPS[code]
            elif code < 0xC0 or 0x2000 <= code < 0x2070 or 0x3000 <= code < 0x3040:
                continue
            else:
                shift, step = np.uint64(4 if code >= 0x3040 else 2), np.uint64(code) * _MIX
            # Each character pushes the earlier ones up, until they fall out of the 64 bits.
            state = (state << shift) + step
            if filled < 64:
                filled += np.int64(shift).item()
                if filled < 64:
                    continue
            out.hashes[at] = mixed = (state ^ (state >> np.uint64(29))) * _MIX_AGAIN
            at += np.uint64(((mixed & mask) == 0) & (shift > 0))
        out.bounds[text + 1] = at
