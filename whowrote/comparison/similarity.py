"""The one similarity: a weighted mean, over the views, of the cosine of two texts' vectors.

A view weighs as the root of the number of types that a usual text has in it. By chance alone a
cosine varies inversely to that, so each view has about the same say.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import Floats, Hashes, Ids, Ints, Singles, Table, bounds_of
from whowrote._native.kernel import lean_kernel
from whowrote.comparison.vectors import Reading, Vectors
from whowrote.index.vocabulary import UNKNOWN, Vocabulary
from whowrote.settings import TokenSpec

# A type that more than this share of the passages hold is quicker to keep as a full row.
_COMMON = 0.125


class Rows(NamedTuple):
    """Texts in a `Space`. In view v, text i has the entries `bounds[v, i]:bounds[v, i + 1]`.

    The dot product of two rows is the texts' similarity over the space's types.
    """

    bounds: Ints
    ids: Ids
    values: Table

    @property
    def texts(self) -> int:
        """The number of texts."""
        return int(self.bounds.shape[1]) - 1

    def view(self, number: int) -> Rows:
        """Return the rows in one view alone."""
        return self._replace(bounds=self.bounds[number : number + 1])


class Space:
    """Some views, each with its weight and the types that count. Ids run through all the views.

    With `scales`, one for each type, a text's values are multiplied by them and brought to length
    1 again.
    """

    scales: Floats | None = None

    def __init__(
        self, views: Sequence[TokenSpec], weights: Floats, vocabularies: Sequence[Vocabulary]
    ) -> None:
        self.views, self.weights, self.vocabularies = tuple(views), weights, vocabularies
        self.firsts = bounds_of([vocabulary.size for vocabulary in vocabularies])
        self.size = int(self.firsts[-1])

    @classmethod
    def of(
        cls, views: Sequence[TokenSpec], readings: Iterable[Reading], most: int | None = None
    ) -> Self:
        """Return the space of these texts' types, or of the `most` widespread in each view."""
        vocabularies, sizes = [Vocabulary() for _ in views], np.zeros(len(views))
        holders = [np.zeros(0, np.int64) for _ in views]
        for reading in readings:
            for at, view in enumerate(views):
                hashes = reading.vectors(view).bags.hashes
                vocabularies[at], ids = vocabularies[at].including(hashes)
                before, holders[at] = holders[at], np.bincount(ids, None, vocabularies[at].size)
                holders[at][: len(before)] += before
                sizes[at] += len(hashes)
        for at, counts in enumerate(holders):
            if most and len(counts) > most:
                hashes = vocabularies[at].hashes
                vocabularies[at] = Vocabulary.of_distinct(hashes[commonest(hashes, counts, most)])
        weights = np.sqrt(sizes + 1)
        return cls(views, weights / weights.sum(), vocabularies)

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return sum(vocabulary.nbytes for vocabulary in self.vocabularies)

    def ids_of(self, view: int, hashes: Hashes) -> Ids:
        """Return the ids of some types of one view, and UNKNOWN for those that don't count."""
        ids = self.vocabularies[view].ids_of(hashes)
        ids[ids != UNKNOWN] += self.firsts[view]
        return ids

    def rows(self, reading: Reading) -> Rows:
        """Return some texts' rows."""
        bounds, ids, values, done = [], [], [], 0
        for at, view in enumerate(self.views):
            vectors: Vectors = reading.vectors(view)
            own = self.ids_of(at, vectors.bags.hashes)
            kept = np.flatnonzero(own != UNKNOWN)
            bounds.append(done + np.searchsorted(kept, vectors.bags.bounds))
            ids.append(own[kept])
            each = scaled(vectors, own, self.scales)[kept]
            values.append((each * np.sqrt(self.weights[at])).astype(np.float32))
            done += len(kept)
        return Rows(np.array(bounds), np.concatenate(ids), np.concatenate(values))


def scaled(vectors: Vectors, ids: Ids, scales: Floats | None) -> Floats:
    """Return the values of some texts' types under the scales of their ids, if there are any."""
    if scales is None or not len(scales):
        return vectors.values
    values = vectors.values * scales[ids] * (ids != UNKNOWN)
    texts = np.repeat(np.arange(len(vectors.lengths)), np.diff(vectors.bags.bounds))
    unit: Floats = (
        values / np.sqrt(np.bincount(texts, values * values) + np.finfo(float).tiny)[texts]
    )
    return unit


