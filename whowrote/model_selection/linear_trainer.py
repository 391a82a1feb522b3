"""Giving a corpus to the ridge model: its passages, and the types that there is room for."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import Ints
from whowrote._native.progress import Progress, no_progress
from whowrote._native.threads import batches, in_parallel
from whowrote.attribution.linear import Linear
from whowrote.comparison.ridge import Ridge
from whowrote.comparison.similarity import Rows, Space
from whowrote.comparison.vectors import BLOCK, Reading
from whowrote.dataset import Dataset
from whowrote.settings import TokenSpec
from whowrote.text.passages import equal_passages

# These bound memory and time, and were not chosen for accuracy.
_MOST_TYPES = 40_000  # of one view
_MOST_WEIGHTS = 12_000_000
_MOST_CHARACTERS = 50_000_000
_MOST_WORK = 5_000_000_000  # characters × authors
_BLOCKS_FOR_TYPES = 16


class LinearTrainer:
    """Tokenises the texts once, and can then solve the model of any part of them."""

    def __init__(self, dataset: Dataset, views: Sequence[TokenSpec], progress: Progress) -> None:
        passages, self._positions = _passages(dataset)
        runs = list(batches(passages, len, BLOCK))
        readings = [Reading(run) for run in runs[:_BLOCKS_FOR_TYPES]]
        most = min(_MOST_TYPES, _MOST_WEIGHTS // (len(views) * dataset.width))
        self._space = Space.of(views, readings, most)

        def rows(at: int) -> Rows:
            return self._space.rows(readings[at] if at < len(readings) else Reading(runs[at]))

        blocks = []
        for block in in_parallel(rows, range(len(runs))):
            blocks.append(block)
            progress(len(blocks) / len(runs))
        owners = dataset.columns[self._positions]
        self._ridge = Ridge(blocks, self._space.size, owners, dataset.width)

    def without(self, held: Ints, progress: Progress = no_progress) -> Linear:
        """Return the model that has seen all the texts but these."""
        return Linear.of(self._space, self._ridge.solve(np.isin(self._positions, held), progress))


def _passages(dataset: Dataset) -> tuple[list[str], Ints]:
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
    budget = min(_MOST_CHARACTERS, _MOST_WORK // dataset.width)
    kept = ranks < max(2, int(np.searchsorted(spent, budget, "right")))
    return [passages[at] for at in order[kept]], positions[kept]


def _ranks_within(groups: Ints) -> Ints:
    """For each item, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks
