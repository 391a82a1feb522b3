"""The one splitter: which texts are held out, and which of them go together."""

import math
from functools import cached_property

import numpy as np

from whowrote._native.arrays import Ints, by_first_use
from whowrote.dataset import Dataset

_MOST_NATURAL_FOLDS = 5
# A fold of fewer groups than this would leave most authors untested.
_FEWEST_GROUPS = 200
# A sample is never cut below this for the sake of time: its noise would choose the settings.
_FEWEST_SAMPLED = 500

# For each fold, the texts that are held out, and those of them to test.
Rounds = list[tuple[Ints, Ints]]


def tested_in(rounds: Rounds) -> Ints:
    """Return the texts that some rounds test."""
    return np.concatenate([tested for _, tested in rounds])


class Splitter:
    """Seeded folds and samples of a dataset, stratified by author, that never part a group.

    `groups` has a number for each text, as in scikit-learn, and by default is its works. A group
    is one author's. An author's only group is in every training set, and is never tested.
    """

    def __init__(self, dataset: Dataset, groups: Ints | None = None) -> None:
        self.dataset = dataset
        given = dataset.works if groups is None else groups
        _, self._firsts, self.groups = np.unique(given, return_index=True, return_inverse=True)

    def subset(self, positions: Ints) -> Splitter:
        """Return the splitter of `dataset.subset(positions)`."""
        return Splitter(self.dataset.subset(positions), self.groups[positions])

    @cached_property
    def groups_by_author(self) -> Ints:
        """How many groups each author has."""
        return np.bincount(self.dataset.columns[self._firsts], minlength=self.dataset.width)

    @cached_property
    def testable(self) -> Ints:
        """The positions of the texts whose author has another group."""
        return np.flatnonzero(self.groups_by_author[self.dataset.columns] > 1)

    @cached_property
    def members(self) -> dict[int, Ints]:
        """The positions in each group that has several texts."""
        shared = np.flatnonzero(np.bincount(self.groups)[self.groups] > 1)
        shared = shared[np.argsort(self.groups[shared], kind="stable")]
        groups, starts = np.unique(self.groups[shared], return_index=True)
        return dict(zip(groups.tolist(), np.split(shared, starts[1:]), strict=False))

    @property
    def can_tune(self) -> bool:
        """Whether there are two authors, and something to hold out."""
        return len(self.testable) > 0 and len(np.flatnonzero(self.groups_by_author)) > 1

    @property
    def natural_folds(self) -> int:
        """So many folds that most authors lose a group to every one.

        Were the true author the only one to lose a text, being smaller would give them away.
        """
        several = self.groups_by_author[self.groups_by_author > 1]
        return min(_MOST_NATURAL_FOLDS, round(np.median(several))) if len(several) else 2

    def folds(self, count: int, seed: int = 0, positions: Ints | None = None) -> list[Ints]:
        """Return the testable texts, or these, in up to `count` folds.

        Groups are dealt round, author by author, so that both spread evenly.
        """
        positions = self.testable if positions is None else positions
        random, columns = np.random.default_rng(seed % 2**64), by_first_use(self.dataset.columns)
        turn_of_author = random.permutation(columns.max(initial=0) + 1)
        shuffled = random.permutation(np.sort(self._firsts[np.unique(self.groups[positions])]))
        dealt = shuffled[np.argsort(turn_of_author[columns[shuffled]], kind="stable")]
        fold_of_group = np.zeros(len(self._firsts), np.int64)
        fold_of_group[self.groups[dealt]] = np.arange(len(dealt)) % count
        fold_of = fold_of_group[self.groups[positions]]
        return [positions[fold_of == fold] for fold in range(min(count, len(dealt)))]

    def rounds(self, most_texts: int, most_characters: int) -> Rounds:
        """Return as many folds as a budget allows: each one's texts, and those of them to test."""
        characters = self.dataset.characters[self.testable].sum()
        load = max(1, len(self.testable) / most_texts, characters / most_characters)
        count = max(self.natural_folds, math.ceil(load))
        if self.members:
            count = max(self.natural_folds, min(count, len(self._firsts) // _FEWEST_GROUPS))
        folds, random = self.folds(count)[: max(1, round(count / load))], np.random.default_rng(0)
        share = min(1.0, count / load)
        return [
            (held, np.sort(random.permutation(held)[: math.ceil(share * len(held))]))
            for held in folds
        ]

    def shrinkage(self, rounds: Rounds) -> float:
        """Return how many times more texts an author has than while one of them is held out."""
        columns, logs = self.dataset.columns, []
        for held, _ in rounds:
            owners = columns[held]
            logs.append(-np.log1p(-np.bincount(owners)[owners] / np.bincount(columns)[owners]))
        return math.exp(np.concatenate(logs).mean())

    def sample(self, training: Ints, most_texts: int, most_work: float) -> Ints:
        """Return texts of `training` to hold out one group at a time.

        Work is characters times authors. Every training set draws in the same seeded order, so
        that the folds' samples overlap.
        """
        dataset, eligible = self.dataset, training[self.subset(training).testable]
        turn = np.random.default_rng(0).permutation(len(dataset))
        drawn = eligible[np.argsort(turn[eligible])][:most_texts]
        affordable = np.count_nonzero(
            np.cumsum(dataset.characters[drawn]) * dataset.width <= most_work
        )
        return np.sort(drawn[: max(_FEWEST_SAMPLED, int(affordable))])
