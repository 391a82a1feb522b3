"""Learning what a change of hand should cost, from splices of a corpus's held-out texts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import Model
from whowrote.attribution.segmentation.decoding import USUAL_SEGMENT, USUAL_WINDOWS, Costs, decode
from whowrote.attribution.segmentation.hands import LEAST_COSTS, USUAL_COSTS
from whowrote.attribution.segmentation.windows import WINDOW, score_windows
from whowrote.dataset import Dataset
from whowrote.model_selection.relatives import find_relatives
from whowrote.model_selection.splitter import Splitter
from whowrote.text.passages import window_edges

# A held-out run of one author's text: their column, and its windows' evidence.
Run = tuple[int, Floats]

_CHANGES = LEAST_COSTS.change + np.array([0, 0.5, 1, 2, 4])
_HANDS = LEAST_COSTS.hand + np.array([0, 1, 2, 4, 7])
_RUNS, _FEWEST_RUNS, _SPLICES = 32, 4, 60
# One hand taken for several counts as much as this share of a text given to the wrong hand.
_FALSE_HAND = 0.5
# Few runs are a noisy guide: each nat away from the usual costs must gain this much.
_PRIOR_WEIGHT = 0.004
# In a larger corpus one fold is held out, and relatives are not looked for.
_SMALL_CHARACTERS = 10_000_000
_MOST_STATES = 100


def learn_costs(model: Model, dataset: Dataset) -> Costs:
    """Return the costs that best decode seeded splices. The model is of this dataset."""
    runs = list(_held_out_runs(model, dataset)) if model.calibrated else []
    if len(runs) < _FEWEST_RUNS or len({column for column, _ in runs}) < 2:
        return USUAL_COSTS
    splices = list(_splices(runs))

    def loss(costs: Costs) -> float:
        wrong, false = [], []
        for evidence, truth in splices:
            path = decode(evidence, costs, np.zeros(evidence.shape[1]))
            wrong.append(np.mean(path != truth))
            false += [path.min() < path.max()] * bool(truth.min() == truth.max())
        away = abs(costs.change - USUAL_COSTS.change) + abs(costs.hand - USUAL_COSTS.hand)
        return float(np.mean(wrong) + _FALSE_HAND * np.mean(false) + _PRIOR_WEIGHT * away)

    return min((Costs(*pair) for pair in product(_CHANGES.tolist(), _HANDS.tolist())), key=loss)


def _held_out_runs(model: Model, dataset: Dataset) -> Iterator[Run]:
    is_small = dataset.characters.sum() <= _SMALL_CHARACTERS
    splitter = find_relatives(dataset).splitter if is_small else Splitter(dataset)
    folds = splitter.folds(splitter.natural_folds)[: 1 + is_small]
    for fold in folds:
        held = fold if is_small else _of_a_few_authors(splitter, fold)
        without = dataset.model_without(model.settings, held)
        without = replace(without, fitted=_counting_only(model.fitted))
        for column, text in _passages(dataset, held, _RUNS // len(folds)):
            edges = window_edges(text, WINDOW)
            if len(edges) > USUAL_SEGMENT // 2 and column in without.index.ranked:
                yield column, score_windows(without, text, edges).evidence


def _of_a_few_authors(splitter: Splitter, fold: Ints) -> Ints:
    """Subtracting texts costs time, so keep only the groups that passages will come from."""
    dataset, kept = splitter.dataset, []
    for column in _richest(dataset, fold, _RUNS):
        own = fold[dataset.columns[fold] == column]
        enough = np.searchsorted(np.cumsum(dataset.characters[own]), 4 * USUAL_WINDOWS * WINDOW)
        kept.append(own[np.isin(splitter.groups[own], splitter.groups[own[: enough + 1]])])
    return np.sort(np.concatenate(kept))


def _richest(dataset: Dataset, held: Ints, most: int) -> list[int]:
    characters = np.bincount(dataset.columns[held], dataset.characters[held])
    richest: list[int] = np.argsort(-characters, kind="stable")[:most].tolist()
    return [column for column in richest if characters[column]]


def _passages(dataset: Dataset, held: Ints, most: int) -> Iterator[tuple[int, str]]:
    """Yield passages of the usual length, from evenly spaced places in each author's texts."""
    columns, size = _richest(dataset, held, most), USUAL_WINDOWS * WINDOW
    for column in columns:
        own = held[dataset.columns[held] == column]
        bounds = np.append(0, np.cumsum(dataset.characters[own] + 1))
        count = max(1, min(most // len(columns), bounds[-1] // size))
        for part in range(count):
            start = max(0, (2 * part + 1) * bounds[-1] // (2 * count) - size // 2)
            first, last = np.searchsorted(bounds, [start, start + size], side="right") - 1
            text = "\n".join(dataset.read(own[first : last + 1]))
            yield column, text[start - bounds[first] :][:size]


def _counting_only(fitted: Fitted | None) -> Fitted | None:
    """Leave out the blend's ridge model, which has seen the held-out texts."""
    if fitted is None:
        return None
    blend = fitted.blend and fitted.blend._replace(full=None, linear=None)
    return replace(fitted, blend=blend, style=_counting_only(fitted.style))


def _splices(runs: list[Run]) -> Iterator[tuple[Floats, Ints]]:
    """Yield every run by itself, and then parts of two authors' runs in turn, with the truth."""
    rng = np.random.default_rng(0)
    for column, evidence in runs:
        yield _narrowed(evidence, np.full(len(evidence), column))
    for _ in range(_SPLICES):
        first = runs[rng.integers(len(runs))]
        others = [run for run in runs if run[0] != first[0]]
        pair, parts, truth = (first, others[rng.integers(len(others))]), [], []
        for turn in range(rng.integers(2, 5)):
            column, evidence = pair[turn % 2]
            start = turn // 2 * len(evidence) // 2
            length = rng.integers(USUAL_SEGMENT // 2, 3 * USUAL_SEGMENT // 2 + 1)
            parts.append(evidence[start : start + length])
            truth += [column] * len(parts[-1])
        yield _narrowed(np.concatenate(parts), np.array(truth))


def _narrowed(evidence: Floats, truth: Ints) -> tuple[Floats, Ints]:
    """Among many authors, keep the true ones and those who could lead anywhere."""
    peaks = np.maximum(evidence, 0).sum(axis=0)
    states = np.union1d(truth, np.argsort(-peaks, kind="stable")[:_MOST_STATES])
    return np.ascontiguousarray(evidence[:, states]), np.searchsorted(states, truth)
