"""The one model from a text's scores to `probability` and `unknown_probability`.

With g an author's gap to the leader, in units of the usual lead, their log odds against the leader
are −a·g − b·ln(1 + g). That keeps the ranking's order. The log odds of a stranger against the
known authors are

    c + d·arsinh(margin) + e·surprise + objection

The margin is the mean of the others' gaps. The surprise is how
many more types are new to the leader than expected. The objection is the log odds that style alone
gives against the leader.

The five weights depend on the text's length. Only Bayes' rule is applied afterwards.
"""

import math
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.kernel import inline_kernel, kernel
from whowrote.calibration.lengths import mixed, shares_of
from whowrote.cp2d.scores import Scores

DEFAULT_UNKNOWN_PRIOR = 0.25
# A claim of this or more is sure, and accuses somebody.
SURE = 0.9
# As `option_weights`: every option is one author, and stands for no others.
UNWEIGHTED = np.zeros((0, 0))
# Held-out texts can't vouch for longer odds on a stranger than these.
_MOST_LOG_ODDS = 7.0


class Odds(NamedTuple):
    """How each text's authors stand against its leader."""

    log_odds: Floats  # [text, author]
    leaders: Ints
    margins: Floats
    shares: Floats  # [text, knot]

    def of(self, columns: Ints) -> Floats:
        """Return the log odds of one author for each text."""
        return self.log_odds[np.arange(len(columns)), columns]

    def features(self, surprises: Floats) -> Floats:
        """Return [text, 3]: what the weights c, d and e multiply."""
        return _features(self.margins, surprises)


class Calibration(NamedTuple):
    """The model's weights at each knot of length, and how much they rest on."""

    knots: Floats
    log_units: Floats  # ln of the usual lead
    slopes: Floats  # a and b, neither negative
    stranger: Floats  # c, d and e
    support: Floats  # the numbers of held-out texts and of authors

    def odds(self, scores: Floats, lengths: Ints, option_weights: Floats = UNWEIGHTED) -> Odds:
        """Return the authors' odds, given that one of them wrote the text."""
        shares = shares_of(self.knots, lengths)
        slopes = mixed(shares, self.slopes)
        return Odds(*_odds(scores, option_weights, shares, self.log_units, slopes), shares)

    def probabilities(
        self, odds: Odds, candidates: Ints, option_weights: Floats = UNWEIGHTED
    ) -> tuple[Floats, Floats]:
        """Return `probability` as [text, candidate], and the candidates' chance among all authors.

        After n held-out texts the next may still go wrong once in 2(n + 2), so none is ever 0 or 1.
        """
        return _shared_out(odds.log_odds, option_weights, candidates, 0.5 / (self.support[0] + 2))

    def stranger_odds(self, odds: Odds, surprises: Floats, offsets: Floats) -> Floats:
        """Return how much likelier each text is from a stranger than from a known author.

        After n authors were told apart, the next may still pass for one of them about once in
        n + 1. So the ratio is never less than that.
        """
        weights = mixed(odds.shares, self.stranger)
        return _stranger_odds(weights, odds.features(surprises), offsets, self.support[1])


@kernel
def unknown_probability(strangers: Floats, among: Floats, share: float, prior: float) -> Floats:
    """Return by Bayes' rule the chance that none of the candidates wrote each text.

    The candidates are this `share` of the authors. Whoever else wrote it is a stranger or, at up to
    even odds, another known author. Candidates are seldom drawn by lot, so resembling one of k
    among n counts √(n/k) times, and not n/k.
    """
    chances = np.empty(len(strangers))
    for text in range(len(chances)):
        none = prior * (strangers[text] * (1 + share) + max(0.0, 1 - among[text])) / 2
        chances[text] = none / (none + (1 - prior) * max(among[text], 1e-12) / math.sqrt(share))
    return chances


def scores_per_token(scores: Scores) -> Floats:
    """Return ln P per token as [text, author], bent to follow the majority rule's order."""
    tokens = np.maximum(scores.query.tokens, 1)[:, None]
    values = scores.log_probability
    if scores.votes is not None:
        order = np.lexsort((-values, -scores.votes), axis=1)
        falling = np.minimum.accumulate(np.take_along_axis(values, order, axis=1), axis=1)
        values = np.empty_like(values)
        np.put_along_axis(values, order, falling, axis=1)
        # A fragment is won by a margin of about the root of its tokens.
        values += scores.votes * np.sqrt(tokens / scores.fragments[:, None])
    return values / tokens


@inline_kernel
def _weight(option_weights: Floats, text: int, author: int) -> float:
    weight: float = option_weights[text, author] if len(option_weights) else 1.0
    return weight


@kernel
def _odds(
    scores: Floats, option_weights: Floats, shares: Floats, log_units: Floats, slopes: Floats
) -> tuple[Floats, Ints, Floats]:
    log_odds, margins = np.empty(scores.shape), np.zeros(len(scores))
    leaders = np.zeros(len(scores), np.int64)
    for text in range(len(scores)):
        row, leader, log_unit, total = scores[text], 0, 0.0, 0.0
        for author in range(len(row)):  # numba's argmax would import SciPy at every start
            leader = author if row[author] > row[leader] else leader
        for knot in range(len(log_units)):
            log_unit += shares[text, knot] * log_units[knot]
            total += shares[text, knot]
        scale, gaps, rest = math.exp(-log_unit / total), 0.0, 0.0
        for author in range(len(row)):
            gap = (row[leader] - row[author]) * scale
            log_odds[text, author] = -np.inf
            if gap < np.inf:
                fall = slopes[text, 0] * gap + slopes[text, 1] * math.log1p(gap)
                log_odds[text, author] = -fall
                gaps += gap * _weight(option_weights, text, author)
                rest += _weight(option_weights, text, author)
        leaders[text] = leader
        margins[text] = gaps / max(1.0, rest - 1)
    return log_odds, leaders, margins


@kernel
def _features(margins: Floats, surprises: Floats) -> Floats:
    features = np.ones((len(margins), 3))
    for text in range(len(margins)):
        features[text, 1], features[text, 2] = math.asinh(margins[text]), surprises[text]
    return features


@kernel
def _stranger_odds(weights: Floats, features: Floats, offsets: Floats, authors: float) -> Floats:
    odds = np.empty(len(offsets))
    for text in range(len(odds)):
        total = offsets[text]
        for place in range(features.shape[1]):
            total += weights[text, place] * features[text, place]
        odds[text] = math.exp(min(total, _MOST_LOG_ODDS)) + 1 / (authors + 1)
    return odds


@kernel
def _shared_out(
    log_odds: Floats, option_weights: Floats, candidates: Ints, smoothing: float
) -> tuple[Floats, Floats]:
    chances, among = np.empty((len(log_odds), len(candidates))), np.ones(len(log_odds))
    for text in range(len(log_odds)):
        chosen, best = 0.0, -np.inf
        for author in candidates:
            best = max(best, log_odds[text, author])
        # Candidates far behind the leader are measured from their own best, or all would be 0.
        for place, author in enumerate(candidates):
            chances[text, place] = np.exp(log_odds[text, author] - best) if best > -np.inf else 1.0
            chosen += chances[text, place] * _weight(option_weights, text, author)
        for place in range(len(candidates)):
            chances[text, place] *= (1 - smoothing) / chosen
            chances[text, place] += smoothing / len(candidates)
        if len(candidates) < log_odds.shape[1]:
            everyone = 0.0
            for author in range(log_odds.shape[1]):
                everyone += np.exp(log_odds[text, author])
            among[text] = chosen * np.exp(best) / everyone if everyone else 0.0
    return chances, among
