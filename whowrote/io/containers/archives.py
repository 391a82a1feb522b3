"""Zip, tar and compressed files, unpacked as streams within the request's budget."""

import bz2
import gzip
import lzma
import re
import struct
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from compression import zstd
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import IO, NamedTuple, cast

from whowrote.errors import TooLargeError, UnsupportedError
from whowrote.io.blob import BLOCK_BYTES, Blob
from whowrote.io.context import Context
from whowrote.io.encodings import charsets
from whowrote.io.failures import damaged, damaged_as, encrypted
from whowrote.io.paths import is_junk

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


@contextmanager
def decompressed(blob: Blob, kind: str, context: Context) -> Iterator[Blob]:
    """Open a compressed file's content, which counts against the limit as it is read."""
    with blob.seekable() as packed:
        stream = _decompressor(kind, packed)

        def read(size: int) -> bytes:
            with damaged_as(kind, blob.origin):
                data = stream.read(size)
            context.count_unpacked(len(data), blob.origin)
            return data

        inner = Blob(read, blob.origin, filename=blob.filename and _without_ending(blob.filename))
        inner.media_type, inner.charset = blob.media_type, blob.charset
        yield inner


def _without_ending(filename: str) -> str:
    return _COMPRESSED_ENDING.sub("", filename)


def _decompressor(kind: str, packed: IO[bytes]) -> IO[bytes]:
    if kind == "gzip":
        return cast("IO[bytes]", gzip.GzipFile(fileobj=packed, mode="rb"))
    if kind == "zstd":
        # Reddit's dumps are made with the longest window.
        window: dict[int, int] = {zstd.DecompressionParameter.window_log_max: 31}
        return cast("IO[bytes]", zstd.ZstdFile(packed, options=window))
    return bz2.BZ2File(packed) if kind == "bzip2" else lzma.LZMAFile(packed)


@contextmanager
def open_zip(blob: Blob, context: Context) -> Iterator[zipfile.ZipFile]:
    """Open a zip, after counting its entries."""
    with blob.seekable() as stream:
        with damaged_as("zip", blob.origin):
            # Folders and junk have entries too, which take memory before they can be skipped.
            entries = _count_zip_entries(stream)
            context.expect_files(entries // 3 - 100, blob.origin)
            if entries > max(context.files_left, _FEW_ENTRIES):
                context.expect_files(_count_zip_files(stream), blob.origin)
            archive = zipfile.ZipFile(stream)
        with archive:
            yield archive


def _count_zip_entries(stream: IO[bytes]) -> int:
    blocks = iter(partial(stream.read, BLOCK_BYTES), b"")
    return sum(block.count(_ZIP_ENTRY) for block in blocks)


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
        path = directory[at + 46 : at + 46 + name].decode("latin-1")
        count += not path.endswith(("/", "\\")) and not is_junk(path)
        at += 46 + name + extra + comment
    return count


def zip_members(archive: zipfile.ZipFile, origin: str, context: Context) -> list[Member]:
    """List a zip's files, without folders and junk."""
    entries = [
        entry
        for entry in archive.infolist()
        if not entry.filename.endswith(("/", "\\")) and not is_junk(entry.filename)
    ]
    context.count_files(len(entries), origin)
    # zipfile never gives more than an entry's stated size, so the statements can be trusted.
    context.count_unpacked(sum(entry.file_size for entry in entries), origin)
    members = []
    for entry, path in zip(entries, _zip_paths(entries, origin, context), strict=True):
        if (entry.external_attr >> 16) & 0o170000 == 0o120000:
            skip_link(f"{origin}, {path}", context)
        else:
            members.append(Member(path, partial(_open_entry, archive, entry, origin, path)))
    return members


def open_part(archive: zipfile.ZipFile, path: str, origin: str, context: Context) -> Blob:
    """One part of a document that is a zip file."""
    entry = archive.getinfo(path)
    context.count_unpacked(entry.file_size, origin)
    return _open_entry(archive, entry, origin, path)


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, origin: str, path: str) -> Blob:
    place = f"{origin}, {path}"
    if entry.flag_bits & _ENCRYPTED:
        raise encrypted(place)
    # zipfile unpacks the other methods with no bound on memory.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnsupportedError(
            "unsupported_format",
            f"{place} is packed by an unusual method. Make the zip with the standard one, Deflate.",
        )
    with damaged_as("zip", place):
        stream = archive.open(entry)
    return Blob(partial(_read_checked, stream, "zip", place), place, filename=path)


