"""Two reasons to doubt a first author, which no comparison with the other authors can show."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.attribution.editions import as_read
from whowrote.comparison.ridge import TINY
from whowrote.comparison.vectors import Reading
from whowrote.text.passages import covering_passages, excerpt

if TYPE_CHECKING:
    from whowrote.attribution.model import Model

_MOST_PASSAGES = 12


class Doubts(NamedTuple):
    """For each text: how far an edition may have decided, by which habit, and its shortfall."""

    editions: Floats  # from 0 to 1
    habits: Ints
    shortfalls: Floats  # below the first author's own range, in deviations

    @classmethod
    def of(cls, model: Model, reading: Reading, firsts: Ints, candidates: Ints) -> Doubts:
        """Return the doubts about the authors in the columns `firsts`."""
        ids, fitted = model.authors.ids, model.fitted
        leaning, habits = np.zeros(len(firsts)), np.zeros(len(firsts), np.int64)
        if fitted and fitted.editions:
            view, texts = model.settings.ranking_view, reading.texts
            leaning, habits = fitted.editions.leaning(
                lambda at: as_read(view, texts[at]), ids[firsts], ids[candidates]
            )
            if fitted.on_words and len(some := np.flatnonzero(leaning)):
                own = [texts[at] for at in some.tolist()]
                leaning[some] *= fitted.on_words.leaning(own, ids[firsts[some]], ids[candidates])
        return cls(leaning, habits, _shortfalls(model.style or model, reading, firsts))

    def tempered(self, probability: Floats) -> Floats:
        """Return `probability`, evened out until the first author's is at most 1 − doubt/3."""
        first, even = probability.max(axis=1), 1 / probability.shape[1]
        excess = np.maximum(0, first - (1 - self.editions / 3))
        void = (excess / np.maximum(first - even, TINY))[:, None]
        mixed: Floats = (1 - void) * probability + void * even
        return mixed


def _shortfalls(model: Model, reading: Reading, firsts: Ints) -> Floats:
    """By the ridge model of style, since a new work has a new subject."""
    ranges = model.fitted and model.fitted.own_ranges
    if not (ranges and model.blend):
        return np.zeros(len(firsts))
    blend, longest = model.blend, int(np.exp(ranges.knots[-1]))

    def of(texts: Reading, columns: Ints) -> Floats:
        lengths = np.array([len(text.strip()) for text in texts.texts])
        return ranges.shortfalls(
            model.authors.ids[columns], blend.ridge_scores(texts, columns), lengths
        )

    found = of(reading, firsts)
    for at, text in enumerate(reading.texts):
        if len(text.strip()) > longest:
            passages, shares = _passages(text.strip(), longest)
            each = of(Reading(passages), np.full(len(passages), firsts[at]))
            found[at] = np.average(each, weights=shares)
    return found


def _passages(text: str, length: int) -> tuple[Sequence[str], list[float]]:
    text = excerpt(text, _MOST_PASSAGES * length)
    spans = covering_passages(text, length)
    return [text[start:end] for start, end, _ in spans], [share for *_, share in spans]
