"""Zip, tar and compressed files, unpacked as streams within the request's budget."""

import bz2
import gzip
import lzma
import re
import struct
import tarfile
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from compression import zstd
from functools import cached_property, partial
from itertools import islice
from typing import IO, Any, NamedTuple, cast

from whowrote.io.blob import BLOCK_BYTES, Blob
from whowrote.io.encodings import charsets
from whowrote.io.paths import is_junk
from whowrote.io.place import Place

_DECOMPRESSORS: dict[str, Callable[[IO[bytes]], Any]] = {
    "gzip": gzip.open,
    "xz": lzma.open,
    "bzip2": bz2.open,
    # Reddit's dumps are made with the longest window.
    "zstd": partial(zstd.open, options={zstd.DecompressionParameter.window_log_max: 31}),
}
_COMPRESSED_ENDING = re.compile(r"\.(gz|xz|bz2|zst)\Z", re.IGNORECASE)
_ZIP_ENTRY = b"PK\x01\x02"
# A document's parts are no files, and are never so many.
_FEW_ENTRIES = 10_000
_TAR_HEADER = struct.Struct("100s24x12s20xc188x155s")
_UTF8_NAME, _ENCRYPTED = 0x800, 0x1
_UNICODE_PATH_FIELD = 0x7075


class Member(NamedTuple):
    """A file in an archive, not yet opened."""

    path: str
    open: Callable[[], Blob]


def expect_entries(archive: Place, count: int) -> None:
    """Folders and junk have entries too, which take memory before they can be skipped."""
    archive.expect_files(count // 3 - 100)


def skip_link(archive: Place, path: str) -> None:
    """Warns of a member that is no ordinary file."""
    detail = f"{archive}, {path} is a link or a special file, and was skipped."
    archive.warn("file_skipped", detail)


def unpacked(place: Place, kind: str, read: Callable[[int], bytes], filename: str | None) -> Blob:
    """A packed file, whose failures to read are reported as damage."""

    def checked(size: int) -> bytes:
        with place.damaged_as(kind):
            return read(size)

    return Blob(checked, place, filename=filename)


def decompressed(blob: Blob, kind: str) -> Blob:
    """Open a compressed file's content, which counts against the limit as it is read."""
    stream = _DECOMPRESSORS[kind](blob.seekable())

    def read(size: int) -> bytes:
        data: bytes = stream.read(size)
        blob.count_unpacked(len(data))
        return data

    inner = unpacked(blob, kind, read, blob.filename and _COMPRESSED_ENDING.sub("", blob.filename))
    inner.media_type, inner.charset = blob.media_type, blob.charset
    return inner


class Zip:
    """A folder of members, or the parts of a document. Its entries are counted before it opens.

    `kind` is what errors call the file, if it lacks a part.
    """

    def __init__(self, blob: Blob, kind: str = "zip") -> None:
        self.blob, self._kind = blob, kind
        stream = blob.seekable()
        with blob.damaged_as("zip"):
            blocks = iter(partial(stream.read, BLOCK_BYTES), b"")
            entries = sum(block.count(_ZIP_ENTRY) for block in blocks)
            expect_entries(blob, entries)
            if entries > max(blob.context.files_left, _FEW_ENTRIES):
                blob.expect_files(_count_zip_files(stream))
            self.file = zipfile.ZipFile(stream)

    def members(self) -> list[Member]:
        """List the files, without folders and junk."""
        entries = [entry for entry in self.file.infolist() if _is_a_file(entry.filename)]
        self.blob.count_files(len(entries))
        # zipfile never gives more than an entry's stated size, so the statements can be trusted.
        self.blob.count_unpacked(sum(entry.file_size for entry in entries))
        members = []
        for entry, path in zip(entries, _zip_paths(entries, self.blob), strict=True):
            if (entry.external_attr >> 16) & 0o170000 == 0o120000:
                skip_link(self.blob, path)
            else:
                members.append(Member(path, partial(self._open, entry, path)))
        return members

    def has(self, path: str) -> bool:
        return unicodedata.normalize("NFC", path) in self._parts

    def part(self, path: str) -> Blob:
        """One part of a document, which must be there."""
        if not self.has(path):
            raise self.blob.damaged(self._kind)
        return self.open_part(self._parts[unicodedata.normalize("NFC", path)])

    def open_part(self, entry: zipfile.ZipInfo) -> Blob:
        self.blob.count_unpacked(entry.file_size)
        return self._open(entry, entry.filename)

    @cached_property
    def _parts(self) -> dict[str, zipfile.ZipInfo]:
        """A document's parts by their true names, which are always UTF-8."""
        named = ((_name_bytes(each).decode(errors="replace"), each) for each in self.file.filelist)
        return {unicodedata.normalize("NFC", name): entry for name, entry in named}

    def _open(self, entry: zipfile.ZipInfo, path: str) -> Blob:
        place = self.blob.at(path)
        if entry.flag_bits & _ENCRYPTED:
            raise place.encrypted()
        # zipfile unpacks the other methods with no bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise place.unsupported(
                "is packed by an unusual method. Make the zip with the standard one, Deflate."
            )
        with place.damaged_as("zip"):
            return unpacked(place, "zip", self.file.open(entry).read, path)


