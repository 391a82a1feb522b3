"""Fitting a model: hold texts out, see how they fare, and fit the blend and calibration to that."""

from dataclasses import replace

import numpy as np

from whowrote._native.arrays import Flags, Ints
from whowrote._native.progress import Progress, no_progress, part_of, step_of
from whowrote.attribution.blend import MOST_LINEAR_AUTHORS, FittedBlend, Weights
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import Model
from whowrote.attribution.svm import SvmTrainer
from whowrote.attribution.weights import WeightFitter
from whowrote.calibration.novelty import Familiarity
from whowrote.calibration.open_set import Ranked, fit_open_set
from whowrote.calibration.probabilities import Calibration, fit_calibration
from whowrote.dataset import Dataset
from whowrote.model_selection.held_out import HeldOut, predict_held_out
from whowrote.model_selection.relatives import Relatives, find_relatives
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.variants import variants_of
from whowrote.settings import Settings

FEWEST_TEXTS = 4
# These bound the time. Calibration gains nothing measurable from more texts.
_MOST_TEXTS, _MOST_CHARACTERS = 4000, 80_000_000
_MOST_PAIRS = 40_000_000  # held-out texts × authors
# Among more authors than this, rough weights from so many texts first find the closest rivals.
_MANY_AUTHORS, _PILOT_TEXTS = 200, 400
# From so many held-out texts on, three folds of them are enough to cross-fit the weights.
_MANY_TEXTS = 1500
_FEW = 0.2  # of the texts, as any corpus may have in groups


def fit(
    settings: Settings,
    dataset: Dataset,
    progress: Progress = no_progress,
    trainer: "Trainer | None" = None,
    relatives: Relatives | None = None,
) -> Fitted:
    """Return all that these settings fit to a corpus. A tuning has the last two already."""
    relatives = relatives or find_relatives(dataset)
    splitter = relatives.splitter
    own, share = replace(settings, style=None), 0.65 if settings.style else 1.0
    if trainer is None or trainer.settings != own:
        trainer = Trainer(own, splitter, part_of(progress, 0, 0.85 * share))
    fitted, style = trainer.fitted(part_of(progress, 0.85 * share, share)), None
    if settings.of_style:
        dataset.make_room()
        trainer = Trainer(settings.of_style, splitter, part_of(progress, share, 0.95))
        style = trainer.fitted(part_of(progress, 0.95, 1))
    open_set = fitted.open_set and fitted.open_set.by_subject(len(relatives.related) / len(dataset))
    return replace(fitted, settings=settings, open_set=open_set, style=style)