def commonest(hashes: Hashes, counts: Ints, most: int) -> Ints:
    """Return the places of the highest counts. Ties go by hash, which no order of texts changes."""
    least = np.partition(counts, -most)[-most] if most < len(counts) else 0
    within = np.flatnonzero(counts >= max(least, 1))
    return within[np.lexsort((hashes[within], -counts[within]))[:most]]


class _Holders(NamedTuple):
    """Which passages hold each type: a common one has a row of `table`, and a rare one a list."""

    bounds: Ints
    passages: Ids
    values: Singles
    rows: Ids  # of each type, or UNKNOWN
    table: Singles


class PassageIndex:
    """An inverted index of some passages, which come in blocks."""

    def __init__(self, blocks: Sequence[Rows], types: int) -> None:
        self.passages = sum(block.texts for block in blocks)
        counts = np.zeros(types, np.int64)
        for block in blocks:
            counts += np.bincount(block.ids, minlength=types)
        common = counts > _COMMON * self.passages
        bounds = bounds_of(counts * ~common)
        self._holders = _Holders(
            bounds,
            np.empty(bounds[-1], np.int32),
            np.empty(bounds[-1], np.float32),
            np.where(common, np.cumsum(common) - 1, UNKNOWN).astype(np.int32),
            np.zeros((np.count_nonzero(common), self.passages), np.float32),
        )
        cursors, first = bounds.copy(), 0
        for block in blocks:
            _fill(block, first, cursors, self._holders)
            first += block.texts

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return sum(part.nbytes for part in self._holders)

    def similarities(self, rows: Rows) -> Floats:
        """Return the similarities as [text, passage]."""
        sums = np.zeros((rows.texts, self.passages), np.float32)
        _add_products(rows, self._holders, sums)
        return sums.astype(np.float64)

    def products(self, ids: Ids, values: Floats) -> Floats:
        """Return one vector's similarity to each passage, in double precision."""
        kept, sums = (ids != UNKNOWN) & (values != 0), np.zeros((1, self.passages))
        row = Rows(np.array([[0, np.count_nonzero(kept)]]), ids[kept], values[kept])
        _add_products(row, self._holders, sums)
        return sums.ravel()

    def components(self, ids: Ids, weights: Floats) -> Floats:
        """Return the values that these types have in a weighted sum of the passages' rows."""
        sums = np.zeros(len(ids))
        _sum_holders(ids, self._holders, weights, sums)
        return sums


@lean_kernel
def _fill(block: Rows, first: int, cursors: Ints, out: _Holders) -> None:
    for bounds in block.bounds:
        for text in range(len(bounds) - 1):
            for at in range(bounds[text], bounds[text + 1]):
                type_id = block.ids[at]
                if out.rows[type_id] != UNKNOWN:
                    out.table[out.rows[type_id], first + text] = block.values[at]
                else:
                    out.passages[cursors[type_id]] = first + text
                    out.values[cursors[type_id]] = block.values[at]
                    cursors[type_id] += 1


@lean_kernel
def _add_products(rows: Rows, holders: _Holders, out: Table) -> None:
    for bounds in rows.bounds:
        for text in range(len(out)):
            sums = out[text]
            for at in range(bounds[text], bounds[text + 1]):
                type_id, value = rows.ids[at], rows.values[at]
                if holders.rows[type_id] != UNKNOWN:
                    row = holders.table[holders.rows[type_id]]
                    for passage in range(len(sums)):
                        sums[passage] += value * row[passage]
                start, end = holders.bounds[type_id], holders.bounds[type_id + 1]
                for held in range(np.uint64(start), np.uint64(end)):
                    sums[np.uint32(holders.passages[held])] += value * holders.values[held]


@lean_kernel
def _sum_holders(ids: Ids, holders: _Holders, weights: Floats, out: Floats) -> None:
    for at, type_id in enumerate(ids):
        if type_id == UNKNOWN:
            continue
        if holders.rows[type_id] != UNKNOWN:
            for passage, value in enumerate(holders.table[holders.rows[type_id]]):
                out[at] += value * weights[passage]
        for held in range(holders.bounds[type_id], holders.bounds[type_id + 1]):
            out[at] += holders.values[held] * weights[holders.passages[held]]
