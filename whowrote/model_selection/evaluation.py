"""An evaluation under each scheme, and the report on it."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints
from whowrote._native.progress import Progress, no_progress, part_of, step_of
from whowrote._native.threads import meanwhile
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import NOBODY, Model, no_style
from whowrote.comparison.views import ridge_settings
from whowrote.dataset import Dataset, Entry
from whowrote.errors import ConflictError
from whowrote.model_selection import notices, tuning
from whowrote.model_selection.affordable import affordable
from whowrote.model_selection.cross_validation import (
    in_rounds,
    k_fold,
    leave_one_out,
    model_for_ranking,
    ranking_only,
)
from whowrote.model_selection.estimate import estimate
from whowrote.model_selection.held_out import HeldOut, predict_held_out
from whowrote.model_selection.metrics import figures
from whowrote.model_selection.outsiders import outsiders
from whowrote.model_selection.relatives import Relatives, find_relatives
from whowrote.model_selection.search import search
from whowrote.model_selection.spaces import blended, plan_for
from whowrote.model_selection.splitter import Splitter, tested_in
from whowrote.model_selection.trainer import rounds_for
from whowrote.schemas.jobs import Scheme, Space
from whowrote.settings import Json, Settings

_SEARCH_SHARES: dict[Space | None, float] = {None: 0.0, "paper": 0.9, "all": tuning.PLAIN_SHARE}
# Of the time that a blend's evaluation takes, what goes to the refits for `outsiders`.
_OUTSIDERS_SHARE = 0.3


class Labelled(NamedTuple):
    """A corpus with the names that a report on it needs."""

    dataset: Dataset
    labels: Sequence[Entry]  # by position


def evaluate(
    known: Labelled,
    settings: Settings,
    *,
    scheme: Scheme = "leave-one-out",
    folds: int = 10,
    seed: int = 0,
    test: Labelled | None = None,
    tune: Space | None = None,
    as_tuning: bool = False,
    fitted: Fitted | None = None,
    progress: Progress = no_progress,
) -> Json:
    """Return how often held-out texts get their author, under the settings' cues.

    `tune` chooses the settings from each fold's training texts, or from all for a holdout.
    `as_tuning` takes the folds of a tuning, and so gives its figure for these settings.
    `fitted` saves a holdout from fitting these settings again.
    """
    if not len(known.dataset):
        raise ConflictError("no_authors", "The corpus has no texts. Upload some, then evaluate.")
    grouped = find_relatives(known.dataset) if as_tuning else None
    splitter = grouped.splitter if grouped else Splitter(known.dataset)
    if settings.cues == "style" and (tune == "paper" or not (tune or settings.style)):
        raise no_style()
    is_refitted = _under_cues(settings).blend or settings.style or tune == "all"
    share = 1 - _OUTSIDERS_SHARE if is_refitted else 1
    progress, leaving_out = part_of(progress, 0, share), part_of(progress, share, 1)
    if scheme == "holdout":
        assert test is not None
        report, rows = _holdout(known, test, settings, tune, fitted, progress)
    elif not len(splitter.testable):
        raise ConflictError(
            "too_few_texts",
            "Every author has one text or one work, so none can be held out. Add a second for some "
            "of them, or evaluate against a test corpus with the scheme `holdout`.",
        )
    elif grouped:
        report, rows = _as_tuning(known, grouped, settings, progress)
        report["warnings"] += notices.about_small_authors(splitter, 2)
    else:
        relatives = meanwhile(lambda: find_relatives(known.dataset))
        if scheme == "k-fold":
            report, rows = _k_fold(
                known, splitter.folds(folds, seed), settings, tune, relatives, progress
            )
        else:
            ranking = _under_cues(settings)
            rows = leave_one_out(ranking, splitter, splitter.testable, progress)
            report = _report(known, known, settings, rows)
            if ranking.blend:
                report["warnings"].append(notices.BLEND_IN_FOLDS)
        if splitter.members:
            found = estimate(rows.right, splitter.groups[rows.positions], 1, _authors(known))
            report["interval"] = found["interval"] or report["interval"]
        report["warnings"] += notices.about_small_authors(
            splitter, folds if scheme == "k-fold" else 2
        )
        report["warnings"] += notices.about_related_texts(known.labels, relatives())
    # Folds that were tuned apart have no one setting, so the first stands for them.
    used = Settings.from_json(report["settings"] or report["folds"][0]["settings"])
    report["outsiders"] = outsiders(known.dataset, _under_cues(used), rows, leaving_out)
    if report["outsiders"]["accused"] is not None:
        report["warnings"] += notices.about_outsiders(known.dataset.width)
    leaving_out(1.0)
    warnings = [*notices.about_corpus(known.labels), *report["warnings"]]
    return {"scheme": scheme, **report, "warnings": [asdict(warning) for warning in warnings]}


def _authors(known: Labelled) -> int:
    """A lone author is always right, whatever chance is taken to be."""
    return max(2, len(np.unique(known.dataset.columns)))


def _under_cues(settings: Settings) -> Settings:
    if settings.cues == "words":
        return ridge_settings(settings, "words")
    return (settings.of_style if settings.cues == "style" else None) or settings


def _as_tuning(
    known: Labelled, relatives: Relatives, settings: Settings, progress: Progress
) -> tuple[Json, HeldOut]:
    splitter, ranking = relatives.splitter, _under_cues(settings)
    rounds = rounds_for(ranking, splitter)
    rows = in_rounds(ranking, splitter, rounds, progress)
    report = _report(known, known, settings, rows)
    report["as_tuning"] = True
    # A blend leaves out the texts that it can't rank. They count as wrong.
    tested = tested_in(rounds)
    right = np.isin(tested, rows.positions[rows.right])
    found = estimate(right, splitter.groups[tested], splitter.shrinkage(rounds), _authors(known))
    if found["interval"]:
        report |= {"accuracy": found["accuracy"], "interval": found["interval"]}
        report |= {"evaluated": len(tested), "skipped": len(known.dataset) - len(tested)}
    report["warnings"] += notices.about_relatives(relatives)
    return report, rows


def _k_fold(
    known: Labelled,
    folds: list[Ints],
    settings: Settings,
    space: Space | None,
    relatives: Callable[[], Relatives],
    progress: Progress,
) -> tuple[Json, HeldOut]:
    dataset, share = known.dataset, _SEARCH_SHARES[space]
    chosen, tunable = [settings] * len(folds), {}

    def training(number: int) -> Ints:
        return np.delete(np.arange(len(dataset)), folds[number])

    if space:
        splitter = relatives().splitter
        tunable = {
            n: training(n) for n in range(len(folds)) if splitter.subset(training(n)).can_tune
        }
        found = search(
            splitter, list(tunable.values()), plan_for(dataset, space), part_of(progress, 0, share)
        )
        for number, result in zip(tunable, found, strict=True):
            chosen[number] = result.chosen.settings.with_choices_of(settings)

    def model_of(number: int, step: Progress) -> Model:
        others, fitted = dataset.subset(training(number)), None
        if space == "all":
            wanted = affordable(others, blended(chosen[number], others)).settings
            if settings.cues == "style":
                chosen[number] = replace(chosen[number], style=wanted.style)
            elif number in tunable and settings.cues == "all":
                part = splitter.subset(tunable[number])
                if trainer := tuning.train_blend(wanted, part, step_of(step, 0, 2)):
                    chosen[number] = trainer.settings
                    others = part.dataset
                    fitted = trainer.fitted()
                step = step_of(step, 1, 2)
        ranking = _under_cues(chosen[number])
        if ranking.blend:
            return model_for_ranking(ranking, others, fitted, step)
        return dataset.model_without(ranking_only(ranking), folds[number], step)

    rows = k_fold(dataset, folds, model_of, part_of(progress, share, 1))
    report, fold_of = _report(known, known, settings, rows), np.zeros(len(dataset), np.int64)
    for number, fold in enumerate(folds):
        fold_of[fold] = number
        right = np.isin(rows.positions, fold) & rows.right
        report["folds"].append(_fold_row(number, chosen[number], int(right.sum()), len(fold)))
    for verdict, number in zip(report["texts"], fold_of[rows.positions].tolist(), strict=True):
        verdict["fold"] = number
    if space:
        report["settings"] = None  # each fold has its own
        report["warnings"] += notices.about_untuned(len(folds) - len(tunable))
    return report, rows


def _holdout(
    known: Labelled,
    test: Labelled,
    settings: Settings,
    space: Space | None,
    fitted: Fitted | None,
    progress: Progress,
) -> tuple[Json, HeldOut]:
    dataset, positions = known.dataset, np.arange(len(test.dataset))
    if not len(positions):
        raise ConflictError(
            "too_few_texts", "The test corpus has no texts. Upload some to it, then evaluate."
        )
    if space:
        searching, fitting, progress = (step_of(progress, at, 3) for at in range(3))
        tuned = tuning.tune(dataset, space, searching, Settings().with_choices_of(settings))
        settings, fitted = tuned.to_apply, tuned.fit(fitting) if space == "all" else None
    fitted = fitted and {"all": fitted, "style": fitted.style}.get(settings.cues)
    model = model_for_ranking(_under_cues(settings), dataset, fitted, step_of(progress, 0, 2))
    columns = [dataset.authors.find(name) for name in test.dataset.authors.names]
    truths = np.array([NOBODY if at is None else at for at in columns])[test.dataset.columns]
    rows = predict_held_out(model, test.dataset, positions, step_of(progress, 1, 2), truths=truths)
    report = _report(known, test, settings, rows)
    if space:
        report["folds"] = [_fold_row(0, settings, report["correct"], len(positions))]
    strangers = [
        test.labels[position].author for position in np.flatnonzero(truths == NOBODY).tolist()
    ]
    report["warnings"] += notices.about_test_corpus(known.labels, test.labels)
    report["warnings"] += notices.about_strangers(strangers, report["correct"], len(positions))
    return report, rows


def _fold_row(number: int, settings: Settings, correct: int, texts: int) -> Json:
    counts = {"accuracy": correct / texts, "correct": correct, "evaluated": texts}
    return {"fold": number, "settings": settings.to_json(), **counts}


def _report(known: Labelled, tested: Labelled, settings: Settings, rows: HeldOut) -> Json:
    authors = known.dataset.authors
    spelling = {
        name: name if (at := authors.find(name)) is None else authors.names[at]
        for name in tested.dataset.authors.names
    }
    labels = [tested.labels[position] for position in rows.positions.tolist()]
    truths = [spelling[label.author] for label in labels]
    guesses = [None if column == NOBODY else authors.names[column] for column in rows.best.tolist()]
    verdicts = list(zip(labels, truths, guesses, strict=True))
    unjudged = [label for label, _, guess in verdicts if guess is None]
    return {
        "settings": settings.to_json(),
        **figures(truths, guesses),
        "texts": [
            {
                "id": label.id,
                "author": truth,
                "name": label.name,
                "predicted": guess,
                "correct": guess == truth,
            }
            for label, truth, guess in verdicts
        ],
        "skipped": len(tested.dataset) - len(labels),
        "folds": [],
        "warnings": list(notices.about_unjudged(unjudged)),
    }
