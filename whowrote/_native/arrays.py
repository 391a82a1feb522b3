"""The types of the arrays that kernels pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Ids = NDArray[np.int32]
Codes = NDArray[np.uint32]
Counts = NDArray[np.uint32]
Hashes = NDArray[np.uint64]
Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Table = NDArray[np.floating[Any]]  # of either precision
AnyInts = NDArray[np.integer[Any]]

NO_HASHES: Hashes = np.zeros(0, np.uint64)


def bounds_of(lengths: AnyInts | Flags | list[int]) -> Ints:
    """Return where each of some consecutive runs starts, and where the last one ends."""
    bounds = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(np.asarray(lengths, np.int64), out=bounds[1:])
    return bounds


def by_first_use(labels: AnyInts) -> Ints:
    """Number labels from 0 as they first occur, so that their own values no longer matter."""
    _, firsts, numbers = np.unique(labels, return_index=True, return_inverse=True)
    ranks: Ints = np.argsort(np.argsort(firsts))[numbers]
    return ranks
