"""What the space `all` adds to the paper's: a blend, where held-out texts show that it pays."""

import math
from dataclasses import replace

from app.cp2d.dataset import Dataset, Progress
from app.cp2d.settings import Blend, Settings, Tokens
from app.learning import MOST_LINEAR_AUTHORS, try_blend

_PASSAGE = 2_000
VIEWS = (
    Tokens("char", 3, passage=_PASSAGE),
    Tokens("char", 5, passage=_PASSAGE),
    Tokens("written", 1, passage=_PASSAGE),
    Tokens("written", 2, passage=_PASSAGE),
    Tokens("shape", 5, passage=_PASSAGE),
)
# The gain, in nats a text, must pass both this and so many of its standard errors.
_LEAST_GAIN, _ERRORS = 0.01, 1.5


def improve(dataset: Dataset, plain: Settings, progress: Progress) -> tuple[Settings, float] | None:
    """The settings with a blend and their held-out accuracy, or None if it is no better."""
    settings = replace(plain, blend=Blend(VIEWS, linear=dataset.width <= MOST_LINEAR_AUTHORS))
    comparison = try_blend(settings, dataset, progress)
    if comparison is None:
        return None
    gains = comparison.gains
    error = float(gains.std(ddof=1)) / math.sqrt(len(gains))
    pays = gains.mean() > max(_LEAST_GAIN, _ERRORS * error)
    return (settings, comparison.accuracy) if pays else None
