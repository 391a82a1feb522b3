"""The bytes of one file: a head to look at, and the rest to be read once."""

import weakref
from collections.abc import Callable, Iterator
from tempfile import SpooledTemporaryFile
from typing import IO

from whowrote.io.place import Place

HEAD_BYTES = 1 << 16
BLOCK_BYTES = 1 << 20
SPOOL_BYTES = 1 << 24


class Blob(Place):
    """`read(n)` gives n bytes unless the file ends. `stream` is the same file, if it can seek."""

    def __init__(
        self,
        read: Callable[[int], bytes],
        place: Place,
        *,
        filename: str | None = None,
        content_type: str | None = None,
        stream: IO[bytes] | None = None,
    ) -> None:
        super().__init__(place.origin, place.context)
        self.filename = filename
        media_type, *parameters = (content_type or "").lower().split(";")
        settings = {key.strip(): value for key, _, value in (p.partition("=") for p in parameters)}
        self.media_type = media_type.strip()
        self.charset = settings.get("charset", "").strip(" \t\"'") or None
        self.head = read(HEAD_BYTES)
        self.is_whole = len(self.head) < HEAD_BYTES
        self._read = read
        self._stream = stream

    def extend_head(self) -> None:
        wanted = len(self.head)
        more = self._read(wanted)
        self.head += more
        self.is_whole = len(more) < wanted

    def blocks(self) -> Iterator[bytes]:
        for start in range(0, len(self.head), BLOCK_BYTES):
            yield self.head[start : start + BLOCK_BYTES]
        while not self.is_whole and (block := self._read(BLOCK_BYTES)):
            yield block

    def read_all(self, limit: int) -> bytes | None:
        """None if the file is longer than `limit`."""
        blocks = []
        for block in self.blocks():
            limit -= len(block)
            if limit < 0:
                return None
            blocks.append(block)
        return b"".join(blocks)

    def seekable(self) -> IO[bytes]:
        """The whole file from its start. What was packed goes to a temporary file with no name."""
        if self._stream is None:
            self._stream = copy = SpooledTemporaryFile(SPOOL_BYTES)  # noqa: SIM115
            weakref.finalize(self, copy.close)
            for block in self.blocks():
                copy.write(block)
        self._stream.seek(0)
        return self._stream
