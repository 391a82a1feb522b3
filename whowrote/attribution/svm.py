"""Training the linear views: one-against-all support vector machines with a squared hinge loss.

Dual coordinate descent, with every author updated in one visit to a text, so the inner loops run
along contiguous weights. The direction of the mean text is projected out: without that, texts as
alike as novels converge very slowly, and no intercept is needed with it.

In benchmarks/own_code.py, scikit-learn's LinearSVC takes over ten times as long. Run to the end,
it is about 0.015 more accurate than these three passes, before the blend's other terms are added.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from whowrote._native.arrays import Flags, Floats, Ids, Ints, Singles, bounds_of
from whowrote._native.kernel import kernel, lean_kernel
from whowrote._native.progress import Progress
from whowrote._native.threads import in_parallel
from whowrote.attribution.linear import LinearView
from whowrote.comparison.delta import commonest
from whowrote.dataset import Dataset
from whowrote.index.index import Index
from whowrote.index.query import bags_of
from whowrote.index.vocabulary import UNKNOWN, Vocabulary
from whowrote.text.tokenisers import Streams

# These four bound memory and time, and were not chosen for accuracy.
_MOST_TYPES = 30_000  # of one view
_MOST_WEIGHTS = 12_000_000
_MOST_CHARACTERS = 100_000_000
_MOST_WORK = 5_000_000_000  # characters × authors
# Release 1.0.0's values, chosen on training emails and blogs.
_IDF_POWER = 0.75
_C = 1.0  # scikit-learn's default, for texts at unit length
_EPOCHS = 3


class _Block(NamedTuple):
    """Some texts. In view v, text i has the entries from `starts[v, i]` to `starts[v, i + 1]`."""

    positions: Ints
    columns: Ints
    starts: Ints
    types: NDArray[np.uint16]  # numbered within the view
    roots: Singles  # √k


class _State(NamedTuple):
    firsts: Ints  # the row of each view's first type
    idf: Singles
    direction: Singles  # of the mean text
    weights: Singles  # [type, author], the mean's direction still in them
    along: Floats  # for each author, weights · direction


class SvmTrainer:
    """Tokenises the texts once, and can then train on any part of them."""

    def __init__(self, dataset: Dataset, indexes: Sequence[Index], progress: Progress) -> None:
        self._width = dataset.width
        most = min(_MOST_TYPES, _MOST_WEIGHTS // (len(indexes) * dataset.width))
        self._hashes = [index.vocabulary.hashes[commonest(index, most)] for index in indexes]
        vocabularies = [Vocabulary.of_distinct(hashes) for hashes in self._hashes]

        def block(batch: tuple[Ints, list[str]]) -> _Block:
            positions, texts = batch
            starts, types, roots, at, streams = [], [], [], 0, Streams()
            for index, vocabulary in zip(indexes, vocabularies, strict=True):
                bags = bags_of(index, texts, streams)
                ids = vocabulary.ids_of(bags.hashes)
                kept = np.flatnonzero(ids != UNKNOWN)
                starts.append(at + np.searchsorted(kept, bags.bounds))
                types.append(ids[kept].astype(np.uint16))
                roots.append(np.sqrt(bags.counts[kept], dtype=np.float32))
                at += len(kept)
            entries = np.concatenate(types), np.concatenate(roots)
            return _Block(positions, dataset.columns[positions], np.array(starts), *entries)

        runs = list(dataset.batches(_affordable(dataset)))
        self._blocks: list[_Block] = []
        for made in in_parallel(block, ((run, dataset.read(run)) for run in runs)):
            self._blocks.append(made)
            progress(len(self._blocks) / len(runs))

    def train(self, left_out: Ints, progress: Progress) -> tuple[LinearView, ...]:
        """Return the views of an SVM that has seen all the texts but these."""
        firsts = bounds_of([len(hashes) for hashes in self._hashes])
        used = [~np.isin(block.positions, left_out) for block in self._blocks]
        state = self._start(firsts, used)
        duals = [np.zeros((len(flags), self._width), np.float32) for flags in used]
        random = np.random.default_rng(0)
        for epoch in range(_EPOCHS):
            for done, number in enumerate(random.permutation(len(used))):
                progress((epoch + done / len(used)) / _EPOCHS)
                order = random.permutation(np.flatnonzero(used[number]))
                _descend(self._blocks[number], order, state, duals[number])
        views = []
        for hashes, first, end in zip(self._hashes, firsts, firsts[1:], strict=False):
            shift = np.outer(state.direction[first:end], state.along.astype(np.float32))
            weights = state.weights[first:end] - shift
            steps = np.abs(weights).max(axis=1, initial=1e-20) / np.float32(127)
            levels = np.rint(weights / steps[:, None]).astype(np.int8)
            views.append(LinearView(hashes, state.idf[first:end], steps, levels))
        return tuple(views)

    def _start(self, firsts: Ints, used: list[Flags]) -> _State:
        texts, size = sum(int(flags.sum()) for flags in used), firsts[-1]
        having = np.zeros(size, np.int64)
        for block, flags in zip(self._blocks, used, strict=True):
            _count_texts(block, np.flatnonzero(flags), firsts, having)
        idf = (np.log((1 + texts) / (1 + having)) + 1) ** _IDF_POWER * (having > 0)
        weights = np.zeros((size, self._width), np.float32)
        direction, total = np.zeros(size, np.float32), np.zeros(size)
        state = _State(firsts, idf.astype(np.float32), direction, weights, np.zeros(self._width))
        for block, flags in zip(self._blocks, used, strict=True):
            _add_vectors(block, np.flatnonzero(flags), state, total)
        direction[:] = total / max(float(np.linalg.norm(total)), 1e-30)
        return state


def _ranks_within(groups: Ints) -> Ints:
    """For each item, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), np.int64)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks


