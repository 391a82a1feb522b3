"""Large indexes as files, which a start maps into memory instead of inverting every profile.

The files are a cache: one that is missing, damaged or of another release is passed over. A file is
used only if its view's row names it, so a database restored from a backup never meets a later one.

The layout, in the machine's own byte order: `_MAGIC`, and the header's length as 8 bytes; the
header, JSON with `revision`, `total` and `arrays` (a list of type, shape and offset); the arrays,
each at a multiple of 64 bytes; and the 64-bit sum of all the 8-byte words before it. The header of
a main view's file also has `copies`: the fingerprints' `version` and `one_in`, and as `arrays` the
ids, sizes and parts of their index.
"""

import hashlib
import math
import mmap
import os
import secrets
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray
from platformdirs import user_cache_path
from sqlalchemy import URL

from whowrote._native.arrays import Ints
from whowrote.comparison.copies import CopyIndex
from whowrote.index.frequencies import Frequencies
from whowrote.index.index import Index
from whowrote.index.postings import Postings
from whowrote.index.profiles import Fits
from whowrote.index.segments import Segment
from whowrote.index.vocabulary import Vocabulary
from whowrote.settings import TokenSpec
from whowrote.text.fingerprints import FINGERPRINT_VERSION

# Raise the number whenever the arrays of a segment change.
_MAGIC = b"WWI1" + sys.byteorder[:3].encode() + b"\0"
_ALIGNMENT = 64
_SUFFIX = ".index"
_MOST_HEADER_BYTES = 1 << 26


class SavedIndex(NamedTuple):
    """An index as it was at a revision, without its vocabulary, and its authors' ids by column."""

    counts: Index
    revision: int
    author_ids: Ints
    copies: CopyIndex | None = None


class IndexFiles:
    """One database's folder of index files: beside SQLite's file, or in the user's cache."""

    def __init__(self, database: URL) -> None:
        self._unusable: set[str] = set()
        if database.get_backend_name() == "sqlite":
            self._folder = Path(f"{database.database}-indexes")
        else:
            digest = hashlib.sha256(repr((database.host, database.port)).encode())
            digest.update(repr((database.database, database.query)).encode())
            self._folder = _cache_folder() / "indexes" / digest.hexdigest()[:16]

    def read(self, name: str | None, tokens: TokenSpec) -> SavedIndex | None:
        """Return what a file holds, if it is there and whole."""
        if name is None:
            return None
        with suppress(OSError, ValueError), self._open(name) as file:
            # Kernels are compiled for writable arrays. None is written, so the pages stay shared.
            if saved := _parsed(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY), tokens):
                return saved
        self._unusable.add(name)
        return None

    def revision_of(self, name: str | None, one_in: int | None) -> int | None:
        """Return a file's revision, if it is usable and its fingerprints are as sparse as this."""
        if name is not None and name not in self._unusable:
            with suppress(OSError, ValueError), self._open(name) as file:
                if file.read(8) == _MAGIC:
                    length = min(int.from_bytes(file.read(8), sys.byteorder), _MOST_HEADER_BYTES)
                    header = orjson.loads(file.read(length))
                    if _sparseness(header) == one_in:
                        return int(header["revision"])
        return None

    def write(self, view_id: int, saved: SavedIndex) -> str:
        """Write a new file, and return its name."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        path, checksum = self._folder / f"{view_id}-{secrets.token_hex(8)}{_SUFFIX}", 0
        try:
            with path.open("xb") as file:
                for block in _blocks(saved):
                    whole = len(block) // 8 * 8
                    tail = block[whole:].tobytes() + bytes(-len(block) % _ALIGNMENT)
                    for part in (block[:whole], np.frombuffer(tail, np.uint8)):
                        checksum += int(part.view(np.uint64).sum())
                        file.write(part.data)
                file.write((checksum % 2**64).to_bytes(8, sys.byteorder))
        except OSError:
            path.unlink(missing_ok=True)
            raise
        return path.name

    def listed(self) -> dict[str, float]:
        """Return the files' names, with when each was last written."""
        found = {}
        with suppress(OSError):
            for path in self._folder.glob(f"*{_SUFFIX}"):
                found[path.name] = path.stat().st_mtime
        return found

    def remove(self, name: str) -> None:
        """Remove a file. A process that has mapped it keeps its pages."""
        with suppress(OSError):
            (self._folder / Path(name).name).unlink()

    def _open(self, name: str) -> BinaryIO:
        return (self._folder / Path(name).name).open("rb")


def _cache_folder() -> Path:
    try:
        return user_cache_path("whowrote", appauthor=False)
    except RuntimeError:  # an account without a home, where nothing can then be written
        return Path(os.devnull)


def _blocks(saved: SavedIndex) -> Iterator[NDArray[np.uint8]]:
    index = saved.counts
    arrays: list[NDArray[Any]] = [saved.author_ids, index.frequencies.table(), index.mass]
    arrays += index.fits
    for segment in index.segments:
        arrays += [*segment.postings, *segment.fits, segment.columns]
    counts, listed, offset = len(arrays), [], 0
    if copies := saved.copies:
        arrays += [copies.ids, copies.sizes, *copies.parts]
    for array in arrays:
        listed.append((array.dtype.str, array.shape, offset))
        offset += array.nbytes + -array.nbytes % _ALIGNMENT
    total = index.frequencies.total
    fields = {"revision": saved.revision, "total": total, "arrays": listed[:counts]}
    if copies:
        made = {"version": FINGERPRINT_VERSION, "one_in": copies.one_in}
        fields["copies"] = {**made, "arrays": listed[counts:]}
    header = orjson.dumps(fields)
    yield np.frombuffer(_MAGIC + len(header).to_bytes(8, sys.byteorder) + header, np.uint8)
    yield from (np.ascontiguousarray(array).reshape(-1).view(np.uint8) for array in arrays)


def _sparseness(header: Mapping[str, Any]) -> int | None:
    """That of a file's fingerprints, if it has any of today's kind."""
    copies = header.get("copies", {})
    return int(copies["one_in"]) if copies.get("version") == FINGERPRINT_VERSION else None


def _parsed(mapped: mmap.mmap, tokens: TokenSpec) -> SavedIndex | None:
    words = np.frombuffer(mapped, np.uint64)
    if mapped[:8] != _MAGIC or words[:-1].sum() != words[-1]:
        return None
    end = 16 + int(words[1])
    header: Mapping[str, Any] = orjson.loads(mapped[16:end])
    first = end + -end % _ALIGNMENT

    def arrays_of(part: Mapping[str, Any]) -> Iterator[NDArray[Any]]:
        for kind, shape, offset in part["arrays"]:
            yield np.frombuffer(mapped, kind, math.prod(shape), first + offset).reshape(shape)

    arrays, copies = arrays_of(header), None
    if one_in := _sparseness(header):
        ids, sizes, *parts = arrays_of(header["copies"])
        copies = CopyIndex(one_in, ids, sizes, tuple(parts))
    author_ids, table, mass = islice(arrays, 3)
    fits, segments = Fits(*islice(arrays, len(Fits._fields))), []
    while postings := list(islice(arrays, len(Postings._fields))):
        own = Fits(*islice(arrays, len(Fits._fields)))
        segments.append(Segment(Postings(*postings), own, next(arrays)))
    frequencies = Frequencies(header["total"], table)
    index = Index(tokens, Vocabulary(), frequencies, tuple(segments), fits, mass)
    return SavedIndex(index, header["revision"], author_ids, copies)
