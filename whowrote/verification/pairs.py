"""Validation pairs: cases made from the reference, each scored without its authors.

Passages are also cut to a half, a quarter and so on, and the scores among all these pieces are
kept. A side's score is linear in its pieces, so pairs of any size then cost only some sums.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles
from whowrote.comparison.whitening import Projection, Whitening
from whowrote.text.passages import word_start
from whowrote.verification.passages import passage_weights

_MOST_PIECES = 2000
_SHORTEST_PIECE = 64
_FOLDS = 8
# Few authors are dealt into folds several times, so that each meets several others.
_AUTHORS_DEALT, _MOST_ROUNDS = 100, 8
_MOST_PASSAGES_A_SIDE = 16
_MOST_OTHER_PAIRS = 4000
# Pairs are like a case if the logarithms of their two sizes are this near in all. If too few
# are, the nearest are taken.
_NEAR, _FEWEST_TRIALS, _FEW_AUTHORS = 0.8, 200, 30
# Prefer whole short texts to pieces of long ones, since they resemble a short case more.
_COST_OF_CUT = 0.2


class Size(NamedTuple):
    """One side of a case: so many passages of about so many characters."""

    passages: float
    length: float

    @classmethod
    def of(cls, lengths: Ints, shares: Floats) -> Size:
        """Return the size of a side with these shares of passages of these lengths."""
        length = float(np.average(np.sqrt(lengths), weights=shares)) ** 2
        return cls(min(_MOST_PASSAGES_A_SIDE, float(shares.sum())), max(_SHORTEST_PIECE, length))

    def neighbours(self) -> list[tuple[Size, float]]:
        """Return the sizes in powers of two around this one, with weights that interpolate it."""

        def around(value: float) -> list[tuple[int, float]]:
            below, past = divmod(math.log2(value), 1)
            return [(2 ** int(below), 1 - past), (2 ** int(below + 1), past)]

        corners = product(around(self.passages), around(self.length))
        return [(Size(n, length), a * b) for (n, a), (length, b) in corners if a * b > 0]


class Pairs(NamedTuple):
    """Each pair's score, and the owners of its known and its questioned side."""

    scores: Floats
    known_by: Ints
    questioned_by: Ints

    @property
    def same(self) -> Flags:
        """Whether one author wrote both sides."""
        same: Flags = self.known_by == self.questioned_by
        return same

    def without(self, owners: Sequence[int] | Ints) -> Pairs:
        """Return the pairs in which these authors have no part."""
        kept = ~(np.isin(self.known_by, owners) | np.isin(self.questioned_by, owners))
        return Pairs(self.scores[kept], self.known_by[kept], self.questioned_by[kept])


class Pieces(NamedTuple):
    """The sample's passages, followed by their cuts."""

    texts: list[str]
    lengths: Ints
    passages: Ints  # those that take part in validation
    ladder: Ints  # [one of those passages, step]: its pieces, longest first, the last repeated

    @classmethod
    def of(cls, passages: list[str], owners: Ints, eligible: Flags) -> Pieces:
        """Cut the passages of the eligible authors, for as many as there is room."""
        texts, ladders = list(passages), list[list[int]]()
        for owner in np.flatnonzero(eligible):
            for place in np.flatnonzero(owners == owner).tolist():
                ladders.append([place])
                length = len(passages[place]) // 2
                while length >= _SHORTEST_PIECE:
                    ladders[-1].append(len(texts))
                    texts.append(passages[place][: word_start(passages[place], length)])
                    length //= 2
            if len(ladders) + len(texts) - len(passages) >= _MOST_PIECES:
                break
        steps = max(map(len, ladders))
        ladder = np.array([row + row[-1:] * (steps - len(row)) for row in ladders])
        return cls(texts, np.array([max(1, len(text)) for text in texts]), ladder[:, 0], ladder)

    def owned_by(self, owners: Ints) -> Ints:
        """Return each piece's owner, given each passage's."""
        of_pieces = np.resize(owners, len(self.texts))
        of_pieces[self.ladder] = owners[self.passages, None]
        return of_pieces


class _Fold(NamedTuple):
    trials: Ints
    pieces: Ints
    scores: Singles  # [piece, piece], by a reference without the fold's authors


class _Side(NamedTuple):
    pieces: Ints  # [trial, place]
    weights: Floats  # [trial, place]
    misfits: Floats  # [trial]: the logarithm of how far its size is off