def _affordable(dataset: Dataset) -> Ints:
    """The texts to train on, shuffled. If there are too many, the largest authors give way."""
    order = np.random.default_rng(0).permutation(len(dataset))
    ranks = _ranks_within(dataset.columns[order])
    spent = np.cumsum(np.bincount(ranks, dataset.characters[order]))
    budget = min(_MOST_CHARACTERS, _MOST_WORK // dataset.width)
    return order[ranks < max(2, int(np.searchsorted(spent, budget, "right")))]


@lean_kernel
def _count_texts(block: _Block, texts: Ints, firsts: Ints, having: Ints) -> None:
    for view in range(len(block.starts)):
        for text in texts:
            for type_id in block.types[block.starts[view, text] : block.starts[view, text + 1]]:
                having[firsts[view] + type_id] += 1


@lean_kernel
def _vector(block: _Block, text: int, state: _State, rows: Ids, values: Singles) -> int:
    """Write out a text, each view at the same length and the whole at 1. Returns its entries."""
    size = 0
    for view in range(len(block.starts)):
        first, square = size, 1e-30
        for at in range(block.starts[view, text], block.starts[view, text + 1]):
            rows[size] = state.firsts[view] + block.types[at]
            values[size] = block.roots[at] * state.idf[rows[size]]
            square += values[size] * values[size]
            size += 1
        scale = np.float32(1 / np.sqrt(square * len(block.starts)))
        for at in range(first, size):
            values[at] *= scale
    return size


@kernel
def _add_vectors(block: _Block, texts: Ints, state: _State, total: Floats) -> None:
    rows, values = np.empty(len(total), np.int32), np.empty(len(total), np.float32)
    for text in texts:
        for at in range(_vector(block, text, state, rows, values)):
            total[rows[at]] += values[at]


@kernel
def _descend(block: _Block, texts: Ints, state: _State, duals: Singles) -> None:
    size, width = state.weights.shape
    rows, values = np.empty(size, np.int32), np.empty(size, np.float32)
    margins, moves = np.empty(width, np.float32), np.empty(width, np.float32)
    for text in texts:
        entries = _vector(block, text, state, rows, values)
        margins[:] = 0
        square = along = 0.0
        for at in range(entries):
            row, value = rows[at], values[at]
            square, along = square + value * value, along + value * state.direction[row]
            for author in range(width):
                margins[author] += state.weights[row, author] * value
        square -= along * along
        if square < 1e-5:
            continue
        for author in range(width):
            sign, dual = 1.0 if author == block.columns[text] else -1.0, duals[text, author]
            # Rivals are pushed to 0 and the owner to 2, as an intercept of −1 would have it.
            margin = sign * (margins[author] - state.along[author] * along - 1)
            slope = margin - 1 + square * dual / (2 * _C)
            duals[text, author] = max(0.0, dual - slope / ((1 + 1 / (2 * _C)) * square))
            moves[author] = sign * (duals[text, author] - dual)
            state.along[author] += moves[author] * along
        for at in range(entries):
            row, value = rows[at], values[at]
            for author in range(width):
                state.weights[row, author] += moves[author] * value
