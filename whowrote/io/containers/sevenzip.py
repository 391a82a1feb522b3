"""7z archives, unpacked with the standard library's codecs and within the request's budget.

py7zr, the usual library, is LGPL and builds whatever list of files a header states.
"""

import bz2
import lzma
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from whowrote.io.blob import BLOCK_BYTES, SPOOL_BYTES, Blob
from whowrote.io.containers.archives import Member, expect_entries, skip_link, unpacked
from whowrote.io.paths import is_junk
from whowrote.io.place import Place

# The ids of a header's properties.
_END, _HEADER, _MAIN_STREAMS, _FILES, _PACK, _UNPACK, _SUBSTREAMS = 0, 1, 4, 5, 6, 7, 8
_SIZE, _CRC, _FOLDER, _UNPACK_SIZE, _STREAM_COUNT = 9, 10, 11, 12, 13
_EMPTY_STREAM, _NAMES, _ATTRIBUTES, _ENCODED_HEADER = 14, 17, 21, 23

_COPY, _DELTA, _LZMA, _LZMA2, _DEFLATE, _BZIP2 = "00", "03", "030101", "21", "040108", "040202"
_AES = "06f10701"
_BRANCH_FILTERS = {"03030103": lzma.FILTER_X86, "03030501": lzma.FILTER_ARM}
_START = 32
_MOST_HEADER_BYTES = 1 << 27
_UNUSUAL = "is packed by an unusual method. Make the 7z with the standard one, LZMA2."


@dataclass
class _Folder:
    """A run of files that are packed as one stream."""

    coders: list[tuple[str, bytes]]
    last_coder: int = 0
    offset: int = 0
    packed: int = 0
    size: int = 0
    crc: int | None = None
    files: list[tuple[int, int | None]] = field(default_factory=list)  # size and checksum


@contextmanager
def seven_zip_members(blob: Blob) -> Iterator[list[Member]]:
    """The files, which wait in one temporary file, since a solid archive unpacks only in order."""
    stream = blob.seekable()
    with SpooledTemporaryFile(SPOOL_BYTES) as spool:
        with blob.damaged_as("7z"):
            folders, entries = _header(stream, blob).contents()
            blob.count_files(sum(not is_junk(path) for path, _ in entries))
            blob.count_unpacked(sum(folder.size for folder in folders))
            for folder in folders:
                spool.writelines(_unpacked(stream, folder, blob))
            members, offset = [], 0
            files = (file for folder in folders for file in folder.files)
            for (path, is_link), (size, crc) in zip(entries, files, strict=True):
                if is_link:
                    skip_link(blob, path)
                elif not is_junk(path):
                    opener = partial(_open, spool, offset, size, crc, blob, path)
                    members.append(Member(path, opener))
                offset += size
        yield members


def _open(spool: IO[bytes], at: int, left: int, crc: int | None, archive: Place, path: str) -> Blob:
    checksum = 0

    def read(size: int) -> bytes:
        nonlocal at, left, checksum
        spool.seek(at)
        data = spool.read(min(size, left))
        at, left, checksum = at + len(data), left - len(data), zlib.crc32(data, checksum)
        _require(left > 0 or crc in (None, checksum))
        return data

    return unpacked(archive.at(path), "7z", read, path)


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError


def _header(stream: IO[bytes], place: Place) -> _Header:
    offset, size, crc = struct.unpack("<QQI", stream.read(_START)[12:])
    _require(size <= _MOST_HEADER_BYTES and _START + offset + size <= stream.seek(0, 2))
    stream.seek(_START + offset)
    data = stream.read(size)
    _require(zlib.crc32(data) == crc)
    if data[:1] == bytes([_ENCODED_HEADER]):
        [folder] = _Header(data, place).streams()
        if folder.size > _MOST_HEADER_BYTES:
            raise place.too_large("has an oversized header.", "unpacked_too_large")
        data = b"".join(_unpacked(stream, folder, place))
        _require(folder.crc in (None, zlib.crc32(data)))
    _require(data[:1] in (b"", bytes([_HEADER])))
    return _Header(data or bytes([_HEADER, _END]), place)


