"""Seeded corpora of made-up words. The authors differ only a little, so some texts go wrong."""

import hashlib

import numpy as np

from whowrote.dataset import Dataset, Entry
from whowrote.model_selection.evaluation import Labelled


def voices(texts_each, *, words=60, difference=0.5, seed=0):
    """Pairs of author and text."""
    random = np.random.default_rng(seed)
    lexicon = ["".join(random.choice(list("abcdeéж"), random.integers(2, 7))) for _ in range(150)]
    rows = []
    for author, texts in enumerate(texts_each):
        weights = np.exp(random.normal(0, difference, len(lexicon))) / np.arange(3, 153)
        for _ in range(texts):
            length = random.integers(words // 2, 2 * words)
            text = " ".join(random.choice(lexicon, length, p=weights / weights.sum()))
            rows.append((f"Author {author:02}", text))
    return [rows[place] for place in random.permutation(len(rows))]


def labelled(rows, works=None):
    authors, texts = [author for author, _ in rows], [text for _, text in rows]
    labels = [
        Entry(
            number,
            author,
            f"text-{number}",
            None,
            len(text),
            hashlib.sha256(text.encode()).digest(),
        )
        for number, (author, text) in enumerate(rows)
    ]
    return Labelled(Dataset.of(texts, authors, works), labels)


def attributed(rows, text, settings):
    """The verdict of a corpus that is built from nothing."""
    model = labelled(rows).dataset.model(settings)
    return model.authors.names[model.predict([text]).best[0]]


def codes(result):
    """But for the warning that every corpus as small as these gets."""
    return [warning["code"] for warning in result["warnings"] if warning["code"] != "few_outsiders"]
