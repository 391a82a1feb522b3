"""Fitting a blend's weights and its authors' biases to held-out texts."""

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles
from whowrote._native.progress import Progress, no_progress
from whowrote.attribution.blend import DELTA_TERM, TERMS, Weights
from whowrote.attribution.overlap import SHARE_TERM, TYPE_TERMS
from whowrote.calibration.lengths import knots_for, shares_of
from whowrote.calibration.logit import Choices, Prior, fit_logit, offsets_of, softmax
from whowrote.comparison.ridge import TINY

# The prior's precisions: of a weight × its term's spread, of the overall strength, and of a bias.
# Held-out texts of one source flatter the terms that follow subject, so the prior is firm, and only
# a large corpus moves far from it. These and the shares were chosen on the development sets.
_PRECISION, _STRENGTH_PRECISION, _BIAS_PRECISION = 300.0, 0.5, 30.0
# The prior's mix, beside 1 for each view's best overlap term.
_LINEAR_SHARE, _DELTA_SHARE = 5.0, 2.0
_BIAS_PASSES, _DAMPING = 3, 0.8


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
        offsets = offsets_of(option_weights)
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
        rigid: bool = False,
    ) -> Weights:
        """Return the weights that suit these rows, or all; perhaps without the ridge model.

        With `rigid`, the terms that read the text keep the prior's mix.
        """
        choices = self._choices if rows is None else self._choices.take(rows)
        columns = self._columns if rows is None else self._columns[rows]
        spreads = self._spreads.copy()
        if not linear:
            spreads[:, -1] = np.inf
        prior = _prior(spreads, rigid=rigid)
        terms = fit_logit(choices, prior, start=start.terms if start else None, progress=progress)
        # Where held-out texts show nothing, chance must not turn the ranking upside down.
        strengths = (terms * np.where(np.isfinite(spreads), spreads, 0)) @ prior.mean
        lacking = np.maximum(0, 0.5 - strengths / max(float(prior.mean @ prior.mean), TINY))
        terms += lacking[:, None] * prior.mean / spreads
        biases = np.zeros((len(self._knots), self._authors))
        if self._biased and not rigid:
            _fit_biases(choices, choices.scores(terms) + choices.offsets, columns, biases)
            biases -= biases.mean(axis=1, keepdims=True)
        return Weights(self._knots, terms, biases)

    def scores(self, rows: Flags, weights: Weights) -> Floats:
        """Return these rows' scores [row, option]."""
        choices = self._choices.take(rows)
        biases = np.einsum("tk,kto->to", choices.shares, weights.biases[:, self._columns[rows]])
        return np.asarray(choices.scores(weights.terms) + biases)


def _prior(spreads: Floats, *, rigid: bool = False) -> Prior:
    """Centred on a mix of the best terms, whose overall strength is left almost free."""
    mix = np.zeros(spreads.shape[1])
    mix[SHARE_TERM::TERMS], mix[DELTA_TERM::TERMS], mix[-1] = 1.0, _DELTA_SHARE, _LINEAR_SHARE
    mix *= np.isfinite(spreads.min(axis=0))
    along = np.outer(mix, mix) / max(1.0, float(mix @ mix))
    precision = _PRECISION * (np.eye(len(mix)) - along) + _STRENGTH_PRECISION * along
    if rigid:
        place = np.arange(len(mix)) % TERMS
        of_text = np.diag((place < TYPE_TERMS) | (place == DELTA_TERM))
        precision += _PRECISION**2 * (of_text - along)
    return Prior(spreads, mix / max(1.0, mix.sum()), precision, precision)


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
            step = -_DAMPING * (slope + _BIAS_PRECISION * part) / (bend + _BIAS_PRECISION)
            part += np.clip(step, -1, 1, out=step)
            scores[rows] += reach * step[near]
    biases += patterns.T @ parts
