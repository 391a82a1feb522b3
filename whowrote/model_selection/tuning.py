"""Tuning: choosing a corpus's settings, with an honest estimate of what they gain."""

import math
from dataclasses import asdict, dataclass, replace

import numpy as np

from whowrote._native.arrays import Flags, Ints
from whowrote._native.progress import Progress, no_progress, part_of, step_of
from whowrote.attribution.fitted import Fitted
from whowrote.dataset import Dataset
from whowrote.errors import ConflictError, Notice
from whowrote.model_selection import notices
from whowrote.model_selection.affordable import Affordable, affordable
from whowrote.model_selection.cross_validation import ranking_only, under_each
from whowrote.model_selection.estimate import estimate
from whowrote.model_selection.held_out import HeldOut
from whowrote.model_selection.relatives import Relatives, find_relatives
from whowrote.model_selection.search import Found, search
from whowrote.model_selection.spaces import blended, plan_for
from whowrote.model_selection.splitter import Rounds, Splitter, tested_in
from whowrote.model_selection.trainer import Trainer, fit, rounds_for
from whowrote.schemas.jobs import Space
from whowrote.settings import Json, Settings

_MOST_TRIALS = 40
# Of the time: the plain search's share in the space `all`, and that of the last comparison.
PLAIN_SHARE, _CHECK_SHARE = 0.2, 0.1
# New settings are clearly worse when a one-sided sign test says so at about 5%.
_CLEARLY = 1.64
_ACCURACY_NOTE = (
    "This is the best of many settings tried on the same held-out texts, so it is optimistic. "
    "`estimate` is from texts that took no part in the choice."
)
_BLEND_NOTE = " The blend was tried on held-out folds of its own; `texts` counts the other trials'."


def train_blend(settings: Settings, splitter: Splitter, progress: Progress) -> Trainer | None:
    """Return the trainer of the settings' blend, or None for want of a blend or of texts."""
    if settings.blend is None:
        return None
    trainer = Trainer(replace(settings, style=None), splitter, progress)
    return trainer if trainer.rows else None


@dataclass(frozen=True)
class Tuning:
    """What a tuning chose, and how that and the previous settings fare on the same texts."""

    settings: Settings
    previous: Settings
    accuracy: float
    right: Flags  # under the choice as it would have been without each text
    right_before: Flags
    rounds: Rounds  # in which they were held out
    found: Found
    relatives: Relatives
    trainer: Trainer | None
    views: Affordable

    @property
    def clearly_worse(self) -> bool:
        """Whether the previous settings should stay."""
        # A sign test in which the texts of one group count together, as they rise and fall so.
        losses = np.bincount(self._groups, self.right_before.astype(int) - self.right)
        noise = _CLEARLY * math.sqrt(losses @ losses)
        return self.settings != self.previous and bool(losses.sum() > noise)

    @property
    def _groups(self) -> Ints:
        return self.relatives.splitter.groups[tested_in(self.rounds)]

    @property
    def to_apply(self) -> Settings:
        """The settings that the corpus should have. It gains the model of style either way."""
        if self.clearly_worse:
            return replace(self.previous, style=self.settings.style or self.previous.style)
        return self.settings

    def fit(self, progress: Progress = no_progress) -> Fitted:
        """Return what `to_apply` fits, reusing the tuning's work."""
        return fit(
            self.to_apply, self.relatives.splitter.dataset, progress, self.trainer, self.relatives
        )

    def to_json(self, *, apply: bool) -> Json:
        sampling = self._sampling()
        warnings = [*notices.about_relatives(self.relatives), *sampling, *self.views.warnings]
        if apply and self.clearly_worse:
            warnings.append(notices.KEPT_PREVIOUS)
        return {
            "settings": self.settings.to_json(),
            "accuracy": self.accuracy,
            "accuracy_note": _ACCURACY_NOTE + (_BLEND_NOTE if self.settings.blend else ""),
            "baseline_accuracy": self.found.baseline.accuracy,
            "estimate": self._figures(self.right),
            "previous": {"settings": self.previous.to_json(), **self._figures(self.right_before)},
            "texts": len(self.found.positions),
            "sampled": bool(sampling),
            "trials": self._trials(),
            "applied": apply and not self.clearly_worse,
            "warnings": [asdict(warning) for warning in warnings],
        }

    def _figures(self, right: Flags) -> Json:
        splitter = self.relatives.splitter
        authors = len(np.unique(splitter.dataset.columns))
        return estimate(right, self._groups, splitter.shrinkage(self.rounds), authors)

    def _trials(self) -> list[Json]:
        others = sorted(self.found.trials, key=lambda trial: -trial.accuracy)[:_MOST_TRIALS]
        chosen, rows = replace(self.settings, style=None), dict[Settings, Json]()
        for trial in (self.found.chosen, self.found.baseline, *others):
            texts = len(trial.correct)
            sampled = trial.on_passages or texts < len(self.relatives.splitter.testable)
            rows.setdefault(
                trial.settings.with_choices_of(self.previous),
                {"accuracy": trial.accuracy, "texts": texts, "sampled": sampled},
            )
        rows.setdefault(chosen, {"accuracy": self.accuracy, "texts": None, "sampled": None})
        return [
            {
                "settings": (self.settings if tried == chosen else tried).to_json(),
                **row,
                "chosen": tried == chosen,
            }
            for tried, row in sorted(rows.items(), key=lambda item: -item[1]["accuracy"])
        ]

    def _sampling(self) -> list[Notice]:
        found, testable, warnings = self.found, len(self.relatives.splitter.testable), []
        if found.fewest_texts < testable:
            warnings.append(
                notices.sampled_texts(found.fewest_texts, len(found.positions), testable)
            )
        if any(trial.on_passages for trial in (found.chosen, *found.trials)):
            warnings.append(notices.sampled_stretches(found.chosen.on_passages))
        return warnings


