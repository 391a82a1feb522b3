"""How often an author's texts are surely given to somebody else once that author is left out."""

import numpy as np

from whowrote._native.arrays import Floats, by_first_use
from whowrote._native.progress import Progress, step_of
from whowrote.calibration.fitting import calibrate, claims_on_strangers
from whowrote.calibration.probabilities import SURE
from whowrote.dataset import Dataset
from whowrote.model_selection.held_out import HeldOut, runs_of
from whowrote.model_selection.trainer import FEWEST_TEXTS, fit
from whowrote.settings import Json, Settings

# These bound the time: of the texts that calibrate or are asked about, and of all the refits.
_MOST_TEXTS, _MOST_CHARACTERS = 2000, 10_000_000
_FOLDS = 5


def outsiders(dataset: Dataset, settings: Settings, rows: HeldOut, progress: Progress) -> Json:
    """Return an evaluation's `outsiders`. No text's author took part in its calibration.

    `rows` are the evaluation's. Plain CP2D scores each author alone, so they will do for it. A
    blend has learnt to tell each author from the others, and is fitted again without them.
    """
    if settings.blend or settings.style:
        claims = _by_refitting(dataset, settings, progress)
    else:
        claims = _by_leaving_out(rows.take(rows.usable & (rows.option_weights.sum(axis=1) > 2)))
    accused = float(np.mean(claims >= SURE)) if len(claims) >= FEWEST_TEXTS else None
    return {"texts": len(claims), "accused": accused}


def _by_leaving_out(rows: HeldOut) -> Floats:
    halves, claims = by_first_use(rows.columns[:, 0]) % 2, [np.zeros(0)]
    for half in range(2):
        others = np.flatnonzero(halves != half)[:_MOST_TEXTS]
        if len(others) >= 2 and (halves == half).any():
            calibration = calibrate(rows.take(others).ranked(), len(rows.positions))
            claims.append(claims_on_strangers(calibration, rows.take(halves == half).ranked()))
    return np.concatenate(claims)


def _by_refitting(dataset: Dataset, settings: Settings, progress: Progress) -> Floats:
    authors, claims = by_first_use(dataset.columns), [np.zeros(0)]
    affordable = max(1, _MOST_CHARACTERS // max(1, int(dataset.characters.sum())))
    folds = min(_FOLDS, affordable, int(authors.max()) + 1) if authors.max() >= 2 else 0
    for fold in range(folds):
        is_out = authors % _FOLDS == fold
        others = dataset.without(np.flatnonzero(is_out), settings)
        model = others.model(settings, fit(settings, others, step_of(progress, fold, folds)))
        for run in runs_of(dataset, np.flatnonzero(is_out)[:_MOST_TEXTS], dataset.width):
            found = model.predict(dataset.read(run))
            if found.probability is not None and found.unknown_probability is not None:
                each = found.probability.max(axis=1) * (1 - found.unknown_probability)
                claims.append(each[found.has_tokens])
    return np.concatenate(claims)
