"""Sampling a corpus for the habits of printing that set its authors apart."""

import numpy as np

from whowrote.attribution.blend import MOST_LINEAR_AUTHORS
from whowrote.attribution.editions import Editions, as_read
from whowrote.dataset import Dataset
from whowrote.settings import Settings
from whowrote.text.passages import equal_passages

# These bound the time: passages of one author, and of all.
_MOST_EACH, _MOST_PASSAGES, _PASSAGE = 40, 3000, 2500


def editions_of(dataset: Dataset, settings: Settings) -> Editions | None:
    """Return the habits that the ranking under these settings can see."""
    view, each = settings.ranking_view, min(_MOST_EACH, _MOST_PASSAGES // max(1, dataset.width))
    if (
        view.bare
        or dataset.width > MOST_LINEAR_AUTHORS
        or (settings.blend and settings.blend.alone)
    ):
        return None
    passages, columns = list[str](), list[int]()
    for column in range(dataset.width):
        positions = np.flatnonzero(dataset.columns == column)[:each]
        for run in dataset.batches(positions):
            for text in dataset.read(run):
                own = equal_passages(as_read(view, text), _PASSAGE)[: each // len(positions)]
                passages += own
                columns += [column] * len(own)
    return Editions.of(passages, dataset.authors.ids[columns])
