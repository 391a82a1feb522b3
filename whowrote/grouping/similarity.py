"""How alike each two texts of a pile are: the common similarity, and Delta for long texts.

Long texts are more alike than short ones, whoever wrote them. So each is the mean of its passages,
which are as long as the pile's shorter texts. A similarity is kept as a sum of blocks, each from a
share of the types, so that the types can be resampled without counting the texts again.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from whowrote._native.arrays import Flags, Hashes, Table, bounds_of
from whowrote._native.threads import batches, in_parallel
from whowrote.comparison.delta import SHRINKAGE, delta_vectors
from whowrote.comparison.ridge import NOISE
from whowrote.comparison.similarity import PassageIndex, Rows, Space
from whowrote.comparison.vectors import Reading
from whowrote.comparison.views import Views
from whowrote.grouping.counts import BATCH_CHARACTERS, Sparse, count
from whowrote.text.passages import equal_passages

# A quarter of the texts are shorter than a passage, but none is cut finer than a few sentences.
_SHORTER, _SHORTEST_PASSAGE = 0.25, 500
# Delta's share grows with the passages, and is a half at so many characters.
_HALF_DELTA = 50_000
_MOST_TYPES = 200_000  # of one view

Passages = list[list[str]]  # of each text


def blend_of(
    prepared: Sequence[str], views: Views, words: int, blocks: int, masked: Sequence[str] = ()
) -> Table:
    """Return the centred and standardised similarities, as `[block, text, text]`."""
    length = max(_SHORTEST_PASSAGE, int(np.quantile([len(text) for text in prepared], _SHORTER)))
    passages = [equal_passages(text, length) for text in prepared]
    blend = _standardised(
        _similarities(passages, views, blocks), _HALF_DELTA / (length + _HALF_DELTA)
    )
    counts = count(views.words, (passage for own in passages for passage in own), masked)
    columns = counts.commonest(words)
    rates = counts.table[:, columns] / np.maximum(counts.table.sum(axis=1), 1)[:, None]
    roots = (_averaging(passages) @ rates.sqrt()).toarray().astype(np.float32)
    cosines = products(delta_vectors(roots, SHRINKAGE), counts.hashes[columns], blocks)
    blend += _standardised(cosines, length / (length + _HALF_DELTA))
    return blend


def products(vectors: Table, hashes: Hashes, blocks: int) -> Table:
    """Return the rows' dot products as `[block, text, text]`, the types dealt into blocks."""
    table = np.empty((blocks, len(vectors), len(vectors)), vectors.dtype)
    for block in range(blocks):
        own = vectors[:, hashes % np.uint64(blocks) == block]
        np.matmul(own, own.T, out=table[block])
    return table


def _similarities(passages: Passages, views: Views, blocks: int) -> Table:
    runs = list(batches(passages, lambda own: sum(map(len, own)), BATCH_CHARACTERS))

    def reading(run: Passages) -> Reading:
        return Reading([passage for own in run for passage in own])

    space = Space.of(views.specs, map(reading, runs), _MOST_TYPES)

    def means(run: Passages) -> Rows:
        rows, total = space.rows(reading(run)), sparse.csr_array((len(run), space.size))
        for bounds in rows.bounds:
            own = slice(bounds[0], bounds[-1])
            entries = rows.values[own], rows.ids[own], bounds - bounds[0]
            total += _averaging(run) @ sparse.csr_array(entries, (rows.texts, space.size))
        return Rows(
            total.indptr[None].astype(np.int64),
            total.indices.astype(np.int32),
            total.data.astype(np.float32),
        )

    parts = list(in_parallel(means, runs))
    block_of = np.concatenate([own.hashes for own in space.vocabularies]) % np.uint64(blocks)
    table = np.empty((blocks, len(passages), len(passages)), np.float32)
    firsts = bounds_of([*map(len, runs)])
    for block in range(blocks):
        own = (
            [_within(part, block_of[part.ids] == block) for part in parts] if blocks > 1 else parts
        )
        for first, found in zip(
            firsts, in_parallel(PassageIndex(own, space.size).similarities, own), strict=False
        ):
            table[block, first : first + len(found)] = found
    return table


def _within(rows: Rows, kept: Flags) -> Rows:
    places = np.flatnonzero(kept)
    return Rows(np.searchsorted(places, rows.bounds), rows.ids[places], rows.values[places])


def _averaging(passages: Passages) -> Sparse:
    """[text, passage]: what turns a table of passages into one of their texts' means."""
    sizes = np.array([len(own) for own in passages])
    return sparse.csr_array((np.repeat(1 / sizes, sizes), np.arange(sizes.sum()), bounds_of(sizes)))


def centre(table: Table) -> Table:
    """Take out, in place, how alike each text is to all the others. The diagonal becomes 0."""
    size, diagonal = table.shape[-1], np.arange(table.shape[-1])
    table[..., diagonal, diagonal] = 0
    sums = table.sum(axis=-1)
    mean = sums.sum(axis=-1, keepdims=True) / (size * (size - 1))
    # The unbiased divisor, size - 2, would leave nothing at all of a table of three texts.
    effects = (sums - (size - 1) * mean) * max(0, size - 3) / max(1, size - 2) ** 2 + mean / 2
    table -= effects[..., :, None]
    table -= effects[..., None, :]
    table[..., diagonal, diagonal] = 0
    return table


def balance(table: Table) -> Table:
    """Scale a centred table, in place, so that each text's similarities vary about as much."""
    deviations = np.sqrt(np.einsum("ij,ij->i", table, table))
    scales = 1 / np.sqrt(np.maximum(deviations, NOISE))
    table *= scales[:, None]
    table *= scales
    table /= max(_deviation(table), NOISE)
    return table


def _standardised(parts: Table, share: float) -> Table:
    centre(parts)
    deviation = _deviation(parts.sum(axis=0) if len(parts) > 1 else parts[0])
    parts *= share / deviation if deviation > NOISE else 0
    return parts


def _deviation(table: Table) -> float:
    squares = np.einsum("ij,ij->i", table, table).sum(dtype=np.float64)
    return float(np.sqrt(squares / max(1, len(table) * (len(table) - 1))))
