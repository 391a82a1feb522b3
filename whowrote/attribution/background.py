"""Ranking authors against a background.

    score = (s − the background's mean s) / √(the mean of its variance and all authors' variances)

where s is an author's own score, in units of the usual lead at the text's length.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.calibration.likelihood_ratio import KNEE, LN_10
from whowrote.comparison.background import Background, Chosen, curve_for, deviations_of

# The slope among candidates, against the curve's. A curve for one suspect must allow for strangers
# who resemble them, while a ranking need not. Chosen on the development classes and disguises.
_AMONG_CANDIDATES = 1.8

# Texts to their scores [text, author].
Scorer = Callable[[Sequence[str]], Floats]


class Standardised(NamedTuple):
    """Scores [text, author] against a background, and the deviations that they were divided by."""

    scores: Floats
    deviations: Floats


class Norms:
    """A background's scores under each model, which are worked out once."""

    def __init__(self, background: Background) -> None:
        self.background, self._tables = background, dict[object, Floats]()

    def table(self, model: object, scorer: Scorer) -> Floats:
        """Return the scores of all its texts."""
        if model not in self._tables:
            self._tables[model] = scorer(self.background.texts)
        return self._tables[model]


class Against(NamedTuple):
    """A background with the part of it that serves each of some texts."""

    norms: Norms
    chosen: Sequence[Chosen]

    @classmethod
    def of(cls, norms: Norms, texts: Sequence[str], candidates: Sequence[str]) -> "Against":
        """Return the background for each of these texts, whose candidates have these names."""
        return cls(norms, [norms.background.choose(text, names=candidates) for text in texts])

    def texts_for(self, text: int) -> list[str]:
        """Return the background of one of the texts."""
        return [self.norms.background.texts[at] for at in self.chosen[text].places]

    def standardised(self, model: object, scorer: Scorer, scores: Floats) -> Standardised:
        """Return the scores against the background. An author who is not ranked stays at −inf."""
        table, ranked = self.norms.table(model, scorer), np.isfinite(scores).all(axis=0)
        found = Standardised(scores.copy(), np.ones(scores.shape))
        for text, chosen in enumerate(self.chosen):
            theirs = table[np.ix_(chosen.places, ranked)]
            deviations = deviations_of(theirs)
            found.scores[text, ranked] = (scores[text, ranked] - theirs.mean(axis=0)) / deviations
            found.deviations[text, ranked] = deviations
        return found

    def chances(self, scores: Floats, candidates: Ints) -> tuple[Floats, Floats]:
        """Return `probability`, and how much likelier a stranger is than the mean candidate."""
        probability, strangers = np.empty((len(scores), len(candidates))), np.empty(len(scores))
        for text, chosen in enumerate(self.chosen):
            curve, own = curve_for(len(chosen.places)), scores[text, candidates]
            odds = np.exp(LN_10 * _AMONG_CANDIDATES * curve.slope * np.arcsinh(own / KNEE))
            probability[text] = odds / odds.sum()
            strangers[text] = 1 / np.mean(np.exp(LN_10 * curve.ratios(own)))
        return probability, strangers
