"""Seeded corpora whose authors differ a little in words and in punctuation."""

from dataclasses import replace

import numpy as np

from whowrote.comparison.views import AS_WRITTEN
from whowrote.dataset import Dataset
from whowrote.settings import Blend, Settings

PLAIN = Settings()
BLENDED = Settings(blend=Blend(AS_WRITTEN, linear=True))
LATIN, GREEK = "abdeiklmnorstu", "αβγδεζηθικλμνξ"
HAN = "".join(map(chr, range(0x4E00, 0x4E80)))
_MARKS = ["", ",", ".", ";", "!", "\n", "...", " -"]


def written_by(authors, texts_each, *, seed=0, words=50, difference=0.45, letters=LATIN, gap=" "):
    """Pairs of author and text. An author's habits are the same under every seed."""
    spelling, random = np.random.default_rng(0), np.random.default_rng([1, seed])
    lexicon = ["".join(spelling.choice(list(letters), spelling.integers(1, 7))) for _ in range(300)]
    rows = []
    for author in authors:
        habits = np.random.default_rng([2, author])
        uses = np.exp(habits.normal(0, difference, 300)) / np.arange(3, 303)
        marks = np.exp(habits.normal(0, 2 * difference, 8)) * [25, 2, 2, 1, 1, 1, 1, 1]
        for _ in range(texts_each):
            length = random.integers(words // 2, 2 * words)
            chosen = random.choice(lexicon, length, p=uses / uses.sum())
            ends = random.choice(_MARKS, length, p=marks / marks.sum())
            rows.append((f"{author:04}", gap.join(map(str.__add__, chosen, ends, strict=False))))
    return rows


def dataset_of(rows):
    return Dataset.of(texts_of(rows), [author for author, _ in rows])


def texts_of(rows):
    return [text for _, text in rows]


def truths_of(rows):
    """Their columns, in a corpus of the authors from 0 up."""
    return np.array([int(author) for author, _ in rows])


def predicted(settings, fitted, dataset, texts, candidates=None, prior=None, **options):
    columns = None if candidates is None else np.array(candidates)
    return dataset.model(settings, fitted).predict(texts, columns, unknown_prior=prior, **options)


def figures_of(found):
    tables = (
        found.score,
        found.probability,
        found.unknown_probability,
        found.ranking,
        *found.strangeness,
    )
    return [table for table in tables if table is not None]


def with_ids(dataset, ids):
    """As a corpus in which the authors have these ids, by which what was fitted knows them."""
    dataset.authors = replace(dataset.authors, ids=np.array(ids))
    return dataset
