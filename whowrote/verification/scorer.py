"""Scoring a questioned text against known texts, under one kind of cues."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote._native.threads import in_parallel
from whowrote.comparison.familiarity import Familiarity, Strangeness
from whowrote.comparison.shared import Shared
from whowrote.comparison.similarity import PassageIndex, Rows, Space
from whowrote.comparison.vectors import Reading, Vectors, readings_of
from whowrote.comparison.views import Views
from whowrote.comparison.whitening import Projection, Whitened, Whitening
from whowrote.index.query import Bags, bag
from whowrote.text.passages import covering_passages
from whowrote.verification.departure import Traits, UsualTraits
from whowrote.verification.pairs import PairSource, Pieces, Size
from whowrote.verification.passages import passage_length, passage_weights

KNOWN, QUESTIONED = 0, 1
# More known text than this adds time and no accuracy, so passages are taken evenly from it.
_MOST_KNOWN_CHARACTERS = 200_000


class Sides(NamedTuple):
    """A case's passages, the known ones first."""

    passages: list[str]
    lengths: Ints
    starts: Ints  # of the questioned passages, in the prepared text
    weights: Floats  # [side, passage]
    sizes: tuple[Size, Size]
    views: Views  # which prepared them

    @property
    def questioned(self) -> slice:
        """Where the questioned passages are."""
        return slice(len(self.passages) - len(self.starts), None)


class Comparison(NamedTuple):
    """A case's score, and what it was made from."""

    score: float
    strangeness: Strangeness  # of each side
    departure: float  # how far both depart from the reference in the same way
    sides: Sides
    projection: Projection
    whitened: Whitened


class Scorer:
    """The reference's passages, their whitening, and their validation pairs."""

    def __init__(
        self, views: Views, passages: list[str], owners: Ints, works: Ints, eligible: Flags
    ) -> None:
        """`eligible` flags the authors who can give same-author pairs."""
        self.views, self._authors = views, int(owners.max()) + 1
        pieces = Pieces.of(views.prepared(passages), owners, eligible)
        count, lengths = len(passages), pieces.lengths
        self._length = passage_length(lengths[:count])
        whole, cuts = readings_of(pieces.texts[:count]), readings_of(pieces.texts[count:])
        self.space = Space.of(views.specs, whole)
        blocks = list(in_parallel(self.space.rows, whole + cuts))
        self.index = PassageIndex(blocks[: len(whole)], self.space.size)
        self._traits = Traits(blocks[: len(whole)], self.space.size, owners)
        others = pieces.owned_by(owners)[:, None] != np.arange(self._authors)
        firsts = np.cumsum([0, *(block.texts for block in blocks)])

        def measure(at: int) -> tuple[Floats, Floats, Ints]:
            return self._measure(
                (whole + cuts)[at], blocks[at], others[firsts[at] : firsts[at + 1]]
            )

        gram = np.zeros((len(lengths), len(lengths)))
        measured = zip(*in_parallel(measure, range(len(blocks))), strict=True)
        gram[:, :count], traits, types = map(np.concatenate, measured)
        gram[:count, count:] = gram[count:, :count].T
        if cuts:
            of_cuts = PassageIndex(blocks[len(whole) :], self.space.size).similarities
            gram[count:, count:] = np.vstack(list(in_parallel(of_cuts, blocks[len(whole) :])))
        self.whitening = Whitening(gram[:count, :count], owners)
        projection = self.whitening.project(gram[:, :count])
        self.pairs = PairSource(pieces, owners, works, gram, projection, self.whitening)
        self._usual = UsualTraits.of(traits, lengths)
        # The pieces of one passage are not independent, so together they count as one text.
        worth = np.full(len(lengths), count / len(lengths))
        self._familiarity = Familiarity.of(self._familiar(traits), types, worth)

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        parts = self.space, self.index, self._traits, self.whitening, self.pairs
        return sum(part.nbytes for part in parts)

    def compare(self, text: str, known: Sequence[str], shared: Shared, without: Ints) -> Comparison:
        """Return the score of a case, by the reference without these authors."""
        sides = sides_of(replace(self.views, shared=shared), text, known, self._length)
        counted = np.ones((len(sides.passages), self._authors), np.bool_)
        counted[:, without] = False
        reading, similarity, traits = Reading(sides.passages), 0.0, []
        rows, to_reference = self.space.rows(reading), np.zeros((2, self.index.passages))
        side_of = sides.weights.argmax(axis=0)
        for at, weight in enumerate(self.space.weights):
            vectors = reading.vectors(self.space.views[at])
            types, means = mean_vectors(vectors, sides.weights)
            similarity += float(weight * (means[KNOWN] @ means[QUESTIONED]))
            ids = self.space.ids_of(at, types.hashes)
            own = np.array([self.index.products(ids, mean * np.sqrt(weight)) for mean in means])
            sizes = np.diff(vectors.bags.bounds)
            traits.append(self._traits.of(rows.view(at), sizes, own[side_of] / weight, counted))
            to_reference += own
            if at == self.space.weights.argmax():
                tokens = np.maximum(1, sides.weights @ sizes).round().astype(np.int64)
        projection = self.whitening.project(to_reference)
        whitened = self.whitening.whiten(projection, without)
        score = similarity - float(whitened.corrections[KNOWN, QUESTIONED])
        familiar = sides.weights @ self._familiar(np.hstack(traits))
        strangeness = self._familiarity.strangeness(familiar, tokens)
        departure = self._usual.shared_departure(np.hstack(traits), sides.weights, sides.lengths)
        return Comparison(score, strangeness, departure, sides, projection, whitened)

    def _measure(self, reading: Reading, rows: Rows, counted: Flags) -> tuple[Floats, Floats, Ints]:
        """Some passages' similarities to the reference's, their traits, and their types."""
        total, traits, sizes = np.zeros((rows.texts, self.index.passages)), [], []
        for at, view in enumerate(self.space.views):
            own = self.index.similarities(rows.view(at))
            sizes.append(np.diff(reading.vectors(view).bags.bounds))
            cosines = own / self.space.weights[at]
            traits.append(self._traits.of(rows.view(at), sizes[at], cosines, counted))
            total += own
        return total, np.hstack(traits), np.maximum(1, sizes[self.space.weights.argmax()])

    def _familiar(self, traits: Floats) -> Floats:
        """The share of types that other authors have, in the view that has the most."""
        shares: Floats = 1 - traits[:, 2 * self.space.weights.argmax() + 1] ** 2
        return shares


