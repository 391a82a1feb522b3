"""Keeping compiled kernels on disk, and loading them quickly.

numba is told the folders through its documented setting NUMBA_CACHE_LOCATOR_CLASSES.
"""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import numba

from whowrote._native.kernel_folders import folder_for

# The releases of numba with which `_load_without_compiler` has been tried. Others load more slowly.
_QUICK_RELEASES = ((0, 63), (0, 68))


def cached(dispatcher: Any) -> Any:
    """Give a numba function a cache on disk. Where nothing can be written, it goes without."""
    others = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        # Under NUMBA_DISABLE_JIT the dispatcher is the plain function.
        with suppress(RuntimeError, AttributeError):
            dispatcher.enable_caching()
            if _QUICK_RELEASES[0] <= numba.version_info.short <= _QUICK_RELEASES[1]:
                _load_without_compiler(dispatcher._cache)
            _compile_if_damaged(dispatcher._cache)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = others
    return dispatcher


class Locator:
    """Tells numba the folder for one kernel. The methods are those that numba calls."""

    def __init__(self, folder: Path, file: str, line: int) -> None:
        self._folder, self._line = folder, line
        self._py_file = file  # numba names it when it warns that a kernel cannot be cached

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> Self | None:
        folder = folder_for(Path(file))
        return cls(folder, file, function.__code__.co_firstlineno) if folder else None

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._line)


def _load_without_compiler(cache: Any) -> None:
    """Spare a start the imports of numba's compiler, SciPy among them: a fifth of its time.

    numba makes them before it looks in its cache, though only a miss needs them. This goes round
    that by numba's internals, so on any surprise it leaves the loading to numba.
    """
    load_as_numba_does = cache.load_overload

    def load(signature: object, context: object) -> object:
        try:
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            return cache._load_overload(signature, context)
        except Exception:
            return load_as_numba_does(signature, context)

    cache.load_overload = load


def _compile_if_damaged(cache: Any) -> None:
    """Take a file that cannot be read, as a power cut can leave, for a kernel not yet compiled."""
    load_or_raise = cache.load_overload

    def load(signature: object, context: object) -> object:
        try:
            return load_or_raise(signature, context)
        except Exception:  # unpickling may raise anything
            try:
                cache.flush()  # an empty index, or saving would trip over the damaged one
            except OSError:
                cache.disable()
            return None

    cache.load_overload = load
