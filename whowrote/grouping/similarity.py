"""How alike each two texts are: the blend of views, and cosine Delta.

A similarity is kept as a sum of blocks, each from a share of the types, so that the types can be
resampled without counting the texts again.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from whowrote._native.threads import in_parallel
from whowrote.grouping.counts import count
from whowrote.grouping.features import (
    Table,
    Vectors,
    common_vectors,
    tf_idf_vectors,
)
from whowrote.settings import TokenSpec
from whowrote.text.function_words import function_words
from whowrote.text.masking import mask

MASKED_WORDS = TokenSpec("symbol", 1)
# The views and Delta's share were chosen on the development piles of `benchmarks/grouping.py`.
_AS_WRITTEN = (
    TokenSpec("char", 3),
    TokenSpec("char", 5),
    TokenSpec("written", 1),
    TokenSpec("written", 2),
    TokenSpec("shape", 5),
)
_MASKED = (MASKED_WORDS, TokenSpec("symbol", 2), TokenSpec("char", 4))
_STYLE = (*_MASKED, TokenSpec("symbol", 3))
# Delta's share grows where it has read so many times more of the texts than the views have.
_DELTA_SHARES, _TIMES_READ = (0.3, 0.7), (2.5, 5.0)
# Beyond so many texts the tables are large, and are made one at a time.
_MOST_IN_PARALLEL = 500
_NOISE = 1e-6


def masked_texts(texts: Sequence[str]) -> list[str]:
    """Return the texts masked with their own function words, whatever their order."""
    return mask(texts, function_words(sorted(texts)))


def style_blend(masked: Sequence[str], blocks: int) -> Table:
    """Return the mean of the masked views' standardised cosines, as `[block, text, text]`."""
    return _mean_of_views([(view, masked) for view in _STYLE], blocks)


def full_blend(
    texts: Sequence[str], masked: Sequence[str], delta: Vectors, times_read: float, blocks: int
) -> Table:
    """Return the blend of every view's cosines and Delta's, as `[block, text, text]`."""
    views = [(view, texts) for view in _AS_WRITTEN] + [(view, masked) for view in _MASKED]
    blend = _mean_of_views(views, blocks)
    share = float(np.interp(times_read, _TIMES_READ, _DELTA_SHARES))
    cosines = _standardised(delta, blocks)
    cosines *= share / (1 - share)
    blend += cosines
    return blend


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
    scales = 1 / np.sqrt(np.maximum(deviations, _NOISE))
    table *= scales[:, None]
    table *= scales
    table /= max(_deviation(table), _NOISE)
    return table


def _mean_of_views(views: list[tuple[TokenSpec, Sequence[str]]], blocks: int) -> Table:
    def tables(view: tuple[TokenSpec, Sequence[str]]) -> Table:
        counts = count(*view)
        both = _standardised(tf_idf_vectors(counts), blocks)
        both += _standardised(common_vectors(counts), blocks)
        return both

    few = len(views[0][1]) <= _MOST_IN_PARALLEL
    each: Iterator[Table] = in_parallel(tables, views) if few else map(tables, views)
    total = next(each)
    for _ in views[1:]:
        total += next(each)
    total /= 2 * len(views)
    return total


def _standardised(vectors: Vectors, blocks: int) -> Table:
    parts = centre(vectors.products(blocks))
    deviation = _deviation(parts.sum(axis=0) if blocks > 1 else parts[0])
    parts *= 1 / deviation if deviation > _NOISE else 0
    return parts


def _deviation(table: Table) -> float:
    squares = np.einsum("ij,ij->i", table, table).sum(dtype=np.float64)
    return float(np.sqrt(squares / max(1, len(table) * (len(table) - 1))))
