"""An evaluation as it is asked for, and what a report takes from one."""

from dataclasses import replace
from datetime import datetime

from whowrote._native.progress import Progress
from whowrote.attribution.model import Model
from whowrote.model_selection.evaluation import Labelled, evaluate
from whowrote.notices import about_settings
from whowrote.settings import Json, Settings

_MEASURED = ("scheme", "accuracy", "interval", "correct", "evaluated", "outsiders", "warnings")


def check(
    known: Labelled,
    model: Model,
    request: Json,
    progress: Progress,
    *,
    tuned: bool,
    test: Labelled | None = None,
) -> Json:
    """Answer the fields of an `EvaluationRequest`. Any fit that `model` has is of these texts."""
    settings = model.settings.patched(request["settings"] or {})
    settings = replace(settings, cues=request.get("cues") or settings.cues)
    result = evaluate(
        known,
        settings,
        scheme=request["scheme"],
        folds=request["folds"],
        seed=request["seed"],
        test=test,
        tune=request["tune"],
        as_tuning=request.get("as_tuning", False),
        fitted=model.fitted if settings == model.settings else None,
        progress=progress,
    )
    if not (request["tune"] or request["settings"]):
        result["warnings"] += about_settings(model, tuned=tuned)
    return result


def measured(evaluation: Json, created: datetime, *, tuned: bool) -> Json:
    """Return an evaluation's main figures, as the fields of `Measured`."""
    # Folds that were tuned apart have no one setting, so the first stands for them.
    used = Settings.from_json(evaluation["settings"] or evaluation["folds"][0]["settings"])
    return {field: evaluation.get(field) for field in _MEASURED} | {
        "as_tuning": evaluation.get("as_tuning", False),
        "created": created,
        "cues": used.cues,
        "tuned_on_them": tuned and bool(evaluation["settings"]),
    }