class _Header:
    """Reads a header's properties in the order in which 7zFormat.txt gives them."""

    def __init__(self, data: bytes, place: Place) -> None:
        self._data, self._at, self._place = data, 1, place

    def contents(self) -> tuple[list[_Folder], list[tuple[str, bool]]]:
        """The folders; and for each file with bytes in them, its path and whether it is a link."""
        folders = self.streams() if self._accept(_MAIN_STREAMS) else []
        if not self._accept(_FILES):
            return folders, []
        count = self._count()
        empty, paths, links = [False] * count, [""] * count, [False] * count
        while kind := self._number():
            end = self._number() + self._at
            if kind == _EMPTY_STREAM:
                empty = self._bits(count)
            elif kind == _NAMES:
                paths = self._data[self._at + 1 : end].decode("utf-16-le").split("\0", count)[:-1]
            elif kind == _ATTRIBUTES:
                links = [(each or 0) >> 28 == 0o12 for each in self._integers(count, skip=1)]
            self._at = end
        entries = zip(paths, links, empty, strict=True)
        return folders, [(path, is_link) for path, is_link, is_empty in entries if not is_empty]

    def streams(self) -> list[_Folder]:
        if not self._accept(_PACK):
            return []
        offset, count = _START + self._number(), self._count()
        _require(self._accept(_SIZE))
        sizes = [self._number() for _ in range(count)]
        if self._accept(_CRC):
            self._integers(count)
        _require(self._take(3) == bytes([_END, _UNPACK, _FOLDER]))
        count = self._count()
        _require(self._accept(0))
        folders = [self._folder() for _ in range(count)]
        _require(self._accept(_UNPACK_SIZE))
        for folder, packed in zip(folders, sizes, strict=True):
            folder.size = [self._number() for _ in folder.coders][folder.last_coder]
            folder.offset, folder.packed = offset, packed
            offset += packed
        crcs = self._integers(count) if self._accept(_CRC) else [None] * count
        for folder, crc in zip(folders, crcs, strict=True):
            folder.crc, folder.files = crc, [(folder.size, crc)]
        _require(self._accept(_END))
        if self._accept(_SUBSTREAMS):
            self._substreams(folders)
        _require(self._accept(_END))
        return folders

    def _folder(self) -> _Folder:
        coders = []
        for _ in range(min(self._number(), 5)):
            flags = self._take(1)[0]
            method = self._take(flags & 0x0F).hex()
            if flags & 0x10:  # It has several inputs, as BCJ2 has.
                raise self._place.unsupported(_UNUSUAL)
            coders.append((method, self._take(self._number()) if flags & 0x20 else b""))
        feeds = {self._number(): self._number() for _ in coders[1:]}
        [last] = set(range(len(coders))) - set(feeds.values())
        order = [last]
        while order[-1] in feeds and len(order) < len(coders):
            order.append(feeds[order[-1]])
        return _Folder([coders[index] for index in order], last)

    def _substreams(self, folders: list[_Folder]) -> None:
        has_counts = self._accept(_STREAM_COUNT)
        counts = [self._count() if has_counts else 1 for _ in folders]
        expect_entries(self._place, sum(counts))
        self._accept(_SIZE)
        sizes = [[self._number() for _ in range(count - 1)] for count in counts]
        known = [count == 1 and f.crc is not None for f, count in zip(folders, counts, strict=True)]
        unknown = sum(counts) - sum(known)
        crcs = iter(self._integers(unknown) if self._accept(_CRC) else [None] * unknown)
        for folder, count, first, is_known in zip(folders, counts, sizes, known, strict=True):
            _require(sum(first) <= folder.size and (count > 0 or not folder.size))
            if not is_known:
                whole = [*first, folder.size - sum(first)][:count]
                folder.files = [(size, next(crcs)) for size in whole]
        _require(self._accept(_END))

    def _take(self, size: int) -> bytes:
        self._at += size
        _require(self._at <= len(self._data))
        return self._data[self._at - size : self._at]

    def _accept(self, kind: int) -> bool:
        found = self._data[self._at : self._at + 1] == bytes([kind])
        self._at += found
        return found

    def _number(self) -> int:
        """The first byte's leading ones count the bytes that follow, and its rest is the top."""
        first = self._take(1)[0]
        if first < 0x80:
            return first
        more = 8 - (first ^ 0xFF).bit_length()
        return int.from_bytes(self._take(more), "little") | (first & (0x7F >> more)) << 8 * more

    def _count(self) -> int:
        count = self._number()
        expect_entries(self._place, count)
        _require(count <= len(self._data))
        return count

    def _bits(self, count: int) -> list[bool]:
        data = self._take((count + 7) // 8)
        return [bool(data[index >> 3] & 0x80 >> (index & 7)) for index in range(count)]

    def _integers(self, count: int, skip: int = 0) -> list[int | None]:
        defined = [True] * count if self._take(1)[0] else self._bits(count)
        self._take(skip)
        values = iter(struct.unpack(f"<{sum(defined)}I", self._take(4 * sum(defined))))
        return [next(values) if is_defined else None for is_defined in defined]


def _unpacked(stream: IO[bytes], folder: _Folder, place: Place) -> Iterator[bytes]:
    codec, left, unread = _codec(folder, place), folder.size, folder.packed
    stream.seek(folder.offset)
    while left:
        data, is_fed = b"", codec is None or codec.needs_input
        if is_fed:
            data = stream.read(min(unread, BLOCK_BYTES))
            unread -= len(data)
        block = data[:left] if codec is None else codec.decompress(data, min(left, BLOCK_BYTES))
        # A decompressor may learn only now that it has used up its input.
        _require(bool(block or data) or not is_fed)
        left -= len(block)
        yield block


class _Inflater:
    """zlib's decompressor with the face of lzma's."""

    def __init__(self) -> None:
        self._zlib = zlib.decompressobj(-15)

    @property
    def needs_input(self) -> bool:
        return not self._zlib.unconsumed_tail

    def decompress(self, data: bytes, size: int) -> bytes:
        return self._zlib.decompress(self._zlib.unconsumed_tail + data, size)


def _codec(folder: _Folder, place: Place) -> Any:
    methods = [method for method, _ in folder.coders]
    if _AES in methods:
        raise place.encrypted()
    if methods == [_COPY]:
        return None
    if methods in ([_DEFLATE], [_BZIP2]):
        return _Inflater() if methods == [_DEFLATE] else bz2.BZ2Decompressor()
    if methods[-1] not in (_LZMA, _LZMA2):
        raise place.unsupported(_UNUSUAL)
    # A dictionary need be no larger than what it unpacks, whatever the header says.
    window = min(max(folder.size, 1 << 12), 1 << 30)
    filters: list[dict[str, int]] = []
    for method, settings in folder.coders:
        if method == _LZMA2:
            stated = (2 | settings[0] & 1) << (settings[0] // 2 + 11)
            filters.append({"id": lzma.FILTER_LZMA2, "dict_size": min(window, stated)})
        elif method == _LZMA:
            bits, stated = struct.unpack("<BI", settings)
            model = {"lc": bits % 9, "lp": bits // 9 % 5, "pb": bits // 45}
            filters.append({"id": lzma.FILTER_LZMA1, "dict_size": min(window, stated), **model})
        elif method == _DELTA:
            filters.append({"id": lzma.FILTER_DELTA, "dist": settings[0] + 1})
        elif method in _BRANCH_FILTERS:
            filters.append({"id": _BRANCH_FILTERS[method]})
        else:
            raise place.unsupported(_UNUSUAL)
    return lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=filters)
