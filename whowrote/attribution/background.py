"""Ranking authors against a background.

    score = (s − the background's mean s) / √(the mean of its variance and all authors' variances)

where s is an author's own score, in units of the usual lead at the text's length.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.calibration.likelihood_ratio import KNEE, LN_10
from whowrote.comparison.background import Background, Chosen, Scorer, curve_for, deviations_of
from whowrote.comparison.ridge import TINY

# The slope among candidates, against the curve's. A curve for one suspect must allow for strangers
# who resemble them, while a ranking need not. Chosen on the development classes and disguises.
_AMONG_CANDIDATES = 1.8


class Standardised(NamedTuple):
    """Scores [text, author] against a background, and the deviations that they were divided by."""

    scores: Floats
    deviations: Floats


class Against(NamedTuple):
    """A background with the part of it that serves each of some texts."""

    background: Background
    chosen: Sequence[Chosen]

    @classmethod
    def of(cls, background: Background, texts: Sequence[str], candidates: Sequence[str]) -> Against:
        """Return the background for each of these texts, whose candidates have these names."""
        return cls(background, [background.choose(text, names=candidates) for text in texts])

    def texts_for(self, text: int) -> list[str]:
        """Return the background of one of the texts."""
        return [self.background.texts[at] for at in self.chosen[text].places]

    def standardised(self, model: object, scorer: Scorer, scores: Floats) -> Standardised:
        """Return the scores against the background. An author who is not ranked stays at −inf."""
        places = np.unique(np.concatenate([chosen.places for chosen in self.chosen]))
        table = self.background.scores(model, scorer, places)
        ranked = np.isfinite(scores).all(axis=0)
        found = Standardised(scores.copy(), np.ones(scores.shape))
        for text, chosen in enumerate(self.chosen):
            theirs = table[np.searchsorted(places, chosen.places)[:, None], ranked]
            deviations = deviations_of(theirs)
            found.scores[text, ranked] = (scores[text, ranked] - theirs.mean(axis=0)) / deviations
            found.deviations[text, ranked] = deviations
        return found

    def chances(self, scores: Floats, candidates: Ints) -> tuple[Floats, Floats]:
        """Return `probability`, and how much likelier a stranger is than the mean candidate."""
        probability, strangers = np.empty((len(scores), len(candidates))), np.empty(len(scores))
        for text, chosen in enumerate(self.chosen):
            curve = curve_for(len(chosen.places))
            own = np.maximum(scores[text, candidates], -1 / TINY)
            odds = np.exp(LN_10 * _AMONG_CANDIDATES * curve.slope * np.arcsinh(own / KNEE))
            probability[text] = odds / odds.sum()
            strangers[text] = 1 / np.mean(np.exp(LN_10 * curve.ratios(own)))
        return probability, strangers
