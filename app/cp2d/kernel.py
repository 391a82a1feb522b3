"""How kernels are compiled, and the arrays they pass around.

Kernels release the GIL and never use fastmath: the same sums in the same order give the same
bits on every server, which is what keeps a tie a tie.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Ids = NDArray[np.int32]
Codes = NDArray[np.uint32]
Counts = NDArray[np.uint32]
Hashes = NDArray[np.uint64]
Bytes = NDArray[np.uint8]
Flags = NDArray[np.bool_]
AnyInts = NDArray[np.integer[Any]]

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    return cast(Function, numba.njit(**_OPTIONS)(function))


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip the atomic counting of references."""
    return cast(Function, numba.njit(**_OPTIONS, _nrt=False)(function))


def inline_kernel(function: Function) -> Function:
    """A lean kernel that is always inlined, so that a loop which calls it can be vectorised."""
    return cast(Function, numba.njit(**_OPTIONS, _nrt=False, forceinline=True)(function))


def bounds_of(lengths: AnyInts | list[int]) -> Ints:
    """Where each of some consecutive runs starts, and where the last one ends."""
    bounds = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(np.asarray(lengths, np.int64), out=bounds[1:])
    return bounds
