"""Scoring a questioned text against known texts, under one kind of cues."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote._native.threads import in_parallel
from whowrote.index.query import Bags, bag
from whowrote.settings import TokenSpec
from whowrote.verification.departure import UsualTraits, ViewTraits
from whowrote.verification.familiarity import Familiarity
from whowrote.verification.pairs import PairSource, Pieces, Size
from whowrote.verification.passages import passage_length, passage_spans, passage_weights
from whowrote.verification.similarity import PassageIndex, scales_of
from whowrote.verification.views import Views, bags_in
from whowrote.verification.whitening import Projection, Whitened, Whitening

KNOWN, QUESTIONED = 0, 1
# More known text than this adds time and no accuracy, so passages are taken evenly from it.
_MOST_KNOWN_CHARACTERS = 200_000
# As a share of a Poisson count's spread. It keeps a view in which the reference hardly varies, as
# `shape` does in texts without punctuation, from drowning the rest.
_LEAST_SPREAD = 0.4


class Sides(NamedTuple):
    """A case's passages, the known ones first."""

    passages: list[str]
    lengths: Ints
    starts: Ints  # of the questioned passages, in the prepared text
    weights: Floats  # [side, passage]
    sizes: tuple[Size, Size]

    @property
    def questioned(self) -> slice:
        """Where the questioned passages are."""
        return slice(len(self.passages) - len(self.starts), None)


class Comparison(NamedTuple):
    """A case's score, and what it was made from."""

    score: float
    strangeness: float  # how unlike the reference the sides are
    departure: float  # how far both depart from it in the same way
    sides: Sides
    projection: Projection
    whitened: Whitened


class Scorer:
    """The reference's passages in each view, their whitening, and their validation pairs."""

    def __init__(
        self, views: Views, passages: list[str], owners: Ints, works: Ints, eligible: Flags
    ) -> None:
        """`eligible` flags the authors who can give same-author pairs."""
        self.views = views
        pieces = Pieces.of(views.prepared(passages), owners, eligible)
        count, lengths = len(passages), pieces.lengths
        self._length = passage_length(lengths[:count])
        others = pieces.owned_by(owners)[:, None] != np.arange(owners.max() + 1)

        def measure(
            spec: TokenSpec,
        ) -> tuple[PassageIndex, float, list[Floats], ViewTraits, Floats]:
            whole, cuts = (bags_in(spec, t) for t in (pieces.texts[:count], pieces.texts[count:]))
            index = PassageIndex(whole)
            blocks = [index.cosines(whole), index.cosines(cuts), PassageIndex(cuts).cosines(cuts)]
            weight = _weight_of(blocks[0], owners, len(whole.hashes) / count) / len(views.specs)
            view = ViewTraits(index, whole, owners)
            traits = (
                view.of(whole, blocks[0], others[:count]),
                view.of(cuts, blocks[1], others[count:]),
            )
            for block in blocks:
                block *= weight
            return index, weight, blocks, view, np.vstack(traits)

        self.indexes, self.view_weights = list[PassageIndex](), list[float]()
        self._traits, traits = list[ViewTraits](), []
        gram = np.zeros((len(lengths), len(lengths)))
        for index, weight, (among, across, of_cuts), view, own in in_parallel(measure, views.specs):
            self.indexes.append(index)
            self.view_weights.append(weight)
            self._traits.append(view)
            traits.append(own)
            gram[:count, :count] += among
            gram[count:, :count] += across
            gram[count:, count:] += of_cuts
        gram[:count, count:] = gram[count:, :count].T
        self.whitening = Whitening(gram[:count, :count], owners)
        projection = self.whitening.project(gram[:, :count])
        self.pairs = PairSource(pieces, owners, works, gram, projection, self.whitening)
        self._familiarity = Familiarity.of(pieces, owners, projection.to_authors)
        self._usual, self._authors = UsualTraits.of(np.hstack(traits), lengths), others.shape[1]

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        indexes = sum(index.nbytes for index in self.indexes)
        indexes += sum(view.sole.nbytes for view in self._traits)
        return indexes + self.whitening.nbytes + self.pairs.nbytes

    def compare(self, text: str, known: Sequence[str], without: Ints) -> Comparison:
        """Return the score of a case, by the reference without these authors."""
        sides = self._sides(text, known)
        similarity, to_reference, traits = 0.0, [], []
        counted = np.ones((len(sides.passages), self._authors), np.bool_)
        counted[:, without] = False
        for spec, index, weight, view in zip(
            self.views.specs, self.indexes, self.view_weights, self._traits, strict=True
        ):
            bags = bags_in(spec, sides.passages)
            _, (of_known, of_questioned) = mean_vectors(bags, sides.weights)
            similarity += weight * float(of_known @ of_questioned)
            cosines = index.cosines(bags)
            to_reference.append(weight * (sides.weights @ cosines))
            traits.append(view.of(bags, cosines, counted))
        projection = self.whitening.project(np.sum(to_reference, axis=0))
        whitened = self.whitening.whiten(projection, without)
        score = similarity - float(whitened.corrections[KNOWN, QUESTIONED])
        to_population = projection.to_authors @ whitened.mean
        strangeness = self._familiarity.strangeness(to_population, sides.weights, sides.lengths)
        departure = self._usual.shared_departure(np.hstack(traits), sides.weights, sides.lengths)
        return Comparison(score, strangeness, departure, sides, projection, whitened)

    def _sides(self, text: str, known: Sequence[str]) -> Sides:
        *known, text = self.views.prepared([*known, text])
        passages = [k[start:end] for k in known for start, end in passage_spans(k, self._length)]
        passages = passages[:: sum(map(len, passages)) // _MOST_KNOWN_CHARACTERS + 1]
        spans, first = passage_spans(text, self._length), len(passages)
        passages += [text[start:end] for start, end in spans]
        lengths = np.array([max(1, len(passage)) for passage in passages])
        weights = np.zeros((2, len(passages)))
        weights[KNOWN, :first] = passage_weights(lengths[:first])
        weights[QUESTIONED, first:] = passage_weights(lengths[first:])
        sizes = Size.of(lengths[:first]), Size.of(lengths[first:])
        return Sides(passages, lengths, np.array([start for start, _ in spans]), weights, sizes)


def mean_vectors(bags: Bags, weights: Floats) -> tuple[Bags, list[Floats]]:
    """Return the passages' types as one bag, and each side's mean unit vector over those types."""
    types = bag(bags.hashes, np.array([0, len(bags.hashes)]))
    sizes, scales = bags.bounds[1:] - bags.bounds[:-1], scales_of(bags)
    means = [np.bincount(types.sequence, np.repeat(side * scales, sizes)) for side in weights]
    return types, [mean.astype(np.float64, copy=False) for mean in means]


def _weight_of(cosines: Floats, owners: Ints, types: float) -> float:
    """Return the weight that gives a view's other-author cosines a spread of 1.

    `types` is how many a passage has on average.
    """
    others = owners[:, None] != owners
    typical = (cosines * others).sum(axis=1) / others.sum(axis=1)
    expected = np.outer(typical, typical) / max(typical.mean(), 1e-9)
    by_chance = math.sqrt((typical.mean() + 0.001) / (types + 1))
    return 1 / max(float((cosines - expected)[others].std()), _LEAST_SPREAD * by_chance)
