"""Giving a corpus to the ridge model: its passages, and the types that there is room for."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.progress import Progress, no_progress
from whowrote._native.threads import batches, in_parallel
from whowrote.attribution.linear import Linear
from whowrote.comparison.own_range import OwnRanges
from whowrote.comparison.ridge import MOST_FACTORISED, Ridge
from whowrote.comparison.similarity import Rows, Space
from whowrote.comparison.vectors import BLOCK, Reading
from whowrote.dataset import Dataset
from whowrote.index.vocabulary import UNKNOWN
from whowrote.settings import TokenSpec
from whowrote.text.passages import equal_passages

# These bound memory and time, and were not chosen for accuracy.
_MOST_TYPES = 40_000  # of one view
_MOST_WEIGHTS = 12_000_000
_MOST_CHARACTERS = 50_000_000
_MOST_WORK = 5_000_000_000  # characters × authors
_BLOCKS_FOR_TYPES = 16
# How many times an author counts as having used a type that they never did, and the power
# of the evenness. Both were chosen on the development plays, chapters and fan fiction.
_UNSEEN, _POWER = 0.1, 1.5


class LinearTrainer:
    """Tokenises the texts once, and can then solve the model of any part of them."""

    def __init__(
        self,
        dataset: Dataset,
        views: Sequence[TokenSpec],
        progress: Progress,
        most_characters: int = _MOST_CHARACTERS,
    ) -> None:
        passages, self._positions = _passages(dataset, most_characters)
        self._most_characters = most_characters
        self._dataset, self._lengths = dataset, np.array([max(1, len(each)) for each in passages])
        runs = list(
            batches(passages, lambda each: max(len(each), BLOCK // MOST_FACTORISED + 1), BLOCK)
        )
        readings = [Reading(run) for run in runs[:_BLOCKS_FOR_TYPES]]
        most = min(_MOST_TYPES, _MOST_WEIGHTS // (len(views) * dataset.width))
        self._space = Space.of(views, readings, most)

        owners = dataset.columns[self._positions]
        if views[0].bare:
            self._space.scales = _evenness(self._space, readings, owners)

        def rows(at: int) -> Rows:
            return self._space.rows(readings[at] if at < len(readings) else Reading(runs[at]))

        blocks = []
        for block in in_parallel(rows, range(len(runs))):
            blocks.append(block)
            progress(len(blocks) / len(runs))
        self._ridge = Ridge(blocks, self._space.size, owners, dataset.width)

    def without(self, held: Ints, progress: Progress = no_progress) -> Linear:
        """Return the model that has seen all the texts but these."""
        if len(held) and self._space.scales is not None:
            # The evenness has seen them, and would count their own words against their authors.
            others = self._dataset.subset(np.delete(np.arange(len(self._dataset)), held))
            anew = LinearTrainer(others, self._space.views, progress, self._most_characters)
            return anew.without(held[:0])
        return Linear.of(self._space, self._ridge.solve(np.isin(self._positions, held), progress))

    def own_ranges(self, works: Ints) -> OwnRanges | None:
        """Return the authors' ranges. `works` has a number for each text."""
        scores = self._ridge.own_scores(works[self._positions])
        positions, lengths = self._positions[: len(scores)], self._lengths[: len(scores)]
        ids = self._dataset.authors.ids[self._dataset.columns[positions]]
        return OwnRanges.of(scores, lengths, works[positions], ids)


def _evenness(space: Space, readings: Sequence[Reading], owners: Ints) -> Floats:
    """The geometric mean of the authors' rates of each type, over their arithmetic mean.

    A spelling that only some authors' editions have then counts for little. This is a soft form of
    Hoover's culling.
    """
    counts, first = np.zeros((owners.max() + 1, space.size), np.float32), 0
    for reading in readings:
        for at, view in enumerate(space.views):
            bags = reading.vectors(view).bags
            ids = space.ids_of(at, bags.hashes)
            by = np.repeat(owners[first:][: len(reading.texts)], np.diff(bags.bounds))
            np.add.at(
                counts, (by[ids != UNKNOWN], ids[ids != UNKNOWN]), bags.counts[ids != UNKNOWN]
            )
        first += len(reading.texts)
    counts = counts[counts.any(axis=1)]
    if not len(counts):
        return np.ones(space.size)
    rates = (counts + _UNSEEN) / counts.sum(axis=1, keepdims=True)
    return np.asarray(np.exp(np.log(rates).mean(axis=0)) / rates.mean(axis=0), np.float64) ** _POWER


def _passages(dataset: Dataset, most_characters: int) -> tuple[list[str], Ints]:
    """The passages, shuffled, with their texts' positions. Of too many, large authors give way."""
    passages, origins = list[str](), list[int]()
    for run in dataset.batches(np.arange(len(dataset))):
        for position, text in zip(run.tolist(), dataset.read(run), strict=True):
            own = equal_passages(text)
            passages += own
            origins += [position] * len(own)
    order = np.random.default_rng(0).permutation(len(passages))
    positions = np.array(origins)[order]
    ranks = _ranks_within(dataset.columns[positions])
    spent = np.cumsum(np.bincount(ranks, [len(passages[at]) for at in order]))
    budget = min(most_characters, _MOST_WORK // dataset.width)
    kept = ranks < max(2, int(np.searchsorted(spent, budget, "right")))
    return [passages[at] for at in order[kept]], positions[kept]


def _ranks_within(groups: Ints) -> Ints:
    """For each item, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks
