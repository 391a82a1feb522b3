"""Numba's cache of compiled kernels, made safe across upgrades and quicker to load.

It leans on Numba's internals, which is why pyproject.toml allows one minor version of it.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys


class KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        # A compiled kernel holds those that it calls, but Numba watches only its own file.
        packages = Path(__file__).parent, Path(function.__code__.co_filename).parent
        stamp = tuple(map(_digest_of_kernels, packages))
        self._cache_file = IndexDataCacheFile(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: object, context: object) -> object:
        """Numba would first import all that its compiler needs, and SciPy: a fifth of a start."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


@cache
def _digest_of_kernels(package: Path) -> str:
    sources = (file.read_bytes() for file in sorted(package.glob("*.py")))
    compiled = (source for source in sources if b"kernel\n" in source or b"numba" in source)
    return hashlib.sha256(b"".join(compiled)).hexdigest()
