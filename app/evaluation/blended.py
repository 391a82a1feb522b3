"""Verdicts under a blend, by the same calls that the service makes."""

from typing import Any

from app.cp2d.dataset import Dataset, Progress
from app.cp2d.kernel import Ints
from app.cp2d.settings import Settings
from app.evaluation.trials import Trial

Learnt = Any


def improve(
    dataset: Dataset, plain: Trial, positions: Ints, progress: Progress
) -> tuple[Settings, float] | None:
    return None


def held_out_winners(
    dataset: Dataset, settings: Settings, positions: Ints, progress: Progress
) -> Ints:
    raise NotImplementedError


def winners(
    known: Dataset,
    settings: Settings,
    learnt: Learnt | None,
    tested: Dataset,
    positions: Ints,
    progress: Progress,
) -> Ints:
    raise NotImplementedError
