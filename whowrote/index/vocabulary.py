"""Small consecutive numbers for token hashes."""

import threading
from dataclasses import dataclass, field

import numpy as np

from whowrote._native.arrays import Hashes, Ids
from whowrote._native.kernel import inline_kernel, lean_kernel
from whowrote._native.prefetch import prefetch
from whowrote.text.hashing import SALT, first_slot, table_size

UNKNOWN = -1
_AHEAD = 12
_FITS_IN_CACHE = 1 << 16


@dataclass(slots=True)
class _Shelf:
    """Append-only arrays that a vocabulary shares with those grown from it."""

    hashes: Hashes
    table: Ids
    used: int
    lock: threading.Lock = field(default_factory=threading.Lock)


def _shelf_for(hashes: Hashes, room: int) -> _Shelf:
    size = table_size(room)
    shelf = _Shelf(np.empty(size // 2, np.uint64), np.full(size, UNKNOWN, np.int32), len(hashes))
    _number(shelf.hashes, shelf.table, 0, SALT, hashes, np.empty(len(hashes), np.int32))
    return shelf


@dataclass(frozen=True, slots=True)
class Vocabulary:
    """Tokens' ids by hash. It never changes, and ignores what a later one adds to its shelf."""

    size: int = 0
    _shelf: _Shelf = field(default_factory=lambda: _shelf_for(np.zeros(0, np.uint64), 0))

    @property
    def hashes(self) -> Hashes:
        """Each token's hash, by id."""
        return self._shelf.hashes[: self.size]

    @property
    def nbytes(self) -> int:
        """The memory that the vocabulary takes."""
        return self._shelf.hashes.nbytes + self._shelf.table.nbytes

    def ids_of(self, hashes: Hashes) -> Ids:
        """Return the ids of some hashes, and UNKNOWN for a new one."""
        ids = np.empty(len(hashes), np.int32)
        _look_up(self._shelf.hashes, self._shelf.table, self.size, SALT, hashes, ids)
        return ids

    def including(self, hashes: Hashes) -> tuple[Vocabulary, Ids]:
        """Return a vocabulary with these hashes too, numbered as they come, and their ids."""
        ids = np.empty(len(hashes), np.int32)
        shelf, size, done = self._shelf, self.size, 0
        with self._shelf.lock:
            if shelf.used != size or size == 0:
                # A write that was rolled back has left its tokens behind.
                shelf = _shelf_for(self.hashes, size + min(len(hashes), 1 << 16))
            while True:
                size, more = _number(
                    shelf.hashes, shelf.table, size, SALT, hashes[done:], ids[done:]
                )
                shelf.used, done = size, done + more
                if done == len(hashes):
                    return Vocabulary(size, shelf), ids
                shelf = _shelf_for(shelf.hashes[:size], 2 * size)

    @classmethod
    def of_distinct(cls, hashes: Hashes) -> Vocabulary:
        """Return the vocabulary in which hash i has the id i."""
        return cls(len(hashes), _shelf_for(hashes, len(hashes)))


@inline_kernel
def _slot_of(known: Hashes, table: Ids, size: int, salt: int, identity: np.uint64) -> int:
    mask = len(table) - 1
    slot = first_slot(identity, salt, mask)
    while 0 <= table[slot] < size and known[table[slot]] != identity:
        slot = (slot + 1) & mask
    return slot


@inline_kernel
def _fetch_ahead(known: Hashes, table: Ids, salt: int, hashes: Hashes, token: int) -> None:
    """A look-up misses the cache twice, in the table and on the shelf: start both early."""
    if len(table) > _FITS_IN_CACHE and token + 2 * _AHEAD < len(hashes):
        mask = len(table) - 1
        prefetch(table, first_slot(hashes[token + 2 * _AHEAD], salt, mask))
        prefetch(known, table[first_slot(hashes[token + _AHEAD], salt, mask)])


@lean_kernel
def _look_up(known: Hashes, table: Ids, size: int, salt: int, hashes: Hashes, ids: Ids) -> None:
    for token in range(len(hashes)):
        _fetch_ahead(known, table, salt, hashes, token)
        found = table[_slot_of(known, table, size, salt, hashes[token])]
        ids[token] = found if found < size else UNKNOWN


@lean_kernel
def _number(
    known: Hashes, table: Ids, size: int, salt: int, hashes: Hashes, ids: Ids
) -> tuple[int, int]:
    """Number hashes until the shelf is full; return its new size and how many were done."""
    for token in range(len(hashes)):
        _fetch_ahead(known, table, salt, hashes, token)
        slot = _slot_of(known, table, size, salt, hashes[token])
        if table[slot] == UNKNOWN:
            if size == len(known):
                return size, token
            known[size], table[slot] = hashes[token], size
            size += 1
        ids[token] = table[slot]
    return size, len(hashes)
