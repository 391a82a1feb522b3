"""Fingerprints of passages, by which copies are found whatever their layout and punctuation.

A rolling hash runs over each 32 letters and digits (16 ideographs), and one value in so many is
kept. Which are kept depends on the passage alone, so two copies keep the same ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Codes, Flags, Floats, Hashes, Ints, bounds_of
from whowrote._native.kernel import inline_kernel, lean_kernel
from whowrote.text.streams import to_codes
from whowrote.text.variants import levelled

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
    """Return about one fingerprint for each `one_in` letters."""
    codes, edges = to_codes("".join(texts)), bounds_of([len(text) for text in texts])
    found = Fingerprints(np.zeros_like(edges), np.empty(len(codes) + 1, np.uint64))
    _roll(codes, edges, np.uint64((2**64 - 1) // one_in), found)
    return Fingerprints(found.bounds, found.hashes[: found.bounds[-1]].copy())


def content_keys(texts: Sequence[str]) -> Hashes:
    """Return a number for each text that depends on its letters and digits alone."""
    codes = [to_codes(levelled(text)) for text in texts]
    return np.array([_key(own) for own in codes], np.uint64)


@lean_kernel
def _key(codes: Codes) -> np.uint64:
    state = np.uint64(0)
    for code in codes:
        shift, step = _shift_and_step(code)
        state = (state ^ step) * _MIX_AGAIN if shift else state
    return state


def _distinct(hashes: Hashes) -> Hashes:
    """Return the values in rising order, each once. `np.unique` hashes them, which is slower."""
    ordered = np.sort(hashes)
    return np.append(ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]])


def containment(text: Hashes, others: Fingerprints) -> Floats:
    """Return the share of one text's fingerprints that each of some other texts holds."""
    own, shares = _distinct(text), np.zeros(len(others.bounds) - 1)
    if len(own) < FEWEST:
        return shares
    sieve = np.zeros(max(1 << 14, 1 << (8 * len(own)).bit_length()), np.bool_)
    _count_held(own, others, sieve, np.full(len(own), -1, np.int64), shares)
    return shares / len(own)


@lean_kernel
def _count_held(own: Hashes, others: Fingerprints, sieve: Flags, last: Ints, held: Floats) -> None:
    """`own` is sorted. The sieve spares nearly all the others' fingerprints a search."""
    mask = np.uint64(len(sieve) - 1)
    for value in own:
        sieve[value & mask] = True
    for text in range(len(held)):
        for value in others.hashes[others.bounds[text] : others.bounds[text + 1]]:
            if sieve[value & mask]:
                low, high = 0, len(own) - 1
                while low < high:
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if own[middle] < value else (low, middle)
                if own[low] == value and last[low] != text:
                    last[low] = text
                    held[text] += 1


def near_copies(texts: Fingerprints, share: float = NEAR_COPY) -> tuple[Ints, Ints]:
    """Return the pairs of a later and an earlier text of which one holds this share of the other.

    Each fingerprint is matched with its last few holders only, so a passage that is everywhere
    costs no more than another, and a text with many copies is paired with some of them.
    """
    count = len(texts.bounds) - 1
    # With the text's number in place of the last bits, one plain sort brings the holders together.
    last_bits, packed = np.uint64((1 << count.bit_length()) - 1), np.empty_like(texts.hashes)
    _pack(texts, last_bits, packed)
    packed.sort()
    sizes, links = np.zeros(count, np.int64), np.empty(2 * len(packed), np.int64)
    pairs, shared = np.unique(links[: _link(packed, last_bits, sizes, links)], return_counts=True)
    one, other = np.divmod(pairs, max(1, count))
    near = shared >= np.maximum(FEWEST, share * np.minimum(sizes[one], sizes[other]))
    return one[near], other[near]


@lean_kernel
def _pack(texts: Fingerprints, last_bits: np.uint64, packed: Hashes) -> None:
    for text in range(len(texts.bounds) - 1):
        for place in range(texts.bounds[text], texts.bounds[text + 1]):
            packed[place] = texts.hashes[place] & ~last_bits | np.uint64(text)


@lean_kernel
def _link(packed: Hashes, last_bits: np.uint64, sizes: Ints, links: Ints) -> int:
    """Count each text's distinct fingerprints, and link it to the last two holders of each."""
    at, last, last_but_one = 0, -1, -1
    for place in range(len(packed)):
        if place == 0 or packed[place] ^ packed[place - 1] > last_bits:
            last = last_but_one = -1
        holder = np.int64(packed[place] & last_bits).item()
        if holder != last:
            sizes[holder] += 1
            for earlier in (last, last_but_one):
                if earlier >= 0:
                    links[at] = holder * len(sizes) + earlier
                    at += 1
            last, last_but_one = holder, last
    return at


@inline_kernel
def _shift_and_step(code: int) -> tuple[np.uint64, np.uint64]:
    """Each letter pushes the earlier ones up, until they fall out of the 64 bits."""
    if code < 0x80:
        return _ASCII_SHIFTS[code], _ASCII_STEPS[code]
    if code < 0xC0 or 0x2000 <= code < 0x2070 or 0x3000 <= code < 0x3040:
        return np.uint64(0), np.uint64(0)
    return np.uint64(4 if code >= 0x3040 else 2), np.uint64(code) * _MIX


@lean_kernel
def _roll(codes: Codes, edges: Ints, limit: np.uint64, out: Fingerprints) -> None:
    at = np.uint64(0)
    for text in range(len(edges) - 1):
        state, filled, own = np.uint64(0), np.uint64(0), codes[edges[text] : edges[text + 1]]
        while len(own) and filled + _shift_and_step(own[0])[0] < 64:
            shift, step = _shift_and_step(own[0])
            state, filled, own = (state << shift) + step, filled + shift, own[1:]
        for place in range(len(own)):
            shift, step = _shift_and_step(own[place])
            out.hashes[at] = state = (state << shift) + step
            at += np.uint64((state <= limit) & (shift > 0))
        out.bounds[text + 1] = at
    # The kept ones all begin with zeros, and their last bits know only the last letters.
    for kept in range(at):
        out.hashes[kept] = (out.hashes[kept] ^ (out.hashes[kept] >> np.uint64(29))) * _MIX_AGAIN