def _read_checked(stream: IO[bytes], kind: str, origin: str, size: int) -> bytes:
    with damaged_as(kind, origin):
        return stream.read(size)


def _zip_paths(entries: list[zipfile.ZipInfo], origin: str, context: Context) -> list[str]:
    """Only some zips mark their names as UTF-8: macOS omits the mark, Windows uses a DOS page."""
    names = [_name_bytes(entry) for entry in entries]
    legacy = [name for name in names if not charsets.is_utf8(name)]
    if not legacy:
        return [name.decode() for name in names]
    from whowrote.io.encodings.guessing import guess_name_codec

    given = context.options.encoding and charsets.codec_named(context.options.encoding, origin)
    given = None if not given or given.startswith("utf") else given
    codec = guess_name_codec(legacy, given)
    if codec != given:
        context.warn(
            "encoding_guessed",
            f"{origin}: the file names are not UTF-8 and were read as {codec}. Check the authors.",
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


def part_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """zipfile's name for each part of a package, by its true one, which is always UTF-8."""
    return {
        _name_bytes(entry).decode(errors="replace"): entry.filename for entry in archive.infolist()
    }


class _TarStream:
    """tarfile reads a header of any stated size in one piece, unless it is stopped."""

    def __init__(self, stream: IO[bytes], origin: str) -> None:
        self._stream = stream
        self._origin = origin
        self.seek, self.tell, self.seekable = stream.seek, stream.tell, stream.seekable
        self.listing = True

    def read(self, size: int) -> bytes:
        if self.listing and not 0 <= size <= 1 << 13:
            raise TooLargeError("unpacked_too_large", f"{self._origin} has an oversized header.")
        return self._stream.read(size)


@contextmanager
def tar_members(blob: Blob, context: Context) -> Iterator[list[Member]]:
    """Open a tar, and list its files."""
    with blob.seekable() as stream:
        _expect_tarred(stream, blob.origin, context)
        guarded = _TarStream(stream, blob.origin)
        members: list[Member] = []
        with damaged_as("tar", blob.origin):
            archive = tarfile.TarFile(fileobj=cast("IO[bytes]", guarded), errors="replace")
            for seen, entry in enumerate(archive):
                context.expect_files(seen // 3 - 100 - len(members), blob.origin)
                if entry.isdir() or is_junk(entry.name):
                    continue
                if not entry.isfile() or entry.issparse():
                    skip_link(f"{blob.origin}, {entry.name}", context)
                    continue
                context.count_files(1, blob.origin)
                members.append(Member(entry.name, partial(_open_tarred, archive, entry, blob)))
            stream.seek(archive.offset)
            if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
                raise damaged("tar", blob.origin)  # tarfile takes a bad header for the end.
        guarded.listing = False
        yield members


def _expect_tarred(stream: IO[bytes], origin: str, context: Context) -> None:
    """Refuses too many files many times sooner than tarfile lists them."""
    if stream.seek(0, 2) > tarfile.BLOCKSIZE * context.files_left:
        paths = (path for path in _tarred_paths(stream) if not is_junk(path))
        context.expect_files(sum(1 for _ in islice(paths, context.files_left + 1)), origin)
    stream.seek(0)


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
                yield (folder.partition(b"\0")[0] + b"/" + name.partition(b"\0")[0]).decode(
                    "latin-1"
                )
        offset += at


def _open_tarred(archive: tarfile.TarFile, entry: tarfile.TarInfo, blob: Blob) -> Blob:
    place = f"{blob.origin}, {entry.name}"
    stream = cast("IO[bytes]", archive.extractfile(entry))
    return Blob(partial(_read_checked, stream, "tar", place), place, filename=entry.name)


def skip_link(origin: str, context: Context) -> None:
    """Warns of a member that is no ordinary file."""
    context.warn("file_skipped", f"{origin} is a link or a special file, and was skipped.")
