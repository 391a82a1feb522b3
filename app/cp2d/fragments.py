"""ln P fragment by fragment, with the votes; and the `history` P0, which needs the text's order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from app.cp2d.index import Index
from app.cp2d.kernel import Floats, Ids, Ints, kernel, lean_kernel
from app.cp2d.products import (
    SWING_PER_COUNT,
    WIDEST_SWING,
    log_denominators,
    log_numerators,
    rescale,
)
from app.cp2d.query import Query
from app.cp2d.segments import MOST_AUTHORS
from app.cp2d.settings import Base
from app.cp2d.tables import Table, fragments_in, table_of

_MOST_CELLS = 16_000_000


class Sweep(NamedTuple):
    """One text under one fragment size and several pairs of P0 and δ, for the authors asked."""

    log_probability: Floats  # [pair, author]
    votes: Ints  # [pair, author]
    new: Ints  # u, summed over the fragments


class _Leaders(NamedTuple):
    """The best so far, [fragment, pair], as the authors go by in blocks."""

    values: Floats
    authors: Ids


def sweep(
    index: Index,
    query: Query,
    text: int,
    sizes: Sequence[int | None],
    pairs: Sequence[tuple[Base, float]],
    columns: Ints,
) -> list[Sweep]:
    """Score a text for each fragment size. `history` can't share a sweep with another P0.

    `columns` rise, and are of authors who have tokens. Votes are among them.
    """
    history = pairs[0][0] == "history"
    log_deltas = np.log([delta for _, delta in pairs])
    by_author = np.array([base == "author" for base, _ in pairs])
    tokens, shape = query.tokens[text : text + 1], (len(pairs), len(columns))
    counts = [int(fragments_in(tokens, size)[0]) for size in sizes]
    sweeps = [
        Sweep(np.empty(shape), np.zeros(shape, np.int64), np.zeros(len(columns), np.int64))
        for _ in sizes
    ]
    leaders = [
        _Leaders(np.full((k, len(pairs)), -np.inf), np.zeros((k, len(pairs)), np.int32))
        for k in counts
    ]
    width = max(8, min(MOST_AUTHORS, _MOST_CELLS // max(1, int(query.types[text]))))
    for first in range(0, len(columns), width):
        block = slice(first, first + width)
        table = table_of(index, query, text, columns[block])
        rooms = np.where(by_author, table.room[:, None], 1 if history else max(1, table.total))
        slopes = log_deltas - np.log(rooms)
        # A held-out text may be all that its author has.
        bar = np.where(table.fits.tokens > 0, 0.0, -np.inf)
        for result, best in zip(sweeps, leaders, strict=True):
            base = bar.copy()
            _score_fragments(table, history, slopes, bar, first, best, base, result.new[block])
            result.log_probability[:, block] = base + slopes.T * result.new[block]
    for result, best in zip(sweeps, leaders, strict=True):
        _count_votes(best.authors, result.votes)
    return sweeps


@lean_kernel
def _multiply(
    table: Table, tokens: Ids, met: Ids, left: Ints, new: Ids, products: Floats, exponents: Floats
) -> None:
    """The numerators of one fragment's tokens. `left`, if not empty, is `history`'s denominator."""
    alpha, swing = table.fits.alpha, 1.0
    for kind in tokens:
        counts, c, before = table.counts[kind], table.frequencies[kind], float(met[kind])
        met[kind] += 1
        if swing > WIDEST_SWING:
            rescale(products, exponents)
            swing = 1.0
        swing *= (table.total if len(left) else c) * SWING_PER_COUNT
        if before:
            for author in range(len(counts)):
                products[author] *= counts[author] + before - alpha[author]
        elif len(left):
            for author in range(len(counts)):
                unseen = counts[author] == 0
                products[author] *= c / left[author] if unseen else counts[author] - alpha[author]
                left[author] -= c if unseen else 0
                new[author] += unseen
        else:
            for author in range(len(counts)):
                factor = counts[author] - alpha[author]
                products[author] *= factor if counts[author] else float(c)
                new[author] += counts[author] == 0
    for kind in tokens:
        met[kind] = 0


@lean_kernel
def _vote(values: Floats, new: Ids, slopes: Floats, first: int, best: Floats, leader: Ids) -> None:
    """A tied fragment stays with the earlier author."""
    for author in range(len(values)):
        value, u, slope = values[author], float(new[author]), slopes[author]
        for pair in range(len(best)):
            candidate = value + u * slope[pair]
            leader[pair] = first + author if candidate > best[pair] else leader[pair]
            best[pair] = candidate if candidate > best[pair] else best[pair]


@kernel
def _score_fragments(
    table: Table,
    history: bool,
    slopes: Floats,
    bar: Floats,
    first: int,
    leaders: _Leaders,
    base: Floats,
    all_new: Ints,
) -> None:
    width, tokens, fragments = len(base), len(table.sequence), len(leaders.values)
    products, exponents, values = np.empty(width), np.empty(width), np.empty(width)
    new, met = np.zeros(width, np.int32), np.zeros(len(table.frequencies), np.int32)
    left = np.zeros(width if history else 0, np.int64)
    # Fragments come in two lengths at most.
    shorter, denominators = tokens // fragments, np.empty((2, width))
    log_denominators(table.fits, shorter, denominators[0])
    log_denominators(table.fits, shorter + 1, denominators[1])
    for fragment in range(fragments):
        start, end = fragment * tokens // fragments, (fragment + 1) * tokens // fragments
        for author in range(width):
            products[author], exponents[author], new[author] = 1.0, 0.0, 0
        for author in range(len(left)):
            left[author] = table.room[author]
        _multiply(table, table.sequence[start:end], met, left, new, products, exponents)
        log_numerators(table.fits, new, products, exponents, values)
        for author in range(width):
            values[author] += bar[author] - denominators[end - start - shorter, author]
            base[author] += values[author]
            all_new[author] += new[author]
        _vote(values, new, slopes, first, leaders.values[fragment], leaders.authors[fragment])


@lean_kernel
def _count_votes(leaders: Ids, votes: Ints) -> None:
    for fragment in range(len(leaders)):
        for pair in range(len(votes)):
            votes[pair, leaders[fragment, pair]] += 1
