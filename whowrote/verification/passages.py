"""Cutting texts into passages, which are the units that verification compares."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from whowrote._native.arrays import AnyInts, Floats

# Longer passages hold nearly every common type, and so tell less by which types they hold.
LONGEST_PASSAGE = 5000
_SHORTEST_PASSAGE = 300
_LONGEST_WORD = 30
_WORD_START = re.compile(r"(?<=\s)\S")


def passage_length(characters: AnyInts | Sequence[int]) -> int:
    """Return the length of passage that suits a reference with texts of these lengths.

    Longer passages are more alike, whoever wrote them. So a case's may be no longer than those
    that the reference can validate.
    """
    return int(np.clip(np.quantile(characters, 0.9), _SHORTEST_PASSAGE, LONGEST_PASSAGE))


def passage_spans(text: str, length: int) -> list[tuple[int, int]]:
    """Return where a text's equal passages of about `length` characters start and end."""
    count = max(1, round(len(text) / length))
    cuts = [word_start(text, len(text) * number // count) for number in range(1, count)]
    return list(pairwise([0, *cuts, len(text)]))


def word_start(text: str, place: int) -> int:
    """Return the start of the next word, or `place` itself in a script without spaces."""
    word = _WORD_START.search(text, place, place + _LONGEST_WORD)
    return word.start() if word else place


def passage_weights(lengths: AnyInts | Floats) -> Floats:
    """Return each passage's share in the mean of a side, along the last axis."""
    roots = np.sqrt(lengths, dtype=np.float64)
    shares: Floats = roots / roots.sum(axis=-1, keepdims=True)
    return shares
