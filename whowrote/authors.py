"""A corpus's authors in the order of their names, which is the order of an index's columns."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ids, Ints
from whowrote.errors import NotFoundError
from whowrote.index.postings import ABSENT
from whowrote.names import key_of, quoted


class AuthorRow(NamedTuple):
    """An author: an id that outlasts renames, a name, and a number of texts."""

    id: int
    name: str
    texts: int


@dataclass(frozen=True, eq=False)
class Authors:
    """Each author's name, key, id and number of texts, by column. It never changes."""

    names: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    ids: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    texts: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    @classmethod
    def of(cls, names: Iterable[str]) -> Authors:
        """Return the authors of some texts, given each text's author."""
        rows = enumerate(Counter(names).items())
        return cls().changed([AuthorRow(number, *row) for number, row in rows], [])

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def total_texts(self) -> int:
        """The number of texts of all the authors."""
        return int(self.texts.sum())

    def find(self, name: str) -> int | None:
        """Return an author's column, matching the name without regard to case."""
        key = key_of(name)
        column = bisect_left(self.keys, key)
        alike = range(column, bisect_right(self.keys, key, column))
        # Only the library's labels can differ in case alone.
        return next((at for at in alike if self.names[at] == name), column if alike else None)

    def require(self, name: str) -> int:
        """Return an author's column, or raise `author_not_found`."""
        column = self.find(name)
        if column is None:
            detail = f"This corpus has no author {quoted(name)}. Check the spelling."
            raise NotFoundError("author_not_found", detail)
        return column

    def row(self, column: int) -> AuthorRow:
        return AuthorRow(int(self.ids[column]), self.names[column], int(self.texts[column]))

    def columns_of(self, ids: Sequence[int] | Ints) -> Ids:
        """Return these authors' columns, with ABSENT for an id that nobody has."""
        first, table = self._columns_by_id
        return table[np.clip(np.asarray(ids, np.int64) - first, 0, len(table) - 1)]

    def names_of(self, ids: Sequence[int]) -> list[str]:
        return [self.names[column] for column in self.columns_of(ids).tolist()]

    @cached_property
    def _columns_by_id(self) -> tuple[int, Ids]:
        # Both ends of the table stay ABSENT, for ids that lie outside it.
        first = int(self.ids.min()) - 1 if len(self) else 0
        table = np.full(self.ids.max(initial=0) - first + 2, ABSENT, np.int32)
        table[self.ids - first] = np.arange(len(self))
        return first, table

    def changed(self, rows: Collection[AuthorRow], removed: Collection[int]) -> Authors:
        """Return the authors with these rows added or updated, and those ids removed."""
        columns = self.columns_of([*(row.id for row in rows), *removed])
        if not removed and all(
            column != ABSENT and self.names[column] == row.name
            for column, row in zip(columns.tolist(), rows, strict=True)
        ):
            return self._with_texts(columns, [row.texts for row in rows])
        leaving = np.sort(columns[columns != ABSENT]).tolist()
        names, keys = _without(self.names, leaving), _without(self.keys, leaving)
        coming = sorted(((key_of(row.name), row) for row in rows), key=lambda c: (c[0], c[1].name))
        places = [bisect_left(keys, key) for key, _ in coming]
        return Authors(
            _with(names, places, [row.name for _, row in coming]),
            _with(keys, places, [key for key, _ in coming]),
            np.insert(np.delete(self.ids, leaving), places, [row.id for _, row in coming]),
            np.insert(np.delete(self.texts, leaving), places, [row.texts for _, row in coming]),
        )

    def _with_texts(self, columns: Ids, texts: list[int]) -> Authors:
        """Most writes change only numbers of texts, and then all else is shared."""
        after = Authors(self.names, self.keys, self.ids, self.texts.copy())
        after.texts[columns] = texts
        vars(after)["_columns_by_id"] = self._columns_by_id
        return after


def _without(items: list[str], places: list[int]) -> list[str]:
    kept = items.copy()
    for place in reversed(places):
        del kept[place]
    return kept


def _with(items: list[str], places: list[int], more: list[str]) -> list[str]:
    for earlier, (place, item) in enumerate(zip(places, more, strict=True)):
        items.insert(place + earlier, item)
    return items
