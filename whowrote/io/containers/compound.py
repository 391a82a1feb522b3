"""Microsoft's compound files, which hold .doc, .xls and .msg documents as named streams."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager

import olefile

from whowrote.io.blob import Blob

_KIND = "Office (.doc, .xls or .msg)"
_FORMAT_BY_STREAM = {
    "WordDocument": "doc",
    "Workbook": "xls",
    "Book": "xls",
    "__properties_version1.0": "msg",
}
_SECTOR_SHIFTS = (b"\x09\0\x06\0", b"\x0c\0\x06\0")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class Compound:
    """The streams of one file. None may be longer than the file, as one in a loop could be."""

    def __init__(self, ole: olefile.OleFileIO, size: int) -> None:
        self._ole, self._size = ole, size

    def has(self, name: str) -> bool:
        return bool(self._ole.exists(name))

    def read(self, name: str) -> bytes:
        """A stream, or nothing if there is none."""
        if not self.has(name):
            return b""
        if max(self._ole.get_size(name), self._ole.root.size) > self._size:
            raise ValueError(name)
        data = bytes(self._ole.openstream(name).read())
        if len(data) < self._ole.get_size(name):
            raise ValueError(name)
        return data


@contextmanager
def open_compound(blob: Blob, kind: str) -> Iterator[Compound]:
    """Opens the file. Whatever fails inside the block is reported as damage."""
    stream = blob.seekable()
    with blob.damaged_as(kind):
        size = stream.seek(0, 2)
        # olefile believes the header's sector size, and its counts of table sectors.
        shifts, main, mini, more = struct.unpack_from("<4s10xI16xI4xI", blob.head, 30)
        if shifts not in _SECTOR_SHIFTS or max(main, more, mini // 8) > size // (1 << 16) + 8:
            raise blob.damaged(kind)
        stream.seek(0)
        yield Compound(olefile.OleFileIO(stream), size)


def compound_format(blob: Blob) -> str:
    """`doc`, `xls` or `msg`."""
    if _ENCRYPTED in blob.head:
        raise blob.encrypted()
    with open_compound(blob, _KIND) as file:
        if file.has("EncryptedPackage"):
            raise blob.encrypted()
        for stream, form in _FORMAT_BY_STREAM.items():
            if file.has(stream):
                return form
    raise blob.unsupported(
        "is an old Office file of a kind that is not read, such as .ppt. Save its text as .docx."
    )