def sides_of(views: Views, text: str, known: Sequence[str], length: int) -> Sides:
    """Return a case in passages of this length."""
    prepared = views.prepared([*known, text])
    # In the order of what is read, so that what is not read can't change the sample.
    *known, text = *sorted(prepared[:-1]), prepared[-1]
    spans = [(k, *span) for k in known for span in covering_passages(k, length)]
    spans = spans[:: sum(map(len, known)) // _MOST_KNOWN_CHARACTERS + 1]
    first = len(spans)
    spans += [(text, *span) for span in covering_passages(text, length)]
    passages = [whole[start:end] for whole, start, end, _ in spans]
    lengths = np.array([max(1, len(passage)) for passage in passages])
    shares, weights = np.array([span[-1] for span in spans]), np.zeros((2, len(spans)))
    known_side, asked_side = slice(first), slice(first, None)
    for side, own in enumerate((known_side, asked_side)):
        weights[side, own] = passage_weights(lengths[own], shares[own])
    sizes = [Size.of(lengths[own], shares[own]) for own in (known_side, asked_side)]
    starts = np.array([span[1] for span in spans[first:]])
    return Sides(passages, lengths, starts, weights, (sizes[KNOWN], sizes[QUESTIONED]), views)


def mean_vectors(vectors: Vectors, weights: Floats) -> tuple[Bags, list[Floats]]:
    """Return the passages' types as one bag, and each side's mean vector over those types."""
    bags, values = vectors
    types, sizes = bag(bags.hashes, np.array([0, len(bags.hashes)])), np.diff(bags.bounds)
    means = [np.bincount(types.sequence, np.repeat(side, sizes) * values) for side in weights]
    return types, [mean.astype(np.float64, copy=False) for mean in means]