class Trainer:
    """Holds texts out under some settings, and fits the blend's weights to them if there is one.

    `rows` is None if too few texts can be held out. Under a blend, `scores` are each row's under
    weights that have not seen it: those of its fold in `crossed`.
    """

    def __init__(
        self,
        settings: Settings,
        splitter: Splitter,
        progress: Progress,
        rounds: list[tuple[Ints, Ints]] | None = None,
    ) -> None:
        self.settings, self.splitter, self._dataset = settings, splitter, splitter.dataset
        self.rows: HeldOut | None = None
        self.crossed: list[tuple[Ints, Weights]] = []
        self._svm: SvmTrainer | None = None
        dataset, blend = self._dataset, settings.blend
        model = dataset.model(settings, progress=part_of(progress, 0, 0.2))
        self.rounds = rounds or rounds_for(settings, splitter)
        if (
            sum(len(tested) for _, tested in self.rounds) < FEWEST_TEXTS
            or len(model.index.ranked) < 2
        ):
            return
        pilot = None
        if blend and dataset.width > _MANY_AUTHORS:
            rough = self._hold_out(
                splitter.rounds(_PILOT_TEXTS, _MOST_CHARACTERS), None, part_of(progress, 0.2, 0.25)
            )
            pilot = self._fitter(rough).fit() if len(rough.positions) else None
        if blend and blend.linear and dataset.width <= MOST_LINEAR_AUTHORS:
            indexes = [model.indexes[view] for view in blend.views]
            self._svm = SvmTrainer(dataset, indexes, part_of(progress, 0.25, 0.4))
        rows = self._hold_out(self.rounds, pilot, part_of(progress, 0.4, 0.85))
        if rows.original.sum() >= FEWEST_TEXTS:
            self.rows, self.scores = rows, rows.scores
            if blend:
                dataset.make_room()
                self._cross_fit(rows, part_of(progress, 0.85, 1))
                # The terms are large, and only a blend with an SVM is fitted to them again.
                self.rows = rows._replace(terms=rows.terms[:, :, :0].copy())

    def fitted(self, progress: Progress = no_progress) -> Fitted:
        """Return the calibration, the open set and the blend, for the whole corpus."""
        if self.rows is None:
            return Fitted(self.settings)
        rows, ranked = self.rows, self.rows.ranked(self.scores)
        calibration = calibrate(ranked).for_more_text(self.splitter.shrinkage(self.rounds))
        progress(0.05)
        open_set = fit_open_set(calibration, ranked, blended=bool(self.crossed))
        familiarity = Familiarity.of(rows.familiar, rows.tokens, rows.sample_weights)
        blend = FittedBlend(self._dataset.authors.ids, self._weights) if self.crossed else None
        if blend and self._svm and self._weight_fitter:
            counting = self._weight_fitter.fit(progress=part_of(progress, 0.1, 0.3), linear=False)
            linear = self._svm.train(np.zeros(0, np.int64), part_of(progress, 0.3, 1))
            blend = FittedBlend(blend.author_ids, counting, self._weights, linear)
        return Fitted(
            self.settings, int(rows.original.sum()), familiarity, calibration, open_set, blend
        )

    def model_without(self, held: Ints, progress: Progress) -> Model:
        """Return the model of the other texts. Its blend has an SVM of theirs, and even weights."""
        model = self._dataset.model_without(self.settings, held, part_of(progress, 0, 0.5))
        if self._svm is None or self.settings.blend is None:
            return model
        even = Weights.even(len(self.settings.blend.views), self._dataset.width)
        blend = FittedBlend(
            model.authors.ids, even, even, self._svm.train(held, part_of(progress, 0.5, 1))
        )
        return replace(model, fitted=Fitted(self.settings, blend=blend))

    def right(self) -> tuple[Ints, Flags]:
        """Return the positions of the whole texts that were held out, and which were right."""
        if self.rows is None:
            return np.zeros(0, np.int64), np.zeros(0, np.bool_)
        scores = self.scores[self.rows.original]
        return self.rows.positions[self.rows.original], scores[:, 0] > scores[:, 1:].max(axis=1)

    def _hold_out(
        self, rounds: list[tuple[Ints, Ints]], pilot: Weights | None, progress: Progress
    ) -> HeldOut:
        """The options of each row are picked by the pilot's weights, or else by plain CP2D."""
        dataset, parts = self._dataset, []
        sees_layout = bool(self.settings.blend) and self.settings.tokens.keep is None
        variants = variants_of(
            dataset, np.concatenate([tested for _, tested in rounds]), relaid=sees_layout
        )
        for number, (held, tested) in enumerate(rounds):
            step = step_of(progress, number, len(rounds))
            model = self.model_without(held, part_of(step, 0, 0.6))
            guide = Model(replace(self.settings, blend=None), model.authors, model.indexes)
            if pilot:
                blend = FittedBlend(model.authors.ids, pilot)
                guide = replace(model, fitted=Fitted(self.settings, blend=blend))
            rows = predict_held_out(
                guide, dataset, tested, part_of(step, 0.6, 1), variants=variants, terms_of=model
            )
            parts.append(rows.take(rows.usable))
            del model, guide  # before the next fold's indexes are made
        dataset.make_room()
        return HeldOut.joined(parts)

    def _fitter(self, rows: HeldOut) -> WeightFitter:
        groups, width = self.splitter.groups_by_author, self._dataset.width
        # An author of one group is never the answer here, which must not be learnt as a rule.
        fair = groups[rows.columns] > (1 if (groups > 1).sum() > 1 else 0)
        weights, biased = rows.option_weights * fair, bool(width <= rows.original.sum())
        return WeightFitter(
            rows.terms,
            rows.columns,
            weights,
            rows.lengths,
            rows.sample_weights,
            width,
            biased=biased,
        )

    def _cross_fit(self, rows: HeldOut, progress: Progress) -> None:
        fitter = self._fitter(rows)
        self._weight_fitter = fitter if self._svm else None
        self._weights = fitter.fit(progress=part_of(progress, 0, 0.3))
        count = self.splitter.natural_folds if rows.original.sum() < _MANY_TEXTS else 3
        # Weights fitted to the other rounds have seen each text as a known one, and learn its
        # chance likenesses: on random labels that flatters by 4 points. So single texts are dealt
        # anew. Works keep their rounds, or one's rivals teach a bias against it, which is worse.
        held = np.unique(rows.positions)
        in_works = np.isin(self.splitter.groups[held], list(self.splitter.members)).mean() > _FEW
        folds = self.splitter.folds(count, seed=0 if in_works else 1, positions=held)
        scores = rows.scores.copy()
        for number, fold in enumerate(folds):
            step = step_of(part_of(progress, 0.3, 1), number, len(folds))
            own = np.isin(rows.positions, fold)
            weights = fitter.fit(~own, self._weights, step)
            scores[own] = fitter.scores(own, weights)
            self.crossed.append((fold, weights))
        self.scores = np.where(rows.option_weights > 0, scores, -np.inf)


def rounds_for(settings: Settings, splitter: Splitter) -> list[tuple[Ints, Ints]]:
    """Return the folds that time allows under these settings, each with the texts to test."""
    # These are scored author by author, which is many times slower than a walk of the index.
    slow = settings.p0 == "history" or settings.fragment_size or settings.rule == "majority"
    pairs = _MOST_PAIRS * (2 if settings.blend else 1) // (40 if slow else 1)
    texts = min(_MOST_TEXTS, max(200, pairs // max(1, splitter.dataset.width)))
    return splitter.rounds(texts, _MOST_CHARACTERS)


def calibrate(rows: Ranked) -> Calibration:
    """Fit the calibration to held-out rows."""
    return fit_calibration(rows.scores, rows.option_weights, rows.lengths, rows.sample_weights)
