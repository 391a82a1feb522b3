"""One text against some authors as a dense table, for the scorers that follow its order."""

from typing import NamedTuple

import numpy as np

from app.cp2d.index import Index
from app.cp2d.kernel import Counts, Ids, Ints, lean_kernel
from app.cp2d.profiles import Fits
from app.cp2d.query import Query


class Table(NamedTuple):
    columns: Ints
    counts: Counts  # [type, author]
    fits: Fits
    room: Ints  # the denominator of the `author` P0, at least 1
    frequencies: Ints  # c of each type
    total: int  # N
    sequence: Ids


def table_of(index: Index, query: Query, text: int, columns: Ints) -> Table:
    types, total = query.types_of(text), int(query.totals[text])
    counts = index.gather(query.ids[types], columns)
    fits, mass = index.fits.take(columns), index.mass[columns]
    if query.owners is None:
        _add_own_tokens(counts, query.bags.counts[types], mass)
    else:
        own = np.flatnonzero(columns == query.owners.columns[text])
        counts[:, own] = query.owners.counts[types, None]
        fits.put(own, query.owners.fits.take(np.array([text])))
        mass[own] = query.owners.mass[text]
    room = np.maximum(total - mass, 1)
    return Table(
        columns, counts, fits, room, query.frequencies[types], total, query.sequence_of(text)
    )


@lean_kernel
def _add_own_tokens(counts: Counts, own: Ids, mass: Ints) -> None:
    for kind in range(len(own)):
        for author in range(len(mass)):
            mass[author] += own[kind] if counts[kind, author] else 0


def fragments_in(tokens: Ints, size: int | None) -> Ints:
    """k = max(1, ⌊n/F + ½⌋)."""
    if size is None:
        return np.ones_like(tokens)
    return np.maximum(1, (2 * tokens + size) // (2 * size))
