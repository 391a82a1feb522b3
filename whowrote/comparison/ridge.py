"""Ridge regression of each author against the rest, on the passages' similarities.

This is regularised least squares (Rifkin, Yeo and Poggio 2003). With K the centred similarities
of n passages and Y their targets,

    A = (K + λI)⁻¹ − 11ᵀ/(nλ)        W = AY

and a text's scores are its centred similarities to the passages times W, plus the mean target.
The term 11ᵀ/(nλ) frees the intercept, without which centring gives a held-out label away. For the
model without the passages I, A becomes A − A[:, I] A[I, I]⁻¹ A[I, :], so one factorisation serves
every fold.

The factorisation is cubic. Beyond MOST_FACTORISED passages the same equations are solved by
Gauss-Seidel sweeps, which is dual coordinate descent.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles, bounds_of
from whowrote._native.kernel import kernel, lean_kernel
from whowrote._native.progress import Progress, no_progress
from whowrote._native.threads import in_parallel
from whowrote.comparison.similarity import PassageIndex, Rows

# λ, as a share of a passage's mean squared distance from the centre: so much, and so much again
# for each thousand passages. From 0.01 to 0.1 makes little difference on small development sets.
_SHRINKAGE, _PER_PASSAGES = 0.04, 1000
# What rounding may leave of a zero, in double precision and in single.
TINY, NOISE = 1e-9, 1e-6
MOST_FACTORISED = 1500
_SWEEPS = 4


class Solution(NamedTuple):
    """A text's scores are its row times `weights`, plus `intercepts`."""

    weights: Singles  # [type, author]
    intercepts: Floats


def gram_of(blocks: Sequence[Rows], types: int) -> Floats:
    """Return the similarities among all the passages of some blocks."""
    gram = np.vstack(list(in_parallel(PassageIndex(blocks, types).similarities, blocks)))
    return (gram + gram.T) / 2


def penalty_for(passages: int, variance: float) -> float:
    """Return λ, given the passages' mean squared distance from their centre."""
    return _SHRINKAGE * (1 + passages / _PER_PASSAGES) * max(variance, TINY)


def variance_of(gram: Floats) -> float:
    """Return that distance for passages with these similarities."""
    return float(np.trace(gram) / len(gram) - gram.mean())


def inverse_of(gram: Floats) -> Floats:
    """Return A."""
    size, means = len(gram), gram.mean(axis=0)
    penalty = penalty_for(size, variance_of(gram))
    centred = gram - means - means[:, None] + means.mean()
    inverse: Floats = np.linalg.inv(centred + penalty * np.eye(size)) - 1 / (size * penalty)
    return inverse


def misses_of(inverse: Floats, duals: Floats, held: Flags | Ints) -> Floats:
    """Return the `held` passages' targets less the scores that a model without them gives."""
    return np.linalg.solve(inverse[held][:, held], duals[held])


def duals_without(inverse: Floats, targets: Floats, held: Flags) -> Floats:
    """Return W as it would be without the `held` passages, whose own rows are then 0."""
    duals = inverse @ targets
    duals -= inverse[:, held] @ misses_of(inverse, duals, held)
    return duals


