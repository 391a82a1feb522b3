"""The blended score: a weighted sum of every view's terms and the ridge model's, plus a bias."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles
from whowrote._native.kernel import kernel
from whowrote.attribution import overlap
from whowrote.attribution.linear import Linear, LinearView
from whowrote.calibration.lengths import mixed, shares_of
from whowrote.comparison.delta import Delta
from whowrote.comparison.vectors import Reading, Vectors, every_token
from whowrote.index.index import Index
from whowrote.settings import TokenSpec
from whowrote.text.tokenisers import Streams, Tokenised, tokenise

# A view's terms are those of `overlap`, and then Delta's. The ridge model's comes after all views.
DELTA_TERM, TERMS = overlap.TERMS, overlap.TERMS + 1
# The ridge model and Delta keep a weight for every common type and author.
MOST_LINEAR_AUTHORS = 500


class Mix(NamedTuple):
    """A blend's weights for some texts."""

    terms: Floats  # [view, text, term]
    linear: Floats  # [text, 1]
    biases: Floats  # [text, author]


class Weights(NamedTuple):
    """A blend's weights at each knot of length, which is counted in the first view's tokens."""

    knots: Floats
    terms: Floats  # [knot, view × term + 1]
    biases: Floats  # [knot, author]

    @classmethod
    def even(cls, views: int, authors: int) -> Weights:
        """Return weights for a blend that has not been fitted: each view's best term, equally."""
        terms = np.zeros((1, views * TERMS + 1))
        terms[:, overlap.SHARE_TERM :: TERMS] = 1.0
        return cls(np.zeros(1), terms, np.zeros((1, authors)))

    @classmethod
    def of_ridge(cls, authors: int) -> Weights:
        """Return the weights under which the ridge model ranks alone, beside one view."""
        return cls(np.zeros(1), np.eye(TERMS + 1)[-1:], np.zeros((1, authors)))

    def at(self, lengths: Ints) -> Mix:
        """Return the weights for texts of these lengths."""
        shares = shares_of(self.knots, lengths)
        flat = mixed(shares, self.terms)
        terms = flat[:, :-1].reshape(len(lengths), flat.shape[1] // TERMS, TERMS).transpose(1, 0, 2)
        return Mix(np.ascontiguousarray(terms), flat[:, -1:], mixed(shares, self.biases))


class FittedBlend(NamedTuple):
    """All that is fitted of a blend. Its authors are known by id, as they come and go."""

    author_ids: Ints
    counting: Weights  # for the terms from counts alone
    full: Weights | None = None  # with the ridge model
    linear: Linear | None = None


class TokenWeights(NamedTuple):
    """One view's located tokens with their weights. All weights and baselines sum to a lead."""

    spec: TokenSpec
    tokens: Tokenised
    weights: Floats
    baseline: float = 0.0


class Blended(NamedTuple):
    """What a blend makes of some texts."""

    scores: Floats  # [text, column]: centred on the authors who are ranked, and −inf for the rest
    lengths: Ints
    has_tokens: Flags  # in some view


class _Step(NamedTuple):
    """All that reads one view. The ridge model may have a view without an index."""

    tokens: TokenSpec
    overlap: overlap.Overlap | None
    delta: Delta | None
    linear: LinearView | None


class BlendScorer:
    """A blend over some indexes, ready to score."""

    def __init__(
        self, indexes: Sequence[Index], author_ids: Ints, fitted: FittedBlend | None
    ) -> None:
        fitted = fitted or FittedBlend(author_ids, Weights.even(len(indexes), len(author_ids)))
        self.indexes, linear = indexes, fitted.linear
        left = {view.tokens: view for view in (linear.views if linear else ())}
        self._steps = [
            _Step(index.tokens, overlap.Overlap(index), _delta(index), left.pop(index.tokens, None))
            for index in indexes
        ]
        self._steps += [_Step(tokens, None, None, view) for tokens, view in left.items()]
        self._intercepts = linear.intercepts if linear else np.zeros(len(fitted.author_ids))
        order = np.argsort(fitted.author_ids)
        found = np.searchsorted(fitted.author_ids, author_ids, sorter=order)
        # Each column's author in what was fitted, which means nothing for a newcomer.
        self._places = order[np.minimum(found, len(order) - 1)]
        known = fitted.author_ids[self._places] == author_ids
        self._counting, self._weights = (
            weights._replace(biases=np.ascontiguousarray(weights.biases[:, self._places] * known))
            for weights in (fitted.counting, fitted.full or fitted.counting)
        )
        self._linear, self._has_linear = linear, linear is not None
        self._newcomers = np.flatnonzero(~known & self._has_linear)
        self._known = np.flatnonzero(known & (indexes[0].fits.tokens > 0))

    def scores(self, reading: Reading, ranked: Ints) -> Blended:
        """Return the scores of the `ranked` authors."""
        found, _ = self._scores(reading)
        return found._replace(scores=_centred(found.scores, ranked))

    def ridge_scores(self, reading: Reading, columns: Ints) -> Floats:
        """Return the ridge model's score of one author for each text."""
        assert self._linear
        return self._linear.scores(reading)[np.arange(len(columns)), self._places[columns]]

    def terms(self, reading: Reading, columns: Ints) -> tuple[Singles, Ints]:
        """Return the unweighted terms [text, option, term], and each text's length."""
        terms = np.zeros((*columns.shape, len(self.indexes) * TERMS + 1), np.float32)
        linear = np.tile(self._intercepts, (len(columns), 1))
        for view, step in enumerate(self._steps):
            vectors, own = reading.vectors(step.tokens), terms[:, :, view * TERMS :]
            if view == 0:
                lengths = vectors.lengths
            if step.overlap:
                own[:, :, :DELTA_TERM] = step.overlap.terms(vectors, columns)
            if step.delta:
                cosines = step.delta.scores(vectors.bags)
                own[:, :, DELTA_TERM] = np.take_along_axis(cosines, columns, 1)
            if step.linear:
                step.linear.add(vectors, linear)
        terms[:, :, -1] = np.take_along_axis(linear, self._places[columns], 1)
        return terms, lengths

    def token_weights(self, text: str, first: int, second: int) -> Iterator[TokenWeights]:
        """Yield, view by view, what each token gives to the lead of `first` over `second`."""
        pair, weights, fixed = np.array([first, second]), self._weights, np.zeros(2)
        if np.isin(pair, self._newcomers).any():
            found, counted = self._scores(Reading([text]))
            weights, fixed = self._counting, (found.scores - counted)[0, pair]
        made, places = Streams(), self._places[pair]
        for view, step in enumerate(self._steps):
            tokens = tokenise(every_token(step.tokens), [text], locate=True, made=made)
            vectors = Vectors.of(tokens)
            if view == 0:
                mix = weights.at(vectors.lengths)
                fixed = fixed + mix.biases[0, pair] + mix.linear[0] * self._intercepts[places]
            parts = np.zeros((len(vectors.values), 2))
            if step.overlap:
                parts, own = step.overlap.by_type(vectors, mix.terms[view], pair)
                fixed = fixed + own
            if step.delta:
                present, absent = step.delta.by_type(vectors.bags, pair)
                parts += mix.terms[view, 0, DELTA_TERM] * present
                fixed = fixed + mix.terms[view, 0, DELTA_TERM] * absent
            if step.linear:
                parts += mix.linear * step.linear.by_type(vectors, places)
            each = ((parts[:, 0] - parts[:, 1]) / vectors.bags.counts)[vectors.bags.sequence]
            yield TokenWeights(step.tokens, tokens, each, float(fixed[0] - fixed[1]))
            fixed = np.zeros(2)
            del tokens, vectors, each  # before the next view's are made

    def _scores(self, reading: Reading) -> tuple[Blended, Floats]:
        """The scores, uncentred, and those from counts alone if there are newcomers.

        The ridge model knows no newcomer. So each stands as far from the leader as counts say.
        """
        weightings = [self._weights, self._counting] if len(self._newcomers) else [self._weights]
        linear = np.zeros((len(reading.texts), len(self._intercepts) * self._has_linear))
        for view, step in enumerate(self._steps):
            vectors = reading.vectors(step.tokens)
            if view == 0:
                lengths = vectors.lengths
                mixes, has_tokens = [weights.at(lengths) for weights in weightings], lengths > 0
                lacks_tokens = not has_tokens.all()
            if lacks_tokens:
                has_tokens |= vectors.lengths > 0
            cosines = step.delta.scores(vectors.bags) if step.delta else None
            for terms, _, sums in mixes if step.overlap else ():
                assert step.overlap
                step.overlap.add(vectors, terms[view], sums)
                if cosines is not None:
                    sums += terms[view, :, DELTA_TERM, None] * cosines
            if step.linear:
                step.linear.add(vectors, linear)
            del vectors  # before the next view's are made
        scores, counted = mixes[0].biases, mixes[-1].biases
        if self._has_linear:
            scores += mixes[0].linear * (linear + self._intercepts)[:, self._places]
        if len(self._newcomers):
            shifts = np.zeros(len(scores))
            if len(self._known):
                shifts = scores[:, self._known].max(axis=1) - counted[:, self._known].max(axis=1)
            scores[:, self._newcomers] = counted[:, self._newcomers] + shifts[:, None]
        return Blended(scores, lengths, has_tokens), counted


def _delta(index: Index) -> Delta | None:
    """Counting once in each passage would lose the rates that Delta reads."""
    has_rates = index.tokens.passage is None and len(index.ranked) > 1
    return Delta(index) if has_rates and index.width <= MOST_LINEAR_AUTHORS else None


@kernel
def _centred(scores: Floats, ranked: Ints) -> Floats:
    centred = np.full(scores.shape, -np.inf)
    for text in range(len(scores)):
        total = 0.0
        for author in ranked:
            total += scores[text, author]
        for author in ranked:
            centred[text, author] = scores[text, author] - total / len(ranked)
    return centred
