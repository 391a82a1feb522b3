"""The blended score: a weighted sum of every view's terms, plus a bias for each author."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles
from whowrote._native.kernel import kernel, lean_kernel
from whowrote.attribution import overlap
from whowrote.attribution.linear import LinearView
from whowrote.calibration.lengths import mixed, shares_of
from whowrote.comparison.delta import Delta
from whowrote.index.index import Index
from whowrote.index.query import Bags, bag, bags_of
from whowrote.settings import TokenSpec
from whowrote.text.tokenisers import Streams, Tokenised, tokenise

# A view's terms are those of `overlap`, then the SVM's, then Delta's.
LINEAR_TERM, DELTA_TERM, TERMS = overlap.TERMS, overlap.TERMS + 1, overlap.TERMS + 2
# The SVM and Delta keep a weight for every common type and author, which bounds the authors.
MOST_LINEAR_AUTHORS = 500


class Weights(NamedTuple):
    """A blend's weights at each knot of length, which is counted in the first view's tokens."""

    knots: Floats
    terms: Floats  # [knot, view × term]
    biases: Floats  # [knot, author]

    @classmethod
    def even(cls, views: int, authors: int) -> "Weights":
        """Return weights for a blend that has not been fitted: each view's best term, equally."""
        terms = np.zeros((1, views, TERMS))
        terms[:, :, overlap.SHARE_TERM] = 10.0
        return cls(np.zeros(1), terms.reshape(1, -1), np.zeros((1, authors)))

    def at(self, lengths: Ints) -> tuple[Floats, Floats]:
        """Return the weights [view, text, term] and the biases [text, author] for these lengths."""
        shares = shares_of(self.knots, lengths)
        terms = mixed(shares, self.terms).reshape(len(lengths), self.terms.shape[1] // TERMS, TERMS)
        return np.ascontiguousarray(terms.transpose(1, 0, 2)), mixed(shares, self.biases)


class FittedBlend(NamedTuple):
    """All that is fitted of a blend. Its authors are known by id, as they come and go."""

    author_ids: Ints
    counting: Weights  # for the terms from counts alone
    full: Weights | None = None  # with the linear views
    linear: tuple[LinearView, ...] = ()


class TokenWeights(NamedTuple):
    """One view's located tokens with their weights. All weights and baselines sum to a lead."""

    spec: TokenSpec
    tokens: Tokenised
    weights: Floats
    baseline: float = 0.0


# Gives the texts in an index's view. A long text's are large, so they are asked for one at a time.
BagsIn = Callable[[Index], Bags]


class BlendScorer:
    """A blend over some indexes, ready to score."""

    def __init__(
        self, indexes: Sequence[Index], author_ids: Ints, fitted: FittedBlend | None
    ) -> None:
        fitted = fitted or FittedBlend(author_ids, Weights.even(len(indexes), len(author_ids)))
        self.indexes, self._linear = indexes, fitted.linear
        self._overlaps = [overlap.Overlap(index) for index in indexes]
        self._deltas = [Delta(index) if _has_delta(index) else None for index in indexes]
        order = np.argsort(fitted.author_ids)
        found = np.searchsorted(fitted.author_ids, author_ids, sorter=order)
        # Each column's author in what was fitted, which means nothing for a newcomer.
        self._places = order[np.minimum(found, len(order) - 1)]
        known = fitted.author_ids[self._places] == author_ids
        self._counting, self._weights = (
            weights._replace(biases=np.ascontiguousarray(weights.biases[:, self._places] * known))
            for weights in (fitted.counting, fitted.full or fitted.counting)
        )
        self._columns = np.arange(len(author_ids))
        self._newcomers = np.flatnonzero(~known & bool(fitted.linear))
        self._known = np.flatnonzero(known & (indexes[0].fits.tokens > 0))

    def scores(self, bags_in: BagsIn, ranked: Ints) -> tuple[Floats, Flags]:
        """Return the scores [text, column], centred on the `ranked` authors and −inf for the rest.

        Also return whether each text has a token in any view.
        """
        scores, _, has_tokens = self._scores(bags_in)
        return _centred(scores, ranked), has_tokens

    def terms(self, texts: Sequence[str], columns: Ints) -> tuple[Singles, Ints]:
        """Return the unweighted terms [text, option, view × term], and each text's length."""
        terms = np.zeros((*columns.shape, len(self.indexes), TERMS), np.float32)
        streams = Streams()
        for view, index in reversed(list(enumerate(self.indexes))):
            bags = bags_of(index, texts, streams)
            types = overlap.types_in(index, bags)
            terms[:, :, view, :LINEAR_TERM] = self._overlaps[view].terms(types, columns)
            if self._linear:
                linear = self._linear[view].scores(bags)
                terms[:, :, view, LINEAR_TERM] = np.take_along_axis(
                    linear, self._places[columns], 1
                )
            if delta := self._deltas[view]:
                terms[:, :, view, DELTA_TERM] = np.take_along_axis(delta.scores(bags), columns, 1)
        return terms.reshape(*columns.shape, -1), np.diff(bags.token_bounds)

    def token_weights(self, text: str, first: int, second: int) -> Iterator[TokenWeights]:
        """Yield, view by view, what each token gives to the lead of `first` over `second`."""
        pair, weights, shifts = np.array([first, second]), self._weights, np.zeros(2)
        if np.isin(pair, self._newcomers).any():
            scores, counted, _ = self._scores(lambda index: bags_of(index, [text]))
            weights, shifts = self._counting, (scores - counted)[0, pair]
        made = Streams()
        for view, index in enumerate(self.indexes):
            tokens, fixed = tokenise(index.tokens, [text], locate=True, made=made), np.zeros(2)
            if view == 0:
                terms, biases = weights.at(np.diff(tokens.bounds))
                fixed = biases[0, pair] + shifts
            yield self._weigh_tokens(view, tokens, terms[view], pair, fixed)
            del tokens  # before the next view's are made

    def _weigh_tokens(
        self, view: int, tokens: Tokenised, weights: Floats, pair: Ints, fixed: Floats
    ) -> TokenWeights:
        index, own, bags = (
            self.indexes[view],
            self._overlaps[view],
            bag(tokens.hashes, tokens.bounds),
        )
        parts = own.by_type(overlap.types_in(index, bags), weights, pair)
        fixed = fixed + weights[0, overlap.TYPE_TERMS : LINEAR_TERM] @ own.authors.terms[:, pair]
        if self._linear:
            parts += weights[0, LINEAR_TERM] * self._linear[view].by_type(bags, self._places[pair])
        if delta := self._deltas[view]:
            present, absent = delta.by_type(bags, pair)
            parts += weights[0, DELTA_TERM] * present
            fixed += weights[0, DELTA_TERM] * absent
        each = (parts[:, 0] - parts[:, 1]) / bags.counts
        return TokenWeights(index.tokens, tokens, each[bags.sequence], float(fixed[0] - fixed[1]))

    def _scores(self, bags_in: BagsIn) -> tuple[Floats, Floats, Flags]:
        """The scores, those from counts alone if there are newcomers, and which texts have tokens.

        The SVM knows no newcomer. So each stands as far from the leader as counts alone say.
        """
        weightings = [self._weights, *[self._counting] * bool(len(self._newcomers))]
        for view, index in enumerate(self.indexes):
            bags = bags_in(index)
            lengths = bags.token_bounds[1:] - bags.token_bounds[:-1]
            if view == 0:
                sums, has_tokens = [weights.at(lengths) for weights in weightings], lengths > 0
            has_tokens |= lengths > 0
            self._add_view(view, bags, sums)
            del bags  # before the next view's are made
        scores, counted = sums[0][1], sums[-1][1]
        if len(self._newcomers):
            shifts = np.zeros(len(scores))
            if len(self._known):
                shifts = scores[:, self._known].max(axis=1) - counted[:, self._known].max(axis=1)
            scores[:, self._newcomers] = counted[:, self._newcomers] + shifts[:, None]
        return scores, counted, has_tokens

    def _add_view(self, view: int, bags: Bags, sums: list[tuple[Floats, Floats]]) -> None:
        """Add one view to each of some tables of scores, which come with their weights."""
        types, delta = overlap.types_in(self.indexes[view], bags), self._deltas[view]
        linear = self._linear[view].scores(bags) if self._linear else None
        cosines = delta.scores(bags) if delta else None
        for terms, scores in sums:
            self._overlaps[view].add(types, terms[view], scores)
            if linear is not None:
                _add(linear, self._places, terms[view], LINEAR_TERM, scores)
            if cosines is not None:
                _add(cosines, self._columns, terms[view], DELTA_TERM, scores)


def _has_delta(index: Index) -> bool:
    """Counting once in each passage would lose the rates that Delta reads."""
    return (
        index.tokens.passage is None and 1 < len(index.ranked) <= index.width <= MOST_LINEAR_AUTHORS
    )


@lean_kernel
def _add(values: Floats, places: Ints, weights: Floats, term: int, scores: Floats) -> None:
    for text in range(len(scores)):
        for author in range(len(places)):
            scores[text, author] += values[text, places[author]] * weights[text, term]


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
