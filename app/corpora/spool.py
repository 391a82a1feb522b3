"""Bytes that wait in a nameless temporary file, so that they take no memory."""

import threading
import weakref
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile

_IN_MEMORY_BYTES = 4 << 20


class Spool:
    """Append bytes, and read them back from any thread. The file goes with the object."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._edges = [0]
        self._turn = threading.Lock()
        weakref.finalize(self, self._file.close)

    def append(self, block: bytes) -> None:
        """Add a block at the end."""
        with self._turn:
            self._file.seek(self._edges[-1])
            self._file.write(block)
            self._edges.append(self._edges[-1] + len(block))

    def read(self, start: int, end: int) -> bytes:
        """Return the bytes between two offsets."""
        with self._turn:
            self._file.seek(start)
            return self._file.read(end - start)

    def blocks(self) -> Iterator[bytes]:
        """Yield the blocks as they were appended."""
        return map(self.read, self._edges[:-1], self._edges[1:], strict=True)