def _is_a_file(path: str) -> bool:
    return not path.endswith(("/", "\\")) and not is_junk(path)


def _count_zip_files(stream: IO[bytes]) -> int:
    """The files in the central directory, counted many times faster than zipfile lists them."""
    size = stream.seek(0, 2)
    stream.seek(max(0, size - (1 << 17)))
    tail = stream.read()
    end = tail.rfind(b"PK\x05\x06")
    (length,) = struct.unpack_from("<I", tail, end + 12)
    if tail[end - 76 : end - 72] == b"PK\x06\x06":  # Zip64's record, and its locator.
        end -= 76
        (length,) = struct.unpack_from("<Q", tail, end + 40)
    stream.seek(size - len(tail) + end - length)
    directory, at, count = stream.read(length), 0, 0
    while directory.startswith(_ZIP_ENTRY, at):
        name, extra, comment = struct.unpack_from("<HHH", directory, at + 28)
        count += _is_a_file(directory[at + 46 : at + 46 + name].decode("latin-1"))
        at += 46 + name + extra + comment
    return count


def _zip_paths(entries: list[zipfile.ZipInfo], blob: Blob) -> list[str]:
    """Only some zips mark their names as UTF-8: macOS omits the mark, Windows uses a DOS page."""
    names = [_name_bytes(entry) for entry in entries]
    legacy = [name for name in names if not charsets.is_utf8(name)]
    if not legacy:
        return [name.decode() for name in names]
    from whowrote.io.encodings.guessing import guess_name_codec

    given = blob.options.encoding and charsets.codec_named(blob.options.encoding, blob.origin)
    given = None if not given or given.startswith("utf") else given
    codec = guess_name_codec(legacy, given)
    if codec != given:
        blob.warn(
            "encoding_guessed",
            f"{blob}: the file names are not UTF-8 and were read as {codec}. Check the authors.",
        )
    return [name.decode("utf-8" if charsets.is_utf8(name) else codec, "replace") for name in names]


def _name_bytes(entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & _UTF8_NAME:
        return entry.filename.encode()
    stored, extra, at = entry.orig_filename.encode("cp437"), entry.extra, 0
    while at + 4 <= len(extra):
        kind, size = struct.unpack_from("<HH", extra, at)
        if kind == _UNICODE_PATH_FIELD and size > 5:
            return extra[at + 9 : at + 4 + size]
        at += 4 + size
    return stored


class _TarStream:
    """tarfile reads a header of any stated size in one piece, unless it is stopped."""

    def __init__(self, stream: IO[bytes], place: Place) -> None:
        self._stream, self._place = stream, place
        self.seek, self.tell, self.seekable = stream.seek, stream.tell, stream.seekable
        self.listing = True

    def read(self, size: int) -> bytes:
        if self.listing and not 0 <= size <= 1 << 13:
            raise self._place.too_large("has an oversized header.", "unpacked_too_large")
        return self._stream.read(size)


def tar_members(blob: Blob) -> list[Member]:
    """List a tar's files."""
    stream, files_left = blob.seekable(), blob.context.files_left
    # This refuses too many files many times sooner than tarfile lists them.
    if stream.seek(0, 2) > tarfile.BLOCKSIZE * files_left:
        paths = (path for path in _tarred_paths(stream) if not is_junk(path))
        blob.expect_files(sum(1 for _ in islice(paths, files_left + 1)))
    guarded, members = _TarStream(blob.seekable(), blob), list[Member]()

    def open_member(entry: tarfile.TarInfo) -> Blob:
        content = cast("IO[bytes]", archive.extractfile(entry))
        return unpacked(blob.at(entry.name), "tar", content.read, entry.name)

    with blob.damaged_as("tar"):
        archive = tarfile.TarFile(fileobj=cast("IO[bytes]", guarded), errors="replace")
        for seen, entry in enumerate(archive):
            expect_entries(blob, seen - 3 * len(members))
            if entry.isdir() or is_junk(entry.name):
                continue
            if not entry.isfile() or entry.issparse():
                skip_link(blob, entry.name)
                continue
            blob.count_files(1)
            members.append(Member(entry.name, partial(open_member, entry)))
        stream.seek(archive.offset)
        if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise blob.damaged("tar")  # tarfile takes a bad header for the end.
    guarded.listing = False
    return members


def _tarred_paths(stream: IO[bytes]) -> Iterator[str]:
    """The ordinary files' paths, as far as their headers hold them, up to the first odd header."""
    offset = 0
    while stream.seek(offset) >= 0 and len(block := stream.read(1 << 16)) >= tarfile.BLOCKSIZE:
        at, last = 0, len(block) - tarfile.BLOCKSIZE
        while at <= last:
            name, size, kind, folder = _TAR_HEADER.unpack_from(block, at)
            digits = size.strip(b"\0 ")
            if not digits or digits.strip(b"01234567"):
                return
            at += (int(digits, 8) + 1023) & -512
            if kind in b"0\0":
                path = folder.partition(b"\0")[0] + b"/" + name.partition(b"\0")[0]
                yield path.decode("latin-1")
        offset += at
