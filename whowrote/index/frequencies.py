"""The P0 table: how often each token occurs in the whole corpus."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import Ids, Ints
from whowrote._native.kernel import lean_kernel
from whowrote._native.prefetch import prefetch


class Change(NamedTuple):
    """Amounts, of either sign, by which the counts of some tokens change. Ids are sorted."""

    ids: Ids
    amounts: Ints

    @classmethod
    def total_of(cls, changes: Sequence[tuple[Ids, Ints]]) -> Self:
        """Return the sum of changes whose ids are in any order."""
        ids = np.concatenate([np.zeros(0, np.int32), *(ids for ids, _ in changes)])
        amounts = np.concatenate([np.zeros(0, np.int64), *(amounts for _, amounts in changes)])
        largest = int(ids.max(initial=0))
        if len(ids) * 16 > largest:
            distinct, places = np.arange(largest + 1, dtype=np.int32), ids
        else:
            distinct, places = np.unique(ids, return_inverse=True)
        totals = np.zeros(len(distinct), np.int64)
        np.add.at(totals, places, amounts)
        return cls(distinct[totals != 0], totals[totals != 0])

    @classmethod
    def from_bytes(cls, blob: bytes) -> Self:
        """Return the change that `to_bytes` wrote."""
        count = len(blob) // 12
        amounts = np.frombuffer(blob, "<i8", count).astype(np.int64)
        return cls(np.frombuffer(blob, "<i4", count, 8 * count).astype(np.int32), amounts)

    def to_bytes(self) -> bytes:
        """Return the amounts as little-endian int64, then the ids as little-endian int32."""
        return self.amounts.astype("<i8").tobytes() + self.ids.astype("<i4").tobytes()

    def negated(self) -> Change:
        """Return the change that undoes this one."""
        return Change(self.ids, -self.amounts)


NO_CHANGE = Change.total_of([])


@dataclass(frozen=True, slots=True)
class Frequencies:
    """Each token's count. Recent changes lie on top of the table, so that no write copies it."""

    total: int = 0
    _table: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    _recent: Change = NO_CHANGE

    @property
    def nbytes(self) -> int:
        """The memory that the table takes."""
        return self._table.nbytes

    def of(self, ids: Ids) -> Ints:
        """Return the counts of these tokens, and 0 for an unknown one."""
        counts = np.empty(len(ids), np.int64)
        _look_up(self._table, self._recent, ids, counts)
        return counts

    def table(self) -> Ints:
        """Return every token's count, by id. It must not be written to."""
        return _folded(self._table, self._recent) if len(self._recent.ids) else self._table

    def all(self) -> Change:
        """Return every token that occurs, with its count."""
        table = self.table()
        ids = np.flatnonzero(table).astype(np.int32)
        return Change(ids, table[ids])

    def changed(self, change: Change) -> Frequencies:
        """Return the counts after a change. These stay as they are."""
        total = self.total + int(change.amounts.sum())
        if len(self._recent.ids) + len(change.ids) > len(self._table) // 128:
            return Frequencies(total, _folded(self._table, self._recent, change))
        return Frequencies(total, self._table, Change.total_of([self._recent, change]))


def _folded(table: Ints, *changes: Change) -> Ints:
    size = max(len(table), *(int(change.ids.max(initial=-1)) + 1 for change in changes))
    folded = np.zeros(size, np.int64)
    folded[: len(table)] = table
    for change in changes:
        folded[change.ids] += change.amounts
    return folded


@lean_kernel
def _look_up(table: Ints, recent: Change, ids: Ids, counts: Ints) -> None:
    for place in range(len(ids)):
        prefetch(table, ids[min(place + 16, len(ids) - 1)])
        token = ids[place]
        counts[place] = table[token] if 0 <= token < len(table) else 0
        low, high = 0, len(recent.ids)
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if recent.ids[middle] < token else (low, middle)
        if low < len(recent.ids) and recent.ids[low] == token:
            counts[place] += recent.amounts[low]