class PairSource:
    """Makes the validation pairs for a case of any size.

    A trial is one passage as the questioned side, with others of its work if more are needed,
    and passages from its author's other works as the known side. Other-author pairs cross the
    sides of two trials.
    """

    def __init__(
        self,
        pieces: Pieces,
        owners: Ints,
        works: Ints,
        gram: Floats,
        projection: Projection,
        whitening: Whitening,
    ) -> None:
        """`gram` and `projection` are those of all the pieces."""
        random = np.random.default_rng(0)
        self._ladder, self._lengths = pieces.ladder, pieces.lengths
        self._owners, works = owners[pieces.passages], works[pieces.passages]
        firsts = np.searchsorted(self._owners, self._owners)
        sizes = np.bincount(self._owners)[self._owners]
        steps = np.arange(sizes.max())
        # [trial, step]: the passages of the trial's author.
        self._same_author = firsts[:, None] + np.minimum(steps, sizes[:, None] - 1)
        real, in_work = steps < sizes[:, None], works[self._same_author] == works[:, None]
        draws = random.random(self._same_author.shape)
        self._known_costs = np.where(real & ~in_work, draws, np.inf)
        self._questioned_costs = np.where(real & in_work, draws, np.inf)
        self._questioned_costs[
            np.arange(len(firsts)), np.arange(len(firsts)) - firsts
        ] = -_MOST_PIECES

        authors, self._folds = np.unique(self._owners), list[_Fold]()
        for _ in range(min(_MOST_ROUNDS, math.ceil(_AUTHORS_DEALT / len(authors)))):
            size = max(2, len(authors) // _FOLDS)
            for held in random.permutation(authors)[len(authors) % size :].reshape(-1, size):
                trials = np.flatnonzero(np.isin(self._owners, held))
                rows = np.unique(self._ladder[trials])
                corrections = whitening.whiten(projection.take(rows), held).corrections
                scores = gram[np.ix_(rows, rows)] - corrections
                self._folds.append(_Fold(trials, rows, scores.astype(np.float32)))

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return sum(fold.scores.nbytes for fold in self._folds) + 3 * self._same_author.nbytes

    @property
    def most_pairs(self) -> int:
        """The most pairs that a case can get."""
        return len(self._owners) + min(len(self._owners) ** 2, _MOST_OTHER_PAIRS)

    def like(self, known: Size, questioned: Size) -> Pairs:
        """Return the pairs that are nearest in size to a case."""
        knowns = self._side(known, self._known_costs)
        asked = self._side(questioned, self._questioned_costs)
        misfit = knowns.misfits + asked.misfits
        # Of few authors each gives a trial at least, or one with long texts would stand for all.
        best = misfit <= misfit[self._same_author].min(axis=1)
        limit = max(_NEAR, np.sort(misfit)[:_FEWEST_TRIALS][-1])
        fitting = (misfit <= limit) | (best & (len(np.unique(self._owners)) < _FEW_AUTHORS))
        codes, scores = [], []
        for fold in self._folds:
            trials = fold.trials[fitting[fold.trials]]
            left, right = (_weights(fold, trials, side) for side in (knowns, asked))
            owners = self._owners[trials]
            wanted = (owners[:, None] != owners) | np.eye(len(trials), dtype=bool)
            scores.append((left @ fold.scores @ right.T)[wanted])
            codes.append((trials[:, None] * len(fitting) + trials)[wanted])
        distinct, firsts = np.unique(np.concatenate(codes), return_index=True)
        sides = np.divmod(distinct, len(fitting))
        others = np.random.default_rng(0).permutation(np.flatnonzero(sides[0] != sides[1]))
        kept = np.append(np.flatnonzero(sides[0] == sides[1]), others[:_MOST_OTHER_PAIRS])
        return Pairs(np.concatenate(scores)[firsts[kept]], *(self._owners[s[kept]] for s in sides))

    def _side(self, size: Size, costs: Floats) -> _Side:
        """Return one side of each trial, as near to a size as its author's passages allow."""
        # A passage can be cut but not lengthened, so longer pieces may have to make up the sum.
        stretches = (1, 2, 4) if size.passages > 1 else (1,)
        tries = [self._pieces(int(size.passages), size.length * more, costs) for more in stretches]
        pieces, lengths = map(np.stack, zip(*tries, strict=True))
        totals = np.sqrt(lengths).sum(axis=2) ** 2 / np.count_nonzero(lengths, axis=2)
        misfits = np.abs(np.log(totals / (size.passages * size.length)))
        best = misfits.argmin(axis=0), np.arange(len(costs))
        return _Side(pieces[best], passage_weights(lengths[best]), misfits[best])

    def _pieces(self, count: int, length: float, costs: Floats) -> tuple[Ints, Ints]:
        """Return for each trial some pieces near a length, and their lengths: 0 where none is."""
        misfits = np.abs(np.log(self._lengths[self._ladder] / length))
        misfits[:, 1:] += _COST_OF_CUT
        nearest = np.take_along_axis(self._ladder, misfits.argmin(axis=1)[:, None], axis=1)[:, 0]
        costs = costs + misfits.min(axis=1)[self._same_author]
        chosen = np.argsort(costs, axis=1, kind="stable")[:, :count]
        pieces = nearest[np.take_along_axis(self._same_author, chosen, axis=1)]
        return pieces, self._lengths[pieces] * np.isfinite(np.take_along_axis(costs, chosen, 1))


def _weights(fold: _Fold, trials: Ints, side: _Side) -> Floats:
    """Return [trial, piece of the fold]: the weight that each piece has in one side."""
    table = np.zeros((len(trials), len(fold.pieces)))
    places = np.arange(len(trials))[:, None], np.searchsorted(fold.pieces, side.pieces[trials])
    np.add.at(table, places, side.weights[trials])
    return table
