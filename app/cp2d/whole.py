"""The closed form of ln P for whole texts, by a walk over the inverted index.

    ln P = Σ_{i<u} ln(θ + α(D + i)) − ln (θ+m)_n + u ln δ
           + Σ_seen ln (n_j − α)_{k_j} + Σ_new [ ln (1−α)_{k_j−1} + ln P0(y_j) ]

Every author starts as though each type were new, with the factor c_j. A posting turns that into
n_j − α. The repeats of a type give (n_j + 1 − α)_{k_j−1} whether n_j is 0 or not.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.cp2d.index import Index
from app.cp2d.kernel import Counts, Floats, Ids, Ints, inline_kernel, lean_kernel
from app.cp2d.postings import ABSENT, Postings, row_of
from app.cp2d.products import (
    SWING_PER_COUNT,
    WIDEST_SWING,
    log_denominators,
    log_numerators,
    rescale,
)
from app.cp2d.profiles import Fits
from app.cp2d.query import Bags, Query
from app.cp2d.special import log, log_rising

# Past this many repeats of a type, one rising factorial is cheaper than a pass for each.
_MOST_PASSES = 128


class Terms(NamedTuple):
    """ln P = base + new · (ln δ − ln room), so one pass serves every δ. All are [text, author]."""

    base: Floats  # −inf for an author without tokens
    new: Ids  # u
    log_room: Floats  # ln of the denominator of the `author` P0; that of `corpus` is N


class _Texts(NamedTuple):
    bags: Bags
    ids: Ids
    frequencies: Ints
    totals: Ints
    log_frequencies: Floats  # for each text, Σ ln c_j
    in_corpus: bool  # held-out texts are in the authors' mass already


class _Work(NamedTuple):
    """Running values for each author of a segment."""

    products: Floats
    exponents: Floats
    logs: Floats
    numerators: Floats
    denominators: Floats
    seen: Ids
    seen_repeats: Ids
    row: Counts


def whole_text_terms(index: Index, query: Query) -> Terms:
    shape = (query.texts, index.width)
    terms = Terms(np.full(shape, -np.inf), np.zeros(shape, np.int32), np.zeros(shape))
    log_frequencies = np.zeros(query.texts)
    _sum_logs(query.bags.bounds, query.frequencies, log_frequencies)
    owners = query.owners
    texts = _Texts(*query[:4], log_frequencies, owners is not None)
    for postings, fits, columns in index.segments:
        _walk(postings, fits, columns, index.mass[columns], texts, _work(len(columns)), terms)
    if owners is not None:
        _walk_owners(
            owners.columns, owners.counts, owners.fits, owners.mass, texts, _work(1), terms
        )
    return terms


def _work(width: int) -> _Work:
    floats, ints = np.empty((5, width)), np.empty((2, width), np.int32)
    return _Work(*floats, *ints, np.zeros(width, np.uint32))  # type: ignore[call-arg]


@lean_kernel
def _sum_logs(bounds: Ints, frequencies: Ints, sums: Floats) -> None:
    for text in range(len(sums)):
        for frequency in frequencies[bounds[text] : bounds[text + 1]]:
            sums[text] += log(float(frequency))


@inline_kernel
def _start(work: _Work) -> None:
    for author in range(len(work.products)):
        work.products[author], work.exponents[author], work.logs[author] = 1.0, 0.0, 0.0
        work.seen[author] = work.seen_repeats[author] = 0


@inline_kernel
def _make_room(work: _Work, swing: float, frequency: int) -> float:
    if swing > WIDEST_SWING:
        rescale(work.products, work.exponents)
        swing = 1.0
    return swing * frequency * SWING_PER_COUNT


@inline_kernel
def _absorb(
    counts: Counts | NDArray[np.uint16], k: int, c: int, alpha: Floats, work: _Work, swing: float
) -> float:
    """Take in a type that the text has k times and the authors `counts` times."""
    products, seen, share = work.products, work.seen, 1.0 / c
    for author in range(len(counts)):
        factor = (counts[author] - alpha[author]) * share
        products[author] *= factor if counts[author] else 1.0
        seen[author] += counts[author] > 0
    if k == 1:
        return swing
    for author in range(len(counts)):
        work.seen_repeats[author] += k - 1 if counts[author] else 0
    if k > _MOST_PASSES:
        for author in range(len(counts)):
            work.logs[author] += log_rising(counts[author] + 1.0 - alpha[author], k - 1.0)
        return swing
    for repeat in range(1, k):
        swing = _make_room(work, swing, c)
        for author in range(len(counts)):
            products[author] *= counts[author] + float(repeat) - alpha[author]
    return swing


@lean_kernel
def _finish(
    text: int, texts: _Texts, fits: Fits, columns: Ids | Ints, mass: Ints, work: _Work, terms: Terms
) -> None:
    types = texts.bags.bounds[text + 1] - texts.bags.bounds[text]
    tokens = texts.bags.token_bounds[text + 1] - texts.bags.token_bounds[text]
    new, own_tokens, total = work.seen, 0 if texts.in_corpus else 1, texts.totals[text]
    log_room = work.denominators
    for author in range(len(columns)):
        work.seen_repeats[author] = own_tokens * (work.seen[author] + work.seen_repeats[author])
        new[author] = types - work.seen[author]
    log_numerators(fits, new, work.products, work.exponents, work.numerators)
    log_denominators(fits, tokens, work.denominators)
    for author in range(len(columns)):
        work.numerators[author] += work.logs[author] - work.denominators[author]
        # An author who has every type leaves no room, but then u is 0 and the term drops out.
        log_room[author] = log(float(max(1, total - mass[author] - work.seen_repeats[author])))
    for author in range(len(columns)):
        column = columns[author]
        if column != ABSENT:
            base = work.numerators[author] + texts.log_frequencies[text]
            terms.base[text, column] = base if fits.tokens[author] else -np.inf
            terms.new[text, column], terms.log_room[text, column] = new[author], log_room[author]


@lean_kernel
def _walk(
    postings: Postings,
    fits: Fits,
    columns: Ids,
    mass: Ints,
    texts: _Texts,
    work: _Work,
    terms: Terms,
) -> None:
    alpha, slots, counts = fits.alpha, postings.slots, postings.counts
    for text in range(len(texts.totals)):
        _start(work)
        swing = 1.0
        for place in range(texts.bags.bounds[text], texts.bags.bounds[text + 1]):
            row, k = row_of(postings, texts.ids[place]), texts.bags.counts[place]
            if row == ABSENT and k == 1:
                continue
            c = texts.frequencies[place]
            swing = _make_room(work, swing, c)
            if row != ABSENT and postings.dense_row[row] != ABSENT:
                swing = _absorb(postings.dense[postings.dense_row[row]], k, c, alpha, work, swing)
                continue
            start = np.uint32(postings.starts[row] if row != ABSENT else 0)
            end = np.uint32(postings.starts[row + 1])
            if k == 1:
                share = 1.0 / c
                for at in range(start, end):
                    work.products[slots[at]] *= (counts[at] - alpha[slots[at]]) * share
                    work.seen[slots[at]] += 1
                continue
            for at in range(start, end):
                work.row[slots[at]] = counts[at]
            swing = _absorb(work.row, k, c, alpha, work, swing)
            for at in range(start, end):
                work.row[slots[at]] = 0
        _finish(text, texts, fits, columns, mass, work, terms)


@lean_kernel
def _walk_owners(
    columns: Ints, counts: Counts, fits: Fits, mass: Ints, texts: _Texts, work: _Work, terms: Terms
) -> None:
    """Score each held-out text again for its own author, with the very same arithmetic."""
    for text in range(len(columns)):
        own = slice(text, text + 1)
        fit = Fits(fits.tokens[own], fits.types[own], fits.alpha[own], fits.theta[own])
        _start(work)
        swing = 1.0
        for place in range(texts.bags.bounds[text], texts.bags.bounds[text + 1]):
            k, c = texts.bags.counts[place], texts.frequencies[place]
            swing = _make_room(work, swing, c)
            swing = _absorb(counts[place : place + 1], k, c, fit.alpha, work, swing)
        _finish(text, texts, fit, columns[own], mass[own], work, terms)
