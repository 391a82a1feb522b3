"""Fitting a blend's weights and its authors' biases to held-out texts."""

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles
from whowrote._native.progress import Progress, no_progress
from whowrote.attribution.blend import DELTA_TERM, LINEAR_TERM, TERMS, Weights
from whowrote.attribution.overlap import SHARE_TERM
from whowrote.calibration.lengths import knots_for, shares_of
from whowrote.calibration.logit import Choices, Prior, fit_logit, softmax

# L2 penalties: of a weight × its term's spread, of its change between knots, and of a bias.
# Release 1.0.0's values, chosen on training emails, blogs and passages of novels.
_L2, _L2_BETWEEN_KNOTS, _L2_BIAS = 10.0, 40.0, 5.0
_BIAS_PASSES = 3
# A few whole books are too few to learn Delta's worth from, so it starts with the weight of three
# views. Chosen on the English and Polish novels, and on the development emails' style.
_DELTA_WEIGHT = 3.0


class WeightFitter:
    """A conditional logit over rows of options [row, option], of which the first is right."""

    def __init__(
        self,
        terms: Singles,
        columns: Ints,
        option_weights: Floats,
        lengths: Ints,
        sample_weights: Floats,
        authors: int,
        *,
        biased: bool,
    ) -> None:
        self._columns, self._authors, self._biased = columns, authors, biased
        self._knots = knots_for(lengths)
        offsets = np.log(
            option_weights, out=np.full(columns.shape, -np.inf), where=option_weights > 0
        )
        # Only differences count, and these keep their digits in single precision.
        terms -= terms[:, :1].copy()
        self._choices = Choices(terms, offsets, shares_of(self._knots, lengths), sample_weights)
        self._spreads = self._choices.spreads()

    def fit(
        self,
        rows: Flags | None = None,
        start: Weights | None = None,
        progress: Progress = no_progress,
        *,
        linear: bool = True,
    ) -> Weights:
        """Return the weights that suit these rows, or all; perhaps without the SVM's terms."""
        choices = self._choices if rows is None else self._choices.take(rows)
        columns, spreads = (
            self._columns if rows is None else self._columns[rows],
            self._spreads.copy(),
        )
        if not linear:
            spreads[:, LINEAR_TERM::TERMS] = np.inf
        terms = fit_logit(
            choices,
            _prior(spreads),
            start=start.terms if start else None,
            progress=progress,
        )
        biases = np.zeros((len(self._knots), self._authors))
        if self._biased:
            _fit_biases(choices, choices.scores(terms) + choices.offsets, columns, biases)
            biases -= biases.mean(axis=1, keepdims=True)
        return Weights(self._knots, terms, biases)

    def scores(self, rows: Flags, weights: Weights) -> Floats:
        """Return these rows' scores [row, option]."""
        choices = self._choices.take(rows)
        biases = np.einsum("tk,kto->to", choices.shares, weights.biases[:, self._columns[rows]])
        return np.asarray(choices.scores(weights.terms) + biases)


def _prior(spreads: Floats) -> Prior:
    """Centred on an even mix of the best terms, whose overall strength is left almost free."""
    mix = np.zeros((spreads.shape[1] // TERMS, TERMS))
    present = np.isfinite(spreads.min(axis=0).reshape(mix.shape))
    mix[:, SHARE_TERM], mix[:, LINEAR_TERM:] = 1.0, present[:, LINEAR_TERM:]
    mix[:, DELTA_TERM] *= _DELTA_WEIGHT
    direction = mix.ravel() / np.linalg.norm(mix)
    firm = np.eye(len(direction)) - 0.95 * np.outer(direction, direction)
    return Prior(spreads, 1.5 * mix.ravel() / mix.sum(), _L2 * firm, _L2_BETWEEN_KNOTS * firm)


def _fit_biases(choices: Choices, scores: Floats, columns: Ints, biases: Floats) -> None:
    """Damped Newton steps, in turn for a part common to all lengths and for one at each knot."""
    knots, width = biases.shape
    patterns = np.vstack([np.ones(knots), np.eye(knots)])
    parts = np.zeros((len(patterns), width))
    for _ in range(_BIAS_PASSES):
        for part, pattern in zip(parts, patterns, strict=True):
            reach = choices.shares @ pattern
            rows = np.flatnonzero(reach)
            reach, chances, near = reach[rows, None], softmax(scores[rows])[0], columns[rows]
            weight = choices.sample_weights[rows, None] * reach
            bend = np.bincount(
                near.ravel(), (weight * reach * chances * (1 - chances)).ravel(), width
            )
            chances[:, 0] -= 1
            slope = np.bincount(near.ravel(), (weight * chances).ravel(), width)
            step = -0.8 * (slope + _L2_BIAS * part) / (bend + _L2_BIAS)
            part += np.clip(step, -1, 1, out=step)
            scores[rows] += reach * step[near]
    biases += patterns.T @ parts
