"""Sampling a corpus for the habits of printing that set its authors apart."""

import numpy as np

from whowrote._native.progress import no_progress
from whowrote.attribution.blend import MOST_LINEAR_AUTHORS
from whowrote.attribution.editions import MOST_EACH, PASSAGE, Editions, OnWords, as_read
from whowrote.comparison.vectors import Reading
from whowrote.comparison.views import BARE
from whowrote.dataset import Dataset
from whowrote.model_selection.linear_trainer import LinearTrainer
from whowrote.model_selection.splitter import Splitter
from whowrote.settings import Settings
from whowrote.text.passages import equal_passages, excerpt

# These bound the time: the passages that are looked at, and the text of the model of words.
_MOST_PASSAGES, _MOST_CHARACTERS = 3000, 2_000_000


def editions_of(dataset: Dataset, settings: Settings) -> Editions | None:
    """Return the habits that the ranking under these settings can see."""
    view, each = settings.ranking_view, min(MOST_EACH, _MOST_PASSAGES // max(1, dataset.width))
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
                own = equal_passages(as_read(view, text), PASSAGE)[: each // len(positions)]
                passages += own
                columns += [column] * len(own)
    return Editions.of(passages, dataset.authors.ids[columns])


def on_words(splitter: Splitter) -> OnWords | None:
    """Return the model of the words alone, or None if held-out works give it no unit."""
    dataset = splitter.dataset
    trainer = LinearTrainer(dataset, BARE, no_progress, _MOST_CHARACTERS)
    held = splitter.folds(splitter.natural_folds)[0]
    tested = held[:MOST_EACH]
    texts = [excerpt(text, 2 * PASSAGE) for text in dataset.read(tested)]
    scores = trainer.without(held).scores(Reading(texts))
    # Against the mean of the authors, since the scores of a text share a constant.
    unit = np.mean(scores[np.arange(len(tested)), dataset.columns[tested]] - scores.mean(axis=1))
    linear = trainer.without(held[:0])
    return OnWords(dataset.authors.ids, np.array([unit]), linear) if unit > 0 else None
