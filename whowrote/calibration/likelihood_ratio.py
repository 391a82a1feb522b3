"""Turning a verification score into a likelihood ratio, and measuring how good such ratios are.

Ratios are in base-10 logarithms, of "the same author" against "another".
"""

import math
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats

LN_10 = math.log(10)
# These were chosen on the development sets, where they matter little. The prior, on the intercept
# and the slope in natural logarithms, is what a reference of a few authors leans on.
KNEE = 2.0
_PRIOR_MEAN = np.array([-2.2, 3.4])
_PRIOR_PRECISION = np.diag([1.5, 3.0])
_SAME_PAIRS_PER_AUTHOR = 3
_SHARPNESS_OF_BOUND = 8
_NEWTON_STEPS = 25
_THRESHOLDS = np.arange(0, 6, 0.01)
# The least bound, at which a ratio still keeps the order of the scores and supports neither side.
LEAST_BOUND = 0.25

# ENFSI Guideline for Evaluative Reporting in Forensic Science (2015): each phrase's least ratio.
_VERBAL_SCALE = (
    (1e6, "extremely strong"),
    (1e4, "very strong"),
    (1e3, "strong"),
    (100, "moderately strong"),
    (10, "moderate"),
    (2, "weak"),
)


class RatioCalibration(NamedTuple):
    """A logistic curve over the standardised score, and the bounds that validation supports."""

    centre: float
    spread: float
    intercept: float
    slope: float
    lower: float = -math.inf
    upper: float = math.inf

    @classmethod
    def fit(cls, scores: Floats, same: Flags, authors: int) -> RatioCalibration:
        """Return the calibration by some pairs, which were all made from so many authors.

        Pairs that share an author are not independent, so the authors limit what they are worth.
        """
        worth_same = min(int(same.sum()), _SAME_PAIRS_PER_AUTHOR * authors)
        worth_other = min(int((~same).sum()), authors * (authors - 1) // 2)
        plain = cls(float(scores[~same].mean()), max(float(scores[~same].std()), 1e-3), 0, 1)
        weights = worth_same / np.where(same, np.count_nonzero(same), np.count_nonzero(~same))
        intercept, slope = _logistic(plain._feature(scores), same, weights)
        curve = plain._replace(intercept=intercept / LN_10, slope=max(slope, 0.01) / LN_10)
        ratios = curve.ratios(scores)
        return curve._replace(
            lower=-_bound(-ratios[~same], -ratios[same], worth_same),
            upper=_bound(ratios[same], ratios[~same], worth_other),
        )

    def ratios(self, scores: Floats) -> Floats:
        """Return the ratios of some scores. They near a bound smoothly, and keep their order."""
        free = self.intercept + self.slope * self._feature(scores)
        past = (free / np.where(free > 0, self.upper, self.lower)) ** _SHARPNESS_OF_BOUND
        bounded: Floats = free / (1 + past) ** (1 / _SHARPNESS_OF_BOUND)
        return bounded

    def ratio(self, score: float) -> float:
        """Return the ratio of one score."""
        return float(self.ratios(np.array(score)))

    def narrowed(self, bound: float, degree: float) -> RatioCalibration:
        """Return the calibration with its bounds drawn in toward this one: wholly at degree 1."""
        degree = min(max(float(degree), 0), 1)
        lower, upper = (own - degree * max(0, own - bound) for own in (-self.lower, self.upper))
        return self._replace(lower=-lower, upper=upper)

    def _feature(self, scores: Floats) -> Floats:
        # Other-author scores have heavier tails than a straight line allows for.
        return np.arcsinh((scores - self.centre) / (KNEE * self.spread))


def cllr(ratios: Floats, same: Flags) -> float:
    """Return the log-likelihood-ratio cost (Brümmer and du Preez 2006): 0 is perfect, 1 useless."""
    costs = np.logaddexp(0, np.where(same, -ratios, ratios) * LN_10) / math.log(2)
    return float(costs[same].mean() + costs[~same].mean()) / 2


def auc(scores: Floats, same: Flags) -> float:
    """Return the chance that a same-author pair scores above an other-author pair."""
    others = np.sort(scores[~same])
    below, up_to = (np.searchsorted(others, scores[same], side=s) for s in ("left", "right"))
    return float((below + up_to).mean() / (2 * len(others)))


def posterior(ratio: float, prior: float) -> float:
    """Return the probability of the same author, by Bayes' rule."""
    weight = prior * math.exp(LN_10 * ratio)
    return float(weight / (weight + 1 - prior))


def verdict(ratio: float) -> str:
    """Return a ratio in words."""
    side = "the same author" if ratio > 0 else "another author"
    for least, strength in _VERBAL_SCALE:
        if abs(ratio) >= math.log10(least):
            return f"{strength} support for {side}"
    return "no support for either"


def _logistic(feature: Floats, same: Flags, weights: Floats) -> tuple[float, float]:
    """Return the intercept and slope of a weighted logistic regression, by Newton's method."""
    design, point = np.stack([np.ones_like(feature), feature]), _PRIOR_MEAN

    def loss(at: Floats) -> float:
        misfit = weights @ np.logaddexp(0, np.where(same, -1, 1) * (at @ design))
        return float(misfit + (at - _PRIOR_MEAN) @ _PRIOR_PRECISION @ (at - _PRIOR_MEAN) / 2)

    before = loss(point)
    for _ in range(_NEWTON_STEPS):
        chances = (1 + np.tanh(point @ design / 2)) / 2
        gradient = design @ (weights * (chances - same)) + _PRIOR_PRECISION @ (point - _PRIOR_MEAN)
        curvature = design * (weights * chances * (1 - chances)) @ design.T + _PRIOR_PRECISION
        step = np.linalg.solve(curvature, gradient)
        if np.abs(step).max() < 1e-4:
            return tuple((point - step).tolist())
        while (after := loss(point - step)) > before:
            step /= 2
        point, before = point - step, after
    return tuple(point.tolist())


def _bound(right: Floats, misleading: Floats, worth: int) -> float:
    """Return the empirical bound of Vergeer and others (2016) on ratios that favour one side.

    It is the highest threshold at which acting on the ratios does better than ignoring them,
    after one more pair that misleads beyond all others is added to `worth` independent ones.
    """
    hits, errors = (
        1 - np.searchsorted(np.sort(ratios), _THRESHOLDS) / len(ratios)
        for ratios in (right, misleading)
    )
    pays = hits > np.exp(LN_10 * _THRESHOLDS) * (errors * worth + 1) / (worth + 1)
    return max(LEAST_BOUND, float(_THRESHOLDS[pays].max(initial=0)))
