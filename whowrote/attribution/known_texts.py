"""What an answer needs of a corpus's texts, which may lie in memory or in a database."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from whowrote.comparison.copies import CopyIndex, sparseness_for
from whowrote.dataset import Dataset
from whowrote.names import quoted

_OPENING = 40  # characters


class Source(NamedTuple):
    """A known text: its author's column, and how a message names it."""

    column: int
    name: str


class KnownTexts(NamedTuple):
    """A corpus's texts: an author's by column, the index of copies, and the texts of its ids."""

    read: Callable[[int], Sequence[str]]
    copies: Callable[[], CopyIndex]
    sources: Callable[[Sequence[int]], dict[int, Source]]  # without those that were deleted

    @classmethod
    def of(cls, dataset: Dataset) -> KnownTexts:
        """Return the texts of a dataset. They have no titles, and are named by how they start."""

        def sources(positions: Sequence[int]) -> dict[int, Source]:
            columns, names = dataset.columns[list(positions)].tolist(), dataset.authors.names
            openings = (quoted(text[:_OPENING]) for text in dataset.read(positions))
            return {
                position: Source(at, f"the text that starts {opening} by {quoted(names[at])}")
                for position, opening, at in zip(positions, openings, columns, strict=True)
            }

        def copies() -> CopyIndex:
            runs = map(dataset.read, dataset.batches(np.arange(len(dataset))))
            empty = CopyIndex(sparseness_for(int(dataset.characters.sum())))
            return empty.including(range(len(dataset)), runs)

        return cls(
            lambda column: dataset.read(np.flatnonzero(dataset.columns == column)),
            cache(copies),
            sources,
        )

    def copied(self, texts: Sequence[str]) -> dict[int, list[str]]:
        """Return the places of the texts that are largely copies, with their sources' names."""
        copies = self.copies().copied(texts)
        found = self.sources(sorted(set().union(*copies.values()))) if copies else {}
        return {at: [found[one].name for one in ids if one in found] for at, ids in copies.items()}

    def holders(self, texts: Sequence[str]) -> list[int]:
        """Return the authors of a text that largely holds one of these, or is largely in one."""
        ids = np.unique(self.copies().overlaps(texts, templates=False).near().held).tolist()
        return sorted({source.column for source in self.sources(ids).values()}) if ids else []
