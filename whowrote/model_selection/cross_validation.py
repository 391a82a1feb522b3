"""Predictions for a corpus's own texts, by models that have not seen them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from whowrote._native.arrays import Ints
from whowrote._native.progress import Progress, no_progress, part_of, step_of
from whowrote.attribution.blend import FittedBlend
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import Model
from whowrote.dataset import Dataset
from whowrote.model_selection.held_out import HeldOut, predict_held_out
from whowrote.model_selection.splitter import Rounds, Splitter
from whowrote.model_selection.trainer import Trainer, fit
from whowrote.settings import Settings

# Up to so many texts, a blend's leave-one-out takes ten folds. Beyond, fewer do as well.
_FEW_TEXTS = 2000


def leave_one_out(
    settings: Settings, splitter: Splitter, positions: Ints, progress: Progress
) -> HeldOut:
    """Return predictions for these testable texts, each without the whole of its group.

    A blend's indexes and weights can't be made anew for each text. So groups are then held out in
    folds, and are scored under weights that were fitted without them.
    """
    settings = ranking_only(settings)
    if settings.blend:
        return _blend_in_folds(settings, splitter, positions, progress)
    dataset, groups = splitter.dataset, splitter.groups[positions]
    built = 0.0 if settings.tokens in dataset.indexes else 0.5
    model, parts = dataset.model(settings, progress=part_of(progress, 0, built)), []
    in_company = np.isin(groups, list(splitter.members))
    middle = built + (1 - built) * (1 - in_company.mean())
    if not in_company.all():
        step = part_of(progress, built, middle)
        parts.append(predict_held_out(model, dataset, positions[~in_company], step, in_model=True))
    shared = np.unique(groups[in_company]).tolist()
    for number, group in enumerate(shared):
        step = step_of(part_of(progress, middle, 1), number, len(shared))
        others = dataset.model_without(settings, splitter.members[group])
        parts.append(predict_held_out(others, dataset, positions[groups == group], step))
    return _in_order(parts)


def in_rounds(
    settings: Settings, splitter: Splitter, rounds: Rounds, progress: Progress
) -> HeldOut:
    """Return predictions for the texts that these rounds test, as a tuning counts them."""
    settings = ranking_only(settings)
    if settings.blend and (rows := Trainer(settings, splitter, progress, rounds).counted()):
        return _in_order([rows])
    return under_each([settings] * len(rounds), splitter.dataset, rounds, progress)


def under_each(
    settings: Sequence[Settings], dataset: Dataset, rounds: Rounds, progress: Progress
) -> HeldOut:
    """Return predictions for each round's texts under its own settings, with nothing fitted."""

    def model_of(number: int, step: Progress) -> Model:
        return dataset.model_without(ranking_only(settings[number]), rounds[number][0], step)

    return k_fold(dataset, [tested for _, tested in rounds], model_of, progress)


def k_fold(
    dataset: Dataset,
    folds: Sequence[Ints],
    model_of: Callable[[int, Progress], Model],
    progress: Progress,
) -> HeldOut:
    """Return predictions for each fold by the model that `model_of` makes without that fold."""
    parts = []
    for number, held in enumerate(folds):
        step = step_of(progress, number, len(folds))
        model = model_of(number, step_of(step, 0, 2))
        parts.append(predict_held_out(model, dataset, held, step_of(step, 1, 2)))
        del model  # before the next fold's is made
    return _in_order(parts)


def ranking_only(settings: Settings) -> Settings:
    """Return the quickest settings that rank as these do. A blend owes nothing to fragments."""
    if settings.blend:
        return Settings(settings.tokens, blend=settings.blend, masked_words=settings.masked_words)
    return replace(settings, style=None)


def model_for_ranking(
    settings: Settings, dataset: Dataset, fitted: Fitted | None, progress: Progress = no_progress
) -> Model:
    """Return a model that ranks as the service would, and spends nothing on probabilities."""
    quick = ranking_only(settings)
    if settings.blend and fitted is None:
        fitted, progress = fit(replace(settings, style=None), dataset, progress), no_progress
    return dataset.model(quick, fitted and Fitted(quick, blend=fitted.blend), progress)


def _blend_in_folds(
    settings: Settings, splitter: Splitter, positions: Ints, progress: Progress
) -> HeldOut:
    dataset, trainer = splitter.dataset, Trainer(settings, splitter, step_of(progress, 0, 2))
    # Texts that no weights were fitted to go with the first fold's.
    weights_of = np.zeros(len(dataset), np.int64)
    for number, (fold, _) in enumerate(trainer.crossed):
        weights_of[fold] = number
    folds = splitter.folds(splitter.natural_folds if len(positions) > _FEW_TEXTS else 10)
    parts = []
    for number, held in enumerate(folds):
        step = step_of(step_of(progress, 1, 2), number, len(folds))
        model = trainer.model_without(held, step)
        tested = np.intersect1d(held, positions)
        linear = model.fitted.blend.linear if model.fitted and model.fitted.blend else None
        for fold in np.unique(weights_of[tested]).tolist():
            if trainer.crossed:
                blend = FittedBlend(dataset.authors.ids, trainer.crossed[fold][1], None, linear)
                model = replace(model, fitted=Fitted(settings, blend=blend))
            own = tested[weights_of[tested] == fold]
            parts.append(predict_held_out(model, dataset, own, part_of(step, 1, 1)))
        del model
    return _in_order(parts)


def _in_order(parts: Sequence[HeldOut]) -> HeldOut:
    rows = HeldOut.joined(parts)
    return rows.take(np.argsort(rows.positions, kind="stable"))