def tune(
    dataset: Dataset,
    space: Space,
    progress: Progress = no_progress,
    previous: Settings | None = None,
) -> Tuning:
    """Choose the settings for a corpus that now has `previous`, by default the default ones."""
    previous, relatives = previous or Settings(), find_relatives(dataset)
    splitter, share = relatives.splitter, PLAIN_SHARE if space == "all" else 1 - _CHECK_SHARE
    if not splitter.can_tune:
        raise ConflictError(
            "too_few_texts",
            "Tuning holds texts out, so it needs two authors, and two texts by at least one of "
            "them. Add another work by the same author: parts of one would flatter the result.",
        )
    everything, plan = [np.arange(len(dataset))], plan_for(dataset, space)
    (found,) = search(splitter, everything, plan, part_of(progress, 0, share))
    settings, accuracy, trainer = found.chosen.settings, found.chosen.accuracy, None
    views = Affordable(settings)
    if space == "all":
        views = affordable(
            dataset, blended(settings.with_choices_of(previous), dataset), previous.views
        )
        dataset.keep_only([*views.settings.views, *previous.views])
        trainer = train_blend(views.settings, splitter, part_of(progress, share, 1 - _CHECK_SHARE))
        if trainer and (counted := trainer.counted()):
            settings, accuracy = trainer.settings, float(counted.right.mean())
        settings = replace(settings, style=views.settings.style)
    dataset.keep_only([*settings.views, *previous.views])
    rounds = trainer.rounds if trainer else rounds_for(found.chosen.settings, splitter)
    checking = part_of(progress, 1 - _CHECK_SHARE, 1)
    right, before = _compare(found, trainer, previous, splitter, rounds, checking)
    progress(1.0)
    new = settings.with_choices_of(previous)
    return Tuning(new, previous, accuracy, right, before, rounds, found, relatives, trainer, views)


def _compare(
    found: Found,
    trainer: Trainer | None,
    previous: Settings,
    splitter: Splitter,
    rounds: Rounds,
    progress: Progress,
) -> tuple[Flags, Flags]:
    """Which held-out texts are right under the choice made without them, and under `previous`."""
    dataset, tested = splitter.dataset, tested_in(rounds)

    def right_by(rows: HeldOut | None) -> Flags:
        return np.isin(tested, rows.positions[rows.right] if rows else [])

    if trainer:
        now = trainer.counted()
    else:
        choices = [found.choice_without(held) for held, _ in rounds]
        now = under_each(choices, dataset, rounds, step_of(progress, 0, 2))
    if not previous.blend:
        before = under_each([previous] * len(rounds), dataset, rounds, step_of(progress, 1, 2))
        return right_by(now), right_by(before)
    if trainer is None or trainer.settings.blend != previous.blend:
        trainer = Trainer(ranking_only(previous), splitter, step_of(progress, 1, 2), rounds)
    return right_by(now), right_by(trainer.counted())
