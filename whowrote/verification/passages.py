"""How long verification's passages are, and what each weighs."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import AnyInts, Floats
from whowrote.text.passages import PASSAGE

_SHORTEST_PASSAGE = 300
_COVERED = 0.9  # of the reference's texts


def passage_length(characters: AnyInts | Sequence[int]) -> int:
    """Return the length of passage that suits a reference with texts of these lengths.

    Longer passages are more alike, whoever wrote them. So a case's may be no longer than those
    that the reference can validate.
    """
    return int(np.clip(np.quantile(characters, _COVERED), _SHORTEST_PASSAGE, PASSAGE))


def passage_weights(lengths: AnyInts | Floats, shares: Floats | float = 1.0) -> Floats:
    """Return each passage's weight in the mean of a side, along the last axis."""
    roots = np.sqrt(lengths, dtype=np.float64) * shares
    weights: Floats = roots / roots.sum(axis=-1, keepdims=True)
    return weights
