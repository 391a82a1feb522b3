"""What a tuning tries, and on how much of the corpus."""

from typing import Literal, NamedTuple

import numpy as np

from app.cp2d.dataset import Dataset
from app.cp2d.settings import Settings, Tokens

Space = Literal["paper", "all"]

_DEFAULT = Settings().tokens
_WINDOWS = (100, 1_000, 10_000, 100_000)
_PAPER = (
    *(Tokens("osf", n) for n in range(3, 11)),
    Tokens("word", 1),
    *(Tokens("lz77", window=window) for window in _WINDOWS),
)
_BEYOND = (Tokens("char", 3), Tokens("char", 4), Tokens("word", 2))
# Past so many characters `all` tries few kinds of token, and leaves the time to the blend.
_SMALL_CORPUS = 2_000_000
_LONG_TEXT = 20_000


class Step(NamedTuple):
    """One of the search's two steps."""

    sizes: tuple[int, ...]  # of fragments, the largest first; the whole text is always tried
    most_texts: int
    most_work: float  # characters held out, times authors
    # Fragments are cut from seeded stretches of a text that is longer than either.
    most_characters: float
    most_tokens: float


class Plan(NamedTuple):
    kinds: tuple[Tokens, ...]  # the default first
    first: Step
    second: Step


_FIRST = Step((1_000, 100, 10), 3_000, 1e9, 100_000, np.inf)
_SECOND = Step((10_000, 3_000, 1_000, 300, 100, 30, 10, 3, 1), 12_000, 4e9, np.inf, 200_000)


def plan_for(dataset: Dataset, space: Space) -> Plan:
    if space == "paper":
        return _plan(_PAPER, _FIRST, _SECOND)
    if dataset.characters.sum() <= _SMALL_CORPUS:
        return _plan((*_PAPER, *_BEYOND), _FIRST, _SECOND)
    if np.median(dataset.characters) >= _LONG_TEXT:
        kinds = (Tokens("osf", 9), Tokens("lz77", window=_WINDOWS[-1]))
        return _plan(kinds, _FIRST, _SECOND._replace(sizes=(1_000, 100, 10)))
    whole = _FIRST._replace(sizes=(), most_work=5e10)
    return _plan((Tokens("char", 4),), whole, whole)


def _plan(kinds: tuple[Tokens, ...], first: Step, second: Step) -> Plan:
    return Plan(tuple(dict.fromkeys((_DEFAULT, *kinds))), first, second)
