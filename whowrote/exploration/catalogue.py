"""A corpus's texts with their labels, which may lie in memory or in a database."""

import hashlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from whowrote._native.threads import batches
from whowrote.authors import Authors
from whowrote.dataset import Entry
from whowrote.index.tally import BATCH_CHARACTERS
from whowrote.settings import Json, Settings


@dataclass(frozen=True)
class Catalogue:
    """One revision of a corpus.

    `listed` gives the texts of an author's column, or with None everyone's, in the order of their
    ids. `derived` returns what a function builds, and may keep it under a key for the revision.
    """

    authors: Authors
    settings: Settings
    revision: int
    listed: Callable[[int | None], Sequence[Entry]]
    read: Callable[[Sequence[Entry]], list[str]]
    derived: Callable[[Hashable, Callable[[], Any]], Any] = lambda _, build: build()

    def entries(self, author: str | None = None) -> Sequence[Entry]:
        """Return an author's texts, or everyone's."""
        return self.listed(None if author is None else self.authors.require(author))

    def runs(self, entries: Sequence[Entry]) -> Iterator[list[str]]:
        """Yield the texts' bodies, as many at a time as are tokenised at once."""
        return map(self.read, batches(entries, lambda e: e.characters + 100, BATCH_CHARACTERS))

    def bodies(self, entries: Sequence[Entry]) -> Iterator[str]:
        """Yield the texts' bodies."""
        return (body for run in self.runs(entries) for body in run)

    def checksums(self, window: slice) -> Json:
        """Return the corpus's checksum, and one page of its texts' by author and name."""
        entries = sorted(self.entries(), key=lambda e: (e.author, e.name or "", e.digest))
        lines = sorted(f"{entry.digest.hex()} {entry.author}\n" for entry in entries)
        fields = ("author", "name", "work", "characters")
        return {
            "revision": self.revision,
            "authors": len(self.authors),
            "checksum": hashlib.sha256("".join(lines).encode()).hexdigest()[:32],
            "items": [
                {name: getattr(entry, name) for name in fields} | {"checksum": entry.digest.hex()}
                for entry in entries[window]
            ],
            "total": len(entries),
        }
