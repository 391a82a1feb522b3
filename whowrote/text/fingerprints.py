"""Fingerprints of passages, by which copies are found whatever their layout and punctuation.

A rolling hash runs over each 32 letters and digits (16 ideographs), and one value in so many is
kept: those under a limit. So two copies keep the same ones, and a sparser choice is part of a
denser one. Only a fingerprint's upper bits depend on the whole passage.

Index files hold fingerprints. If you change them, raise `FINGERPRINT_VERSION`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import NO_HASHES, Codes, Hashes, Ints, bounds_of
from whowrote._native.kernel import inline_kernel, lean_kernel
from whowrote.text.streams import to_codes
from whowrote.text.variants import levelled

FINGERPRINT_VERSION = 1
# One fingerprint is kept for so many letters, or for more in a large corpus.
DENSEST = 8
_MIX, _MIX_AGAIN = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93)
# By table, since a branch on each character would often be guessed wrongly.
_ASCII_STEPS = np.array([c | 0x20 if chr(c).isalnum() else 0 for c in range(128)], np.uint64) * _MIX
_ASCII_SHIFTS = np.array([2 if chr(c).isalnum() else 0 for c in range(128)], np.uint64)


class Fingerprints(NamedTuple):
    """Text i has `hashes[bounds[i]:bounds[i + 1]]`, in the order of its passages."""

    bounds: Ints
    hashes: Hashes

    @classmethod
    def joined(cls, parts: Sequence[Fingerprints]) -> Fingerprints:
        """Return the fingerprints of the parts' texts, one after another."""
        sizes = np.concatenate([np.zeros(0, np.int64), *(np.diff(part.bounds) for part in parts)])
        return cls(
            bounds_of(sizes),
            np.concatenate([NO_HASHES, *(part.hashes for part in parts)]),
        )


def greatest_kept(one_in: int) -> np.uint64:
    """Return the limit under which one value in so many lies."""
    return np.uint64((2**64 - 1) // one_in)


def fingerprints_of(texts: Sequence[str], one_in: int = DENSEST) -> Fingerprints:
    """Return about one fingerprint for each `one_in` letters."""
    codes, edges = to_codes("".join(texts)), bounds_of([len(text) for text in texts])
    found = Fingerprints(np.zeros_like(edges), np.empty(len(codes) + 1, np.uint64))
    _roll(codes, edges, greatest_kept(one_in), found)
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
