"""A penalised conditional logit whose weights vary with length, fitted by Newton's method.

A blend's terms are much alike, which slows scipy.optimize's L-BFGS: in benchmarks/own_code.py it
takes over twice as long to reach the same loss.
"""

from typing import Any, NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Singles
from whowrote._native.progress import Progress, no_progress
from whowrote.calibration.lengths import typical

_MOST_STEPS = 30
_SETTLED = 0.05  # a step that gains fewer nats than this is the last
_UNLIKELY = 0.05
_TEXTS_AT_ONCE = 256


class Choices(NamedTuple):
    """For each text some options, of which the first is the right one."""

    features: Singles  # [text, option, feature]
    offsets: Floats  # [text, option]: added to the score; −inf rules an option out
    shares: Floats  # [text, knot]
    sample_weights: Floats  # of each text

    def take(self, chosen: Flags) -> Choices:
        fields: tuple[Any, ...] = self
        return Choices(*(field[chosen] for field in fields))

    def scores(self, weights: Floats) -> Floats:
        """Return the scores [text, option], without the offsets, under weights [knot, feature]."""
        each = (self.shares @ weights).astype(np.float32)
        return (self.features @ each[:, :, None])[:, :, 0].astype(np.float64)

    def spreads(self) -> Floats:
        """[knot, feature]: the usual spread among a text's options, in which priors are stated."""
        chances = softmax(self.offsets)[0].astype(np.float32)[:, None, :]
        each = np.empty((len(chances), self.features.shape[2]))
        for start in range(0, len(each), _TEXTS_AT_ONCE):
            some = slice(start, start + _TEXTS_AT_ONCE)
            deviations = self.features[some] - chances[some] @ self.features[some]
            each[some] = (chances[some] @ deviations**2)[:, 0]
        variances = typical(self.shares, each)
        # What never varies can't be learnt: an infinite spread keeps its weight at 0.
        return np.where(variances > 1e-14, np.sqrt(variances), np.inf)


class Prior(NamedTuple):
    """A Gaussian on weight × spread, with the same mean at every knot."""

    spreads: Floats
    mean: Floats  # [feature]
    precision: Floats  # [feature, feature], at each knot
    smoothness: Floats  # the precision of the differences between neighbouring knots

    def matrix(self) -> Floats:
        knots = len(self.spreads)
        steps = np.diff(np.eye(knots), axis=0)
        level = np.kron(np.eye(knots) / knots, self.precision)
        return np.asarray(level + np.kron(steps.T @ steps, self.smoothness), np.float64)


def offsets_of(option_weights: Floats) -> Floats:
    """Return the offsets of options that each stand for so many, or for none."""
    offsets = np.full(option_weights.shape, -np.inf)
    return np.log(option_weights, out=offsets, where=option_weights > 0)


def softmax(scores: Floats) -> tuple[Floats, Floats]:
    """Each row's probabilities, and the logarithm of what they were divided by."""
    top = scores.max(axis=1, keepdims=True)
    chances = np.exp(scores - top)
    totals = chances.sum(axis=1, keepdims=True)
    return chances / totals, (top + np.log(totals))[:, 0]


def fit_logit(
    choices: Choices,
    prior: Prior,
    *,
    start: Floats | None = None,
    label_smoothing: float = 0.0,
    non_negative: bool = False,
    progress: Progress = no_progress,
) -> Floats:
    """Return the likeliest weights, as [knot, feature]."""
    shape, penalty = prior.spreads.shape, prior.matrix()
    units, mean = 1 / prior.spreads.ravel(), np.tile(prior.mean, len(prior.spreads))
    targets = label_smoothing * softmax(choices.offsets)[0]
    targets[:, 0] += 1 - label_smoothing
    expected = (targets.astype(np.float32)[:, None, :] @ choices.features)[:, 0]
    thresholds = _UNLIKELY * np.random.default_rng(0).random(targets.shape)

    def assess(point: Floats) -> tuple[float, Floats]:
        scores = choices.scores((point * units).reshape(shape))
        chances, log_totals = softmax(scores + choices.offsets)
        loss = choices.sample_weights @ (log_totals - (targets * scores).sum(axis=1))
        return float(loss + (point - mean) @ penalty @ (point - mean) / 2), chances

    point = mean if start is None else start.ravel() / np.where(units > 0, units, 1)
    loss, chances = assess(point)
    for number in range(_MOST_STEPS):
        progress(number / _MOST_STEPS)
        gradient, curvature = _derivatives(choices, chances, expected, thresholds)
        gradient = gradient * units + penalty @ (point - mean)
        curvature = curvature * np.outer(units, units) + penalty
        free = (point > 0) | (gradient < 0) | (not non_negative)
        step = np.zeros_like(point)
        step[free] = np.linalg.solve(curvature[np.ix_(free, free)], gradient[free])
        before = loss
        for length in 0.5 ** np.arange(12):
            trial = np.maximum(point - length * step, 0 if non_negative else -np.inf)
            trial_loss, trial_chances = assess(trial)
            if trial_loss < loss:
                point, loss, chances = trial, trial_loss, trial_chances
                break
        if before - loss < _SETTLED:
            break
    return (point * units).reshape(shape)


def _derivatives(
    choices: Choices, chances: Floats, expected: Singles, thresholds: Floats
) -> tuple[Floats, Floats]:
    features, shares = choices.features, choices.shares
    knots, width = shares.shape[1], features.shape[2]
    # Chances too small for single precision would make every product with them many times slower.
    singles = np.where(chances > 1e-15, chances, 0).astype(np.float32)
    means = (singles[:, None, :] @ features)[:, 0]
    gradient = (shares * choices.sample_weights[:, None]).T @ (means - expected)

    # Unlikely options are most of the work and little of the curvature, so they are sampled.
    texts, options = np.nonzero(singles > thresholds)
    roots = np.sqrt(np.maximum(singles[texts, options], _UNLIKELY) * choices.sample_weights[texts])
    deviations = (features[texts, options] - means[texts]) * roots.astype(np.float32)[:, None]
    curvature = np.zeros((knots, width, knots, width))
    for knot in range(knots):
        near = shares[texts, knot] > 0
        rows, mine = deviations[near], shares[texts[near], knot]
        for other in range(knot, min(knot + 2, knots)):
            block = rows.T @ (
                rows * (mine * shares[texts[near], other]).astype(np.float32)[:, None]
            )
            curvature[knot, :, other], curvature[other, :, knot] = block, block.T
    return gradient.ravel(), curvature.reshape(knots * width, knots * width)
