"""What a tuning tries, and on how much of the corpus."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from whowrote.attribution.blend import MOST_LINEAR_AUTHORS
from whowrote.comparison.views import AS_WRITTEN, WORDS, masked_views
from whowrote.dataset import Dataset
from whowrote.schemas.jobs import Space
from whowrote.settings import Blend, Settings, TokenSpec

_DEFAULT = Settings().tokens
_WINDOWS = (100, 1_000, 10_000, 100_000)
_PAPER = (
    *(TokenSpec("osf", n) for n in range(3, 11)),
    TokenSpec("word", 1),
    *(TokenSpec("lz77", window=window) for window in _WINDOWS),
)
# Beside a blend, the paper's tokens rank nobody: they give `log_probability`, and show how new a
# text is. So `all` tries only a few, on whole texts. The last suits scripts without spaces.
_BESIDE_BLEND = (TokenSpec("char", 4), TokenSpec("word", 1), TokenSpec("char", 2))
_SMALL_CORPUS = 2_000_000  # characters, past which it tries only the first
# From so many characters a text gets Delta's view. On the development chapters it did not help.
_LONG_TEXT = 20_000


class Step(NamedTuple):
    """One of the search's two steps."""

    sizes: tuple[int, ...]  # of fragments, the largest first; the whole text is always tried
    most_texts: int
    most_work: float  # characters held out, times authors
    # Fragments are cut from seeded passages of a text that is longer than either.
    most_characters: float
    most_tokens: float


class Plan(NamedTuple):
    """The kinds of token to try, and the search's two steps."""

    kinds: tuple[TokenSpec, ...]  # the default first
    first: Step
    second: Step


_FIRST = Step((1_000, 100, 10), 3_000, 1e9, 100_000, np.inf)
_SECOND = Step((10_000, 3_000, 1_000, 300, 100, 30, 10, 3, 1), 12_000, 4e9, np.inf, 200_000)


def plan_for(dataset: Dataset, space: Space) -> Plan:
    """Return what to try in a space, within the time that the corpus's size allows."""
    if space == "paper":
        return _plan(_PAPER, _FIRST, _SECOND)
    whole = _FIRST._replace(sizes=())
    is_small = dataset.characters.sum() <= _SMALL_CORPUS
    return _plan(_BESIDE_BLEND if is_small else _BESIDE_BLEND[:1], whole, whole)


def blended(settings: Settings, dataset: Dataset) -> Settings:
    """Return the settings with the blend and the model of style that the space `all` gives."""
    linear = dataset.width <= MOST_LINEAR_AUTHORS
    delta = linear and np.median(dataset.characters) >= _LONG_TEXT
    blend = Blend((*AS_WRITTEN, WORDS) if delta else AS_WRITTEN, linear)
    return replace(settings, blend=blend, style=Blend(masked_views(dataset.function_words), linear))


def _plan(kinds: tuple[TokenSpec, ...], first: Step, second: Step) -> Plan:
    return Plan(tuple(dict.fromkeys((_DEFAULT, *kinds))), first, second)
