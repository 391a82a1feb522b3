"""Fitting the model of `probabilities` to the final scores of held-out texts.

For the stranger's weights each text is looked at twice: with its author left out of the ranking,
and with someone else left out, so that the number of authors gives nothing away.
"""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.calibration.lengths import knots_for, shares_of, typical
from whowrote.calibration.logit import Choices, Prior, fit_logit, offsets_of
from whowrote.calibration.probabilities import (
    DEFAULT_UNKNOWN_PRIOR,
    Calibration,
    Odds,
    unknown_probability,
)
from whowrote.comparison.ridge import NOISE

# The priors, chosen on the development sets: each weight's mean and precision.
_SLOPE_MEAN, _SLOPE_PRECISION = 1.5, 3.0
_STRANGER_MEAN, _STRANGER_PRECISION = (0.0, -2.0, 0.0), (0.05, 5.0, 1.0)
# The difference between neighbouring knots is held this much more firmly.
_SMOOTHNESS = 3.0
# A left-out author is one stranger, however many texts they have, and counts as so many.
_TEXTS_PER_STRANGER = 2


class Ranked(NamedTuple):
    """Held-out texts with their scores for some options, of which the first is the true author."""

    scores: Floats  # [text, option]
    option_weights: Floats  # how many authors each option stands for; 0 pads a row
    surprises: Floats
    objections: Floats  # the log odds that style alone gives against each option
    lengths: Ints
    sample_weights: Floats

    def odds(self, calibration: Calibration, left_out: Ints | None = None) -> Odds:
        """Return the options' odds, perhaps with one author of each row left out."""
        weights = self.weights_without(left_out)
        return calibration.odds(np.where(weights > 0, self.scores, -np.inf), self.lengths, weights)

    def weights_without(self, left_out: Ints | None) -> Floats:
        """Return the option weights, less one author of each row."""
        weights = self.option_weights.copy()
        if left_out is not None:
            weights[np.arange(len(weights)), left_out] -= 1
        return weights

    def of_leaders(self, odds: Odds) -> tuple[Floats, Floats]:
        """Return the surprise at each text's leader, and the objection to them."""
        leaders = np.arange(len(self.scores)), odds.leaders
        return self.surprises[leaders], self.objections[leaders]


def calibrate(rows: Ranked, texts: int) -> Calibration:
    """Return the calibration by these rows, which are forms of so many texts."""
    knots, best = knots_for(rows.lengths), -np.sort(-rows.scores, axis=1)
    units = typical(shares_of(knots, rows.lengths), best[:, 0] - best[:, 1]) + NOISE
    support = np.array([texts, rows.option_weights.sum(axis=1).max()], np.float64)
    unfitted = Calibration(knots, np.log(units), np.zeros((0, 0)), np.zeros((0, 0)), support)
    closed = unfitted._replace(slopes=_slopes(unfitted, rows))
    return closed._replace(stranger=_stranger(closed, rows))


def claims_on_strangers(calibration: Calibration, rows: Ranked) -> Floats:
    """Return the claim on each text's first author once the true one is left out."""
    own = np.zeros_like(rows.lengths)
    odds, options = rows.odds(calibration, own), np.arange(rows.scores.shape[1])
    chances, among = calibration.probabilities(odds, options, rows.weights_without(own))
    strangers = calibration.stranger_odds(odds, *rows.of_leaders(odds))
    unknown = unknown_probability(strangers, among, 1.0, DEFAULT_UNKNOWN_PRIOR)
    claims: Floats = chances.max(axis=1) * (1 - unknown)
    return claims


def _slopes(calibration: Calibration, rows: Ranked) -> Floats:
    knots, features = len(calibration.knots), np.zeros((*rows.scores.shape, 2), np.float32)
    for number, alone in enumerate(np.eye(2)):
        odds = rows.odds(calibration._replace(slopes=np.tile(alone, (knots, 1))))
        # Below the first knot the shares fade, which the logit will do again.
        each = odds.log_odds / odds.shares.sum(axis=1, keepdims=True)
        features[:, :, number] = np.where(rows.option_weights > 0, each, 0)
    choices = Choices(features, offsets_of(rows.option_weights), odds.shares, rows.sample_weights)
    prior = _prior(knots, np.full(2, _SLOPE_MEAN), np.full(2, _SLOPE_PRECISION))
    # After n right answers, the next may still be wrong about once in n.
    smoothing = 1 / (rows.sample_weights.sum() + 2)
    slopes = fit_logit(choices, prior, label_smoothing=smoothing, non_negative=True)
    # The floor keeps authors with different scores at different probabilities.
    return np.maximum(slopes, NOISE)


def _stranger(calibration: Calibration, rows: Ranked) -> Floats:
    rivals, authors = np.cumsum(rows.option_weights[:, 1:], axis=1), calibration.support[1]
    draws = np.random.default_rng(0).random(len(rivals)) * rivals[:, -1]
    others = 1 + (rivals > draws[:, None]).argmax(axis=1)
    features = np.zeros((2, len(rivals), 2, len(_STRANGER_MEAN)), np.float32)
    offsets = np.zeros(features.shape[:-1])
    for case, left_out in enumerate((np.zeros_like(others), others)):
        # The option "a stranger" has the features, and is the first in the case where it is right.
        odds = rows.odds(calibration, left_out)
        surprises, offsets[case, :, case] = rows.of_leaders(odds)
        features[case, :, case] = odds.features(surprises)
    worth = rows.sample_weights * _TEXTS_PER_STRANGER * authors / rows.sample_weights.sum()
    choices = Choices(
        np.vstack(list(features)),
        np.vstack(list(offsets)),
        np.tile(odds.shares, (2, 1)),
        np.tile(worth, 2),
    )
    # With one of two authors left out there is no margin, so nothing shows what one is worth.
    mean = np.array(_STRANGER_MEAN) * (authors > 2)
    return fit_logit(choices, _prior(len(calibration.knots), mean, np.array(_STRANGER_PRECISION)))


def _prior(knots: int, mean: Floats, precisions: Floats) -> Prior:
    matrix = np.diag(precisions)
    return Prior(np.ones((knots, len(mean))), mean, matrix, _SMOOTHNESS * matrix)