class Ridge:
    """The regression on some passages, which can be solved without any of them."""

    def __init__(
        self,
        blocks: Sequence[Rows],
        types: int,
        owners: Ints,
        authors: int,
        most_factorised: int = MOST_FACTORISED,
    ) -> None:
        self._blocks, self._types, self._owners, self._authors = blocks, types, owners, authors
        self._firsts = bounds_of([block.texts for block in blocks])
        is_small = len(owners) <= most_factorised
        self._inverse = inverse_of(gram_of(blocks, types)) if is_small else None

    def solve(self, held: Flags, progress: Progress = no_progress) -> Solution:
        """Return the model of all the passages but the `held` ones."""
        used = np.flatnonzero(~held)
        targets = self._targets(used)
        mean, usual = self._sum(~held[:, None] / len(used))[:, 0], targets[used].mean(axis=0)
        if self._inverse is None:
            weights = self._sweep(targets - usual, held, mean, progress)
        else:
            weights = self._sum(duals_without(self._inverse, targets, held))
        return Solution(weights, usual - _along(mean, weights))

    def own_scores(self, works: Ints) -> Floats:
        """Return the first passages' scores for their own authors, each without its whole work.

        They are as many as can be factorised.
        """
        blocks = int(np.searchsorted(self._firsts, MOST_FACTORISED, "right")) - 1
        count = int(self._firsts[blocks])
        if self._inverse is None:
            first = Ridge(self._blocks[:blocks], self._types, self._owners[:count], self._authors)
            return first.own_scores(works[:count])
        targets = self._targets(np.arange(count))
        duals, scores = self._inverse @ targets, np.zeros(count)
        for work in np.unique(works):
            own = np.flatnonzero(works == work)
            author = self._owners[own[0]]
            scores[own] = targets[own, author] - misses_of(self._inverse, duals[:, author], own)
        return scores

    def _targets(self, used: Ints) -> Floats:
        """Dividing by the root of an author's size keeps a prolific one from drowning the rest."""
        owners, targets = self._owners[used], np.zeros((len(self._owners), self._authors))
        targets[used, owners] = np.bincount(owners)[owners] ** -0.5
        targets *= np.sqrt(len(used) / self._authors)
        return targets

    def _sum(self, duals: Floats) -> Singles:
        """[type, column]: the passages' rows, added up under each column of `duals`."""
        total, singles = np.zeros((self._types, duals.shape[1]), np.float32), np.float32(duals)
        for block, first in zip(self._blocks, self._firsts, strict=False):
            _add_rows(block, np.asarray(singles)[first:], total)
        return total

    def _sweep(self, targets: Floats, held: Flags, mean: Singles, progress: Progress) -> Singles:
        weights = np.zeros((self._types, self._authors), np.float32)
        state = _State(mean, weights, np.zeros(self._authors), np.zeros(self._authors))
        centre = float(_along(mean, mean[:, None])[0])
        squares = sum(float(np.square(block.values).sum()) for block in self._blocks)
        penalty = penalty_for(len(held), squares / len(held) - centre)
        duals, random = np.zeros(targets.shape), np.random.default_rng(0)
        for sweep in range(_SWEEPS):
            for done, at in enumerate(random.permutation(len(self._blocks))):
                progress((sweep + done / len(self._blocks)) / _SWEEPS)
                own = slice(*self._firsts[at : at + 2])
                order = random.permutation(np.flatnonzero(~held[own]))
                step = _Step(penalty, centre, 1 / (1 + sweep * sweep / _SWEEPS))
                _descend(self._blocks[at], order, targets[own], step, state, duals[own])
        weights -= np.outer(mean, state.total.astype(np.float32))
        return weights


class _Step(NamedTuple):
    penalty: float
    centre: float  # the mean row's squared length
    damping: float  # later sweeps take shorter steps, or the last few texts would sway the result


class _State(NamedTuple):
    """The rows stay sparse, so what centring would take from them is kept apart."""

    mean: Singles
    weights: Singles  # Σ dual × row
    total: Floats  # Σ dual
    along: Floats  # mean · weights


@kernel
def _along(mean: Singles, weights: Singles) -> Floats:
    sums = np.zeros(weights.shape[1])
    for type_id in range(len(mean)):
        for author in range(len(sums)):
            sums[author] += mean[type_id] * weights[type_id, author]
    return sums


@lean_kernel
def _add_row(block: Rows, text: int, amounts: Singles, total: Singles) -> None:
    for bounds in block.bounds:
        for at in range(bounds[text], bounds[text + 1]):
            row, value = total[block.ids[at]], block.values[at]
            for author in range(len(amounts)):
                row[author] += value * amounts[author]


@lean_kernel
def _add_rows(block: Rows, duals: Singles, total: Singles) -> None:
    for text in range(block.bounds.shape[1] - 1):
        _add_row(block, text, duals[text], total)


@kernel
def _descend(
    block: Rows, texts: Ints, targets: Floats, step: _Step, state: _State, duals: Floats
) -> None:
    """Move toward the solution of each text's own equation in turn."""
    (penalty, centre, damping), width = step, len(state.total)
    scores, moves = np.empty(width, np.float32), np.empty(width, np.float32)
    for text in texts:
        scores[:] = 0
        square = to_mean = 0.0
        for bounds in block.bounds:
            for at in range(bounds[text], bounds[text + 1]):
                row, value = state.weights[block.ids[at]], block.values[at]
                square += value * value
                to_mean += value * state.mean[block.ids[at]]
                for author in range(width):
                    scores[author] += value * row[author]
        for author in range(width):
            score = scores[author] - state.along[author] + (centre - to_mean) * state.total[author]
            miss = targets[text, author] - score - penalty * duals[text, author]
            moves[author] = damping * miss / (square - 2 * to_mean + centre + penalty)
            duals[text, author] += moves[author]
            state.total[author] += moves[author]
            state.along[author] += moves[author] * to_mean
        _add_row(block, text, moves, state.weights)
