"""The views that a tuning gives to the blend and to the model of style."""

import numpy as np

from whowrote.attribution.blend import MOST_LINEAR_AUTHORS
from whowrote.dataset import Dataset
from whowrote.settings import Blend, TokenSpec
from whowrote.text.function_words import function_words

# Release 1.0.0's choice on training texts, which suits emails and novels alike.
_PASSAGE = 2_000
VIEWS = (
    TokenSpec("char", 3, passage=_PASSAGE),
    TokenSpec("char", 5, passage=_PASSAGE),
    TokenSpec("written", 1, passage=_PASSAGE),
    TokenSpec("written", 2, passage=_PASSAGE),
    TokenSpec("shape", 5, passage=_PASSAGE),
)
# From so many characters a text gets Delta's view. On the development chapters it did not help.
_LONG_TEXT = 20_000
# A seeded sample of so many texts shows which words are common.
_SAMPLE = 3_000


def blend_for(dataset: Dataset) -> Blend:
    """Return the blend to try on a corpus."""
    linear = dataset.width <= MOST_LINEAR_AUTHORS
    delta = linear and np.median(dataset.characters) >= _LONG_TEXT
    return Blend((*VIEWS, TokenSpec("word", 1)) if delta else VIEWS, linear)


def style_for(dataset: Dataset) -> Blend:
    """Return the model of style for a corpus: views of its masked texts."""
    sample = np.sort(np.random.default_rng(0).permutation(len(dataset))[:_SAMPLE])
    keep = function_words(dataset.read(sample), dataset.columns[sample])
    views = (
        TokenSpec("written", 1, keep=keep),
        TokenSpec("written", 2, passage=_PASSAGE, keep=keep),
        TokenSpec("char", 5, passage=_PASSAGE, keep=keep),
    )
    return Blend(views, dataset.width <= MOST_LINEAR_AUTHORS)
