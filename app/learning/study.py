"""Learning from a corpus: hold texts out, see how they fare, and fit to that."""

from dataclasses import replace

import numpy as np

from app.cp2d.dataset import Dataset, Progress, no_progress, part_of
from app.cp2d.kernel import Floats, Ints
from app.cp2d.scoring import MOST_CELLS
from app.cp2d.settings import Settings
from app.learning import svm
from app.learning.blend import Blender, BlendModel, Weights, indexes_of, unlearnt_weights
from app.learning.calibration import Calibration, fit_calibration, standing_of
from app.learning.learnt import Learnt
from app.learning.outsiders import fit_outsiders
from app.learning.sampling import can_be_held_out, natural_folds, rounds_of
from app.learning.trials import Trials, fold_without, run_trials
from app.learning.weighting import Weigher

_FEWEST_TEXTS = 4
_MOST_TEXTS = 4000
_MOST_PAIRS = 40_000_000  # held-out texts × authors
_PILOT_TEXTS = 400
_MANY_AUTHORS = 200


class Study:
    """Held-out trials of some settings, with the blend's weights fitted to them if there is one."""

    def __init__(self, settings: Settings, dataset: Dataset, progress: Progress) -> None:
        self.settings, self.dataset = settings, dataset
        self.trials: Trials | None = None
        self.trainer: svm.Trainer | None = None
        self.weigher: Weigher | None = None
        self.weights: Weights | None = None
        self.crossed: list[Weights] = []
        for number, view in enumerate(settings.views):
            share = 0.2 / len(settings.views)
            dataset.index(view, part_of(progress, number * share, (number + 1) * share))
        rounds = rounds_of(dataset, self._most_texts())
        if sum(map(len, rounds)) < _FEWEST_TEXTS or len(dataset.index(settings.tokens).ranked) < 2:
            return
        blend = settings.blend
        if blend and blend.linear and dataset.width <= svm.MOST_AUTHORS:
            indexes = indexes_of(blend, dataset.indexes)
            self.trainer = svm.Trainer(dataset, indexes, part_of(progress, 0.2, 0.35))
        pilot = self._pilot(part_of(progress, 0.35, 0.4))
        step = part_of(progress, 0.4, 0.85)
        trials = run_trials(settings, dataset, rounds, step, self.trainer, pilot)
        if trials is None or trials.whole.sum() < _FEWEST_TEXTS:
            return
        self.trials = trials
        if blend:
            self.weigher = Weigher(trials, dataset, linear=self.trainer is not None)
            self.weights = self.weigher.fit(part_of(progress, 0.85, 0.9))
            self.crossed = self.weigher.cross_fit(self.weights, part_of(progress, 0.9, 1))

    def values(self, trials: Trials) -> Floats:
        """What ranks the options of each trial: the blend's held-out score, or else CP2D."""
        return self.weigher.held_out_scores(self.crossed) if self.weigher else trials.strengths

    def conclude(self, progress: Progress = no_progress) -> Learnt:
        trials = self.trials
        if trials is None:
            return Learnt(self.settings)
        values = self.values(trials)
        calibration = calibrate(trials, values)
        progress(0.05)
        outsiders = fit_outsiders(
            calibration,
            values,
            trials.stands_for,
            trials.surprises,
            trials.tokens,
            trials.importance,
        )
        familiar = float(np.median(trials.familiar[trials.whole]))
        model = self._model(trials, part_of(progress, 0.1, 1))
        return Learnt(
            self.settings, int(trials.whole.sum()), familiar, calibration, outsiders, model
        )

    def _model(self, trials: Trials, progress: Progress) -> BlendModel | None:
        if self.weights is None:
            return None
        ids = self.dataset.author_ids.astype(np.int64)
        if self.trainer is None:
            return BlendModel(ids, self.weights)
        counting = Weigher(trials, self.dataset, linear=False).fit(part_of(progress, 0, 0.2))
        linear = self.trainer.train(np.zeros(0, np.int64), part_of(progress, 0.2, 1))
        return BlendModel(ids, counting, self.weights, linear)

    def _most_texts(self) -> int:
        settings = self.settings
        # These are scored author by author, which is many times slower than a walk of the index.
        slow = settings.p0 == "history" or settings.fragment_size or settings.rule == "majority"
        pairs = _MOST_PAIRS * (2 if settings.blend else 1) // (40 if slow else 1)
        return min(_MOST_TEXTS, max(200, pairs // max(1, self.dataset.width)))

    def _pilot(self, progress: Progress) -> Weights | None:
        """Among many authors, rough weights to find the rivals that the final ones must beat."""
        if self.settings.blend is None or self.dataset.width <= _MANY_AUTHORS:
            return None
        trials = run_trials(
            self.settings, self.dataset, rounds_of(self.dataset, _PILOT_TEXTS), progress
        )
        return Weigher(trials, self.dataset, linear=False).fit() if trials else None


def calibrate(trials: Trials, values: Floats) -> Calibration:
    return fit_calibration(values, trials.stands_for, trials.tokens, trials.importance)


def log_losses(trials: Trials, values: Floats) -> Floats:
    """For each trial, −ln of the true author's probability once these values are calibrated."""
    standing = standing_of(values, trials.stands_for)
    log_odds = calibrate(trials, values).log_odds(values, trials.tokens, standing)
    losses: Floats = np.log((np.exp(log_odds) * trials.stands_for).sum(axis=1)) - log_odds[:, 0]
    return losses


def learn(settings: Settings, dataset: Dataset, progress: Progress = no_progress) -> Learnt:
    """The calibration, the outsider model and, if the settings have a blend, its weights."""
    return Study(settings, dataset, part_of(progress, 0, 0.85)).conclude(part_of(progress, 0.85, 1))


def held_out_blend(
    settings: Settings, dataset: Dataset, positions: Ints, progress: Progress = no_progress
) -> Ints:
    """The column that the blend gives each of these texts, or −1 if its author has no other.

    Texts are held out in stratified folds, as the linear views can't be trained anew for each one,
    and are scored under weights that were fitted without them.
    """
    if settings.blend is None:
        raise ValueError("these settings have no blend")
    plain = replace(settings, p0="author", fragment_size=None, rule="likelihood")
    study, views = Study(plain, dataset, part_of(progress, 0, 0.4)), settings.blend.views
    crossed = study.crossed or [unlearnt_weights(len(views), dataset.width)]
    groups = study.weigher.groups if study.weigher else np.zeros(len(dataset), np.int64)
    order, predicted = can_be_held_out(dataset), np.full(len(dataset), -1)
    order = order[np.isin(order, positions)]
    folds = min(len(order), natural_folds(dataset) if len(order) > 2000 else 10)
    for number in range(folds):
        step = part_of(progress, 0.4 + 0.6 * number / folds, 0.4 + 0.6 * (number + 1) / folds)
        held, trainer = order[number::folds], study.trainer if study.crossed else None
        fold = fold_without(plain.views, dataset, held, trainer, part_of(step, 0, 0.7))
        ranked = fold.indexes[settings.tokens].ranked
        for group, weights in enumerate(crossed if len(ranked) else []):
            blender = Blender(indexes_of(settings.blend, fold.indexes), weights, fold.linear)
            for run in dataset.batches(held[groups[held] == group], MOST_CELLS // dataset.width):
                predicted[run] = ranked[blender.scores(dataset.read(run))[:, ranked].argmax(axis=1)]
                step(0.7)
    return predicted[positions]
