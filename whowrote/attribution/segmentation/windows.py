"""Scoring each of a text's windows by itself."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.threads import batches, in_parallel
from whowrote.attribution.model import Model, Prediction
from whowrote.calibration.probabilities import DEFAULT_UNKNOWN_PRIOR
from whowrote.comparison.ridge import TINY
from whowrote.cp2d.scores import MOST_CELLS
from whowrote.text.passages import excerpt, window_edges

# Characters. On the development splices, 200 and 800 both did a little worse.
WINDOW = 400
_SMALLEST, _FEWEST_WINDOWS = 200, 10
# Windows × authors. Beyond this, windows grow.
_MOST_CELLS = 20_000_000
_CHARACTERS_AT_ONCE = 100_000
# How much calibrated log-probabilities differ from one window to the next, in nats.
_USUAL_NOISE = 0.9
# Nats for each window. Without it, an outsider took every passage that merely suits nobody well.
_OUTSIDER_HANDICAP = 1.0


class Windows(NamedTuple):
    """Window i runs from `edges[i]` to `edges[i + 1]`."""

    edges: Ints
    # [window, state], in nats. The states are the model's columns, and last an outsider.
    evidence: Floats


def window_size(text: str, authors: int) -> int:
    """Return how long a text's windows should be."""
    usual = min(WINDOW, max(_SMALLEST, len(text) // _FEWEST_WINDOWS))
    return max(usual, len(text) * authors // _MOST_CELLS)


def score_windows(model: Model, text: str, edges: Ints, background: Sequence[str] = ()) -> Windows:
    """Return how strongly each window speaks for each of the corpus's authors.

    A text's layout and kind shift all its windows alike. So an author's mean over the text is half
    that of style alone, or else is taken against their mean over a background.
    """
    windows, ranked = _cut(text, edges), model.index.ranked
    evidence = _scored(model, windows)
    if background:
        size = max(_SMALLEST, len(text) // len(windows))
        most = _CHARACTERS_AT_ONCE // len(background)
        others = (excerpt(other, max(size, most)) for other in background)
        usual = _scored(
            model, [w for other in others for w in _cut(other, window_edges(other, size))]
        )
        evidence[:, ranked] -= usual[:, ranked].mean(axis=0)
    elif model.calibrated and model.style and model.style.calibrated:
        both = np.intersect1d(ranked, model.style.index.ranked)
        some = slice(None, None, len(windows) * WINDOW // _CHARACTERS_AT_ONCE + 1)
        shifts = _scored(model.style, windows[some])[:, both] - evidence[some][:, both]
        evidence[:, both] += shifts.mean(axis=0) / 2
    if not model.calibrated:
        evidence *= _USUAL_NOISE / noise_of(evidence[:, ranked])
    return Windows(edges, evidence)


def _cut(text: str, edges: Ints) -> list[str]:
    return [text[start:end] for start, end in pairwise(edges.tolist())]


def _scored(model: Model, windows: Sequence[str]) -> Floats:
    least = _CHARACTERS_AT_ONCE * len(model.authors) // MOST_CELLS + 1
    runs = batches(windows, lambda window: max(least, len(window)), _CHARACTERS_AT_ONCE)
    parts = in_parallel(lambda run: _evidence(model.predict(run, doubting=False)), runs)
    return np.concatenate(list(parts))


def _evidence(found: Prediction) -> Floats:
    """Log-likelihood ratios against the corpus's average author, or else centred scores."""
    evidence = np.full((len(found.scores), found.scores.shape[1] + 1), -np.inf)
    if found.probability is None or found.unknown_probability is None:
        scores = found.scores[:, found.candidates]
        each = scores - scores.mean(axis=1, keepdims=True)
    else:
        each = np.log(found.probability * len(found.candidates))
        unknown = np.clip(found.unknown_probability, TINY, 1 - TINY)
        odds = unknown / (1 - unknown) * (1 - DEFAULT_UNKNOWN_PRIOR) / DEFAULT_UNKNOWN_PRIOR
        evidence[:, -1] = np.where(found.has_tokens, np.log(odds), 0) - _OUTSIDER_HANDICAP
    evidence[:, found.candidates] = np.where(found.has_tokens[:, None], each, 0)
    return evidence


def noise_of(scores: Floats) -> float:
    """Return a window's deviation, from neighbours' differences, which seams hardly touch."""
    steps = np.abs(np.diff(scores, axis=0))
    return max(TINY, float(steps.mean()) * np.sqrt(np.pi) / 2) if steps.size else 1.0
