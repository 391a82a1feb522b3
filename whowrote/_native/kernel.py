"""The decorators that compile kernels with numba.

Kernels release the GIL and never use fastmath: the same sums in the same order give the same
bits on every server, which is what keeps a tie a tie.
"""

from collections.abc import Callable
from typing import Any, cast

import numba

from whowrote._native.kernel_cache import cached

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a function on its first call, and keep the machine code on disk."""
    return _compiled(function)


def lean_kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a kernel that neither makes nor returns an array, and so counts no references."""
    return _compiled(function, _nrt=False)


def inline_kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile a lean kernel that is always inlined, so that a loop which calls it vectorises."""
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled[Function: Callable[..., Any]](function: Function, **options: bool) -> Function:
    return cast(Function, cached(numba.njit(**_OPTIONS, **options)(function)))
