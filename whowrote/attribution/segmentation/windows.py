"""Cutting a text at sentence and paragraph ends into windows, and scoring each by itself."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.threads import batches, in_parallel
from whowrote.attribution.model import Model, Prediction
from whowrote.calibration.open_set import DEFAULT_UNKNOWN_PRIOR
from whowrote.cp2d.scores import MOST_CELLS

# Characters. On the development splices, 200 and 800 both did a little worse.
WINDOW = 400
_SMALLEST, _FEWEST_WINDOWS = 200, 10
# Windows × authors. Beyond this, windows grow.
_MOST_CELLS = 20_000_000
_CHARACTERS_AT_ONCE = 100_000
# How much calibrated log-probabilities differ from one window to the next, in nats.
_USUAL_NOISE = 1.4
# Nats for each window. Without it, an outsider took every passage that merely suits nobody well.
_OUTSIDER_HANDICAP = 0.7

_CLOSERS = r"""["'’”“»«›‹)\]_*」』）]*"""
# A full stop after an initial, or after a word like "Mr" or "Mrs", ends no sentence.
_STOP = r"(?<!\b[A-ZА-Я])(?<!\b[A-Z][a-z])(?<!\bMrs)\."
_SENTENCE_END = re.compile(
    rf"(?:{_STOP}|[!?…؟।։።]){_CLOSERS}(?:\s[»”])?\s+|[。！？]+{_CLOSERS}\s*"
    r"|\n[^\S\n]*\n\s*"
)
_LESSER_ENDS = (re.compile(r"\n\s*"), re.compile(r"[,;:]\s+|[、，]"), re.compile(r"\s+"))


class Windows(NamedTuple):
    """Window i runs from `edges[i]` to `edges[i + 1]`."""

    edges: Ints
    # [window, state], in nats. The states are the model's columns, and last an outsider.
    evidence: Floats


def sentence_ends(text: str) -> Ints:
    """Return where each sentence or paragraph but the first starts."""
    found = (
        end.end()
        for end in _SENTENCE_END.finditer(text)
        if end.end() < len(text) and (not text[end.end()].islower() or _may_start(text, end))
    )
    return np.fromiter(found, np.int64)


def window_edges(text: str, size: int) -> Ints:
    """Cut at sentence ends. Where there is none for long, cut at a line end or between words."""
    ends, edges = np.append(sentence_ends(text), len(text)), [0]
    while (earliest := edges[-1] + size * 4 // 5) < len(text):
        edge = int(ends[np.searchsorted(ends, earliest)])
        if edge > earliest + 4 * size:
            lesser = (end.search(text, earliest, earliest + size) for end in _LESSER_ENDS)
            edge = next((found.end() for found in lesser if found), earliest)
        if edge > len(text) - size * 2 // 5:
            break
        edges.append(edge)
    return np.array([*edges, len(text)], np.int64)


def window_size(text: str, authors: int) -> int:
    """Return how long a text's windows should be."""
    usual = min(WINDOW, max(_SMALLEST, len(text) // _FEWEST_WINDOWS))
    return max(usual, len(text) * authors // _MOST_CELLS)


def score_windows(model: Model, text: str, edges: Ints) -> Windows:
    """Return how strongly each window speaks for each of the corpus's authors."""
    least = _CHARACTERS_AT_ONCE * len(model.authors) // MOST_CELLS + 1
    windows = (text[start:end] for start, end in pairwise(edges.tolist()))
    runs = batches(windows, lambda window: max(least, len(window)), _CHARACTERS_AT_ONCE)
    evidence = np.concatenate(list(in_parallel(lambda run: _evidence(model.predict(run)), runs)))
    if not model.calibrated:
        evidence *= _USUAL_NOISE / _noise(evidence[:, model.index.ranked])
    return Windows(edges, evidence)


def _may_start(text: str, end: re.Match[str]) -> bool:
    """Whether a small letter starts a sentence: after a blank line, or if none is a capital."""
    return end[0].count("\n") > 1 or text[max(0, end.start() - 60) : end.end() + 60].islower()


def _evidence(found: Prediction) -> Floats:
    """Log-likelihood ratios against the corpus's average author, or else centred scores."""
    evidence = np.full((len(found.scores), found.scores.shape[1] + 1), -np.inf)
    if found.probability is None or found.unknown_probability is None:
        scores = found.scores[:, found.candidates]
        each = scores - scores.mean(axis=1, keepdims=True)
    else:
        each = np.log(found.probability * len(found.candidates))
        unknown = np.clip(found.unknown_probability, 1e-6, 1 - 1e-6)
        odds = unknown / (1 - unknown) * (1 - DEFAULT_UNKNOWN_PRIOR) / DEFAULT_UNKNOWN_PRIOR
        evidence[:, -1] = np.where(found.has_tokens, np.log(odds), 0) - _OUTSIDER_HANDICAP
    evidence[:, found.candidates] = np.where(found.has_tokens[:, None], each, 0)
    return evidence


def _noise(scores: Floats) -> float:
    """The deviation of a window's score, from neighbours' differences, which seams hardly touch."""
    steps = np.abs(np.diff(scores, axis=0))
    return max(1e-9, float(steps.mean()) * np.sqrt(np.pi) / 2) if steps.size else 1.0
