"""Drawing from a corpus the passages that stand for its population."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, islice, zip_longest
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Ints
from whowrote.comparison.copies import CopyIndex
from whowrote.comparison.shared import Shared
from whowrote.dataset import Dataset
from whowrote.text.passages import equal_passages
from whowrote.verification.passages import passage_length

# Preparing costs the square of the passages, and accuracy levels off about here.
_MOST_PASSAGES = 900
_LEAST_EACH, _MOST_EACH = 6, 30
_SHORTEST_TEXT = 20


class Sample(NamedTuple):
    """Passages, in runs by author. `owners` numbers the authors from 0, in the order drawn."""

    passages: list[str]
    owners: Ints
    works: Ints
    columns: Ints  # each owner's column in the dataset
    templates: Shared  # which the passages have lost

    def passages_without(self, owners: Ints) -> list[str]:
        """Return the passages of all but these owners."""
        return list(compress(self.passages, ~np.isin(self.owners, owners)))


def sample_of(dataset: Dataset) -> Sample:
    """Return a seeded sample that spreads over the authors, and over each one's works."""
    random = np.random.default_rng(0)
    usable = np.flatnonzero(dataset.characters >= _SHORTEST_TEXT)
    nothing = np.zeros(0, np.int64)
    if not len(usable):
        return Sample([], nothing, nothing, nothing, Shared())
    length = passage_length(dataset.characters[usable])
    by_author = _runs(random.permutation(usable), dataset.columns)
    by_author = [by_author[place] for place in random.permutation(len(by_author))]
    # Authors of several works come first: only they show how one person's texts vary.
    by_author.sort(key=lambda texts: bool(dataset.works[texts].min() == dataset.works[texts].max()))
    each = int(np.clip(_MOST_PASSAGES // len(by_author), _LEAST_EACH, _MOST_EACH))

    chosen: list[Ints] = []
    room = _MOST_PASSAGES
    for texts in by_author:
        chosen.append(np.array(list(islice(_in_turn(_runs(texts, dataset.works)), each))))
        room -= min(each, int(np.maximum(1, dataset.characters[chosen[-1]] / length).round().sum()))
        if room <= 0:
            break
    drawn = _draw(dataset, chosen, length, each, random)
    templates = Shared.among([passage for passage, _ in drawn])
    drawn = [(templates.removed(passage), position) for passage, position in drawn]
    kept = np.flatnonzero(~_repeats([passage for passage, _ in drawn]))
    positions = np.array([drawn[place][1] for place in kept], np.int64)
    columns = dataset.columns[positions]
    starts = np.diff(columns, prepend=-1) != 0
    passages = [drawn[place][0] for place in kept]
    return Sample(
        passages, np.cumsum(starts) - 1, dataset.works[positions], columns[starts], templates
    )


def _draw(
    dataset: Dataset, chosen: list[Ints], length: int, each: int, random: np.random.Generator
) -> list[tuple[str, int]]:
    """Return up to `each` passages from each group of texts, with their texts' positions."""
    texts = chain.from_iterable(map(dataset.read, dataset.batches(np.concatenate(chosen))))
    drawn: list[tuple[str, int]] = []
    for positions in chosen:
        offers = []
        for position, text in zip(positions.tolist(), texts, strict=False):
            passages = equal_passages(text, length)
            pieces = (passages[at] for at in random.permutation(len(passages))[:each])
            offers.append([(piece, position) for piece in pieces if piece.strip()])
        drawn += islice(_in_turn(offers), each)
    return drawn


def _runs(positions: Ints, labels: Ints) -> list[Ints]:
    """Split positions by their labels, keeping their order within each and of the first of each."""
    order = np.argsort(labels[positions], kind="stable")
    runs = np.split(order, np.flatnonzero(np.diff(labels[positions][order])) + 1)
    return [positions[run] for run in sorted(runs, key=lambda run: run[0])]


def _in_turn[Item](groups: Sequence[Iterable[Item]]) -> Iterator[Item]:
    """Yield the first of each group, then the second of each, and so on."""
    return (item for turn in zip_longest(*groups) for item in turn if item is not None)


def _repeats(passages: list[str]) -> Flags:
    """Flag the near copies of earlier passages, which would make validation look too easy."""
    pairs = CopyIndex.of(passages).overlaps(passages, templates=False).near()
    return np.isin(np.arange(len(passages)), pairs.asked[pairs.asked > pairs.held])
