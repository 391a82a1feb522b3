"""Finding a text's hands: decode all its windows at once, then attribute each hand's text."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.attribution.background import Against
from whowrote.attribution.model import NOBODY, Model, Prediction
from whowrote.attribution.segmentation.decoding import Costs, decode
from whowrote.attribution.segmentation.levels import shifted
from whowrote.attribution.segmentation.windows import (
    Windows,
    score_windows,
    window_size,
)
from whowrote.calibration.probabilities import DEFAULT_UNKNOWN_PRIOR
from whowrote.text.passages import excerpt, window_edges

# Chosen on the development splices of `benchmarks/segmentation.py`. A corpus's held-out texts are
# more like its known ones than a questioned text is, so they may not teach costs below the least.
USUAL_COSTS, LEAST_COSTS = Costs(2.0, 5.5), Costs(1.75, 5.0)
# A verdict gains nothing from more characters than this.
_MOST_CHARACTERS = 100_000
# An author's new book often looks half like an outsider's. So a hand whose windows suit a candidate
# is kept from them only at these odds, and its `probability` carries the doubt.
_LIKELY_OUTSIDE = 0.75


class Decoded(NamedTuple):
    """A text's windows, each with the state that leads there and the column that it is given to."""

    windows: Windows
    states: Ints
    columns: Ints  # a candidate, or NOBODY
    costs: Costs


def find_hands(
    model: Model,
    text: str,
    candidates: Ints,
    learnt_costs: Callable[[], Costs],
    against: Against | None = None,
) -> Decoded:
    """Give each window of a text to a candidate or to NOBODY.

    The corpus's other authors compete too, as a passage that suits one of them is the best sign
    that no candidate wrote it. `learnt_costs` is only called if there may be several hands.
    """
    edges = window_edges(text, window_size(text, len(model.authors)))
    windows = score_windows(model, text, edges, against.texts_for(0) if against else ())
    doubts = _doubts(model, candidates)
    states, costs = decode(windows.evidence, LEAST_COSTS, doubts), LEAST_COSTS
    if _varies(states):
        costs = learnt_costs()
        states = decode(windows.evidence, costs, doubts)
    columns = _attributed(model, text, candidates, edges, states, against)
    if not _varies(columns) and columns[0] != NOBODY:
        two = shifted(windows.evidence, int(columns[0]), candidates, USUAL_COSTS)
        if two:
            return Decoded(Windows(edges, two[0]), two[1], two[1], costs)
    return Decoded(windows, states, columns, costs)


def several_hands(
    model: Model, text: str, candidates: Ints, learnt_costs: Callable[[], Costs]
) -> bool:
    """Return whether `find_hands` finds more than one."""
    return _varies(find_hands(model, text, candidates, learnt_costs).columns)


def attribute_parts(
    model: Model,
    parts: list[str],
    candidates: Ints,
    against: Against | None,
    *,
    doubting: bool = True,
) -> Prediction:
    """Attribute each of some parts of a text by itself."""
    against = against and against._replace(chosen=[against.chosen[0]] * len(parts))
    parts = [excerpt(part, _MOST_CHARACTERS) for part in parts]
    return model.predict(parts, candidates, against=against, doubting=doubting)


def _attributed(
    model: Model, text: str, candidates: Ints, edges: Ints, states: Ints, against: Against | None
) -> Ints:
    """Judge all of each hand's text at once, which is calibrated as a sum of windows is not."""
    hands, numbers = np.unique(states, return_inverse=True)
    parts: list[list[str]] = [[] for _ in hands]
    for number, (start, end) in zip(numbers, pairwise(edges), strict=True):
        parts[number].append(text[start:end])
    whole = ["".join(own) for own in parts]
    found = attribute_parts(model, whole, candidates, against, doubting=False)
    outside, best = ~np.isin(hands, candidates), found.best
    if found.unknown_probability is not None:
        outside = found.unknown_probability > np.where(outside, 0.5, _LIKELY_OUTSIDE)
    if model.style and found.probability is not None:
        # The hands of one text share its layout, so style alone has half the say.
        on_style = attribute_parts(model.style, whole, candidates, against, doubting=False)
        if on_style.probability is not None:
            both = candidates[(found.probability * on_style.probability).argmax(axis=1)]
            best = np.where(best == NOBODY, NOBODY, both)
    return np.where(outside, NOBODY, best)[numbers]


def _varies(values: Ints) -> bool:
    return bool(values.min() < values.max())


def _doubts(model: Model, candidates: Ints) -> Floats:
    """Each state's prior log odds against a candidate, with the sign turned."""
    others = len(model.index.ranked) - len(candidates)
    odds = (1 - DEFAULT_UNKNOWN_PRIOR) / DEFAULT_UNKNOWN_PRIOR / len(candidates)
    doubts = np.full(len(model.authors) + 1, max(0.0, np.log(odds * (others + 1))))
    doubts[candidates] = 0
    return doubts
