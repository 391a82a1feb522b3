"""Fitting a model: hold texts out, see how they fare, and fit the blend and calibration to that."""

from dataclasses import replace

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.progress import Progress, no_progress, part_of, step_of
from whowrote.attribution.blend import MOST_LINEAR_AUTHORS, FittedBlend, Weights
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.linear import linear_views
from whowrote.attribution.model import Model
from whowrote.attribution.weights import WeightFitter
from whowrote.calibration.fitting import calibrate
from whowrote.comparison.familiarity import Familiarity
from whowrote.dataset import Dataset
from whowrote.model_selection.editions import editions_of, on_words
from whowrote.model_selection.held_out import HeldOut, predict_held_out
from whowrote.model_selection.linear_trainer import LinearTrainer
from whowrote.model_selection.relatives import Relatives, find_relatives
from whowrote.model_selection.splitter import Rounds, Splitter, tested_in
from whowrote.model_selection.variants import variants_of
from whowrote.settings import Settings

FEWEST_TEXTS = 4
# These bound the time. Calibration gains nothing measurable from more texts.
_FEWEST_TESTED, _MOST_TEXTS, _MOST_CHARACTERS = 200, 4000, 80_000_000
_MOST_PAIRS = 40_000_000  # held-out texts × authors
_SLOWER = 40  # times, where authors are scored one by one and not by a walk of the index
# Among more authors than this, rough weights from so many texts first find the closest rivals.
_MANY_AUTHORS, _PILOT_TEXTS = 200, 400


def fit(
    settings: Settings,
    dataset: Dataset,
    progress: Progress = no_progress,
    trainer: Trainer | None = None,
    relatives: Relatives | None = None,
) -> Fitted:
    """Return all that these settings fit to a corpus. A tuning has the last two already."""
    splitter, own = (relatives or find_relatives(dataset)).splitter, replace(settings, style=None)
    if trainer is None or trainer.settings != own:
        trainer = Trainer(own, splitter, step_of(progress, 0, 2) if settings.style else progress)
    style = objections = None
    if settings.of_style:
        dataset.make_room()
        on_style = Trainer(settings.of_style, splitter, step_of(progress, 1, 2), trainer.rounds)
        style = on_style.fitted()
        if trainer.rows and on_style.rows and style.calibration:
            log_odds = on_style.rows.ranked().odds(style.calibration).log_odds
            objections = -on_style.rows.laid_out_as(trainer.rows, log_odds)
    return replace(trainer.fitted(objections), settings=settings, style=style)


class Trainer:
    """Holds texts out under some settings, and fits the blend to them if there is one.

    `rows` is None if too few texts can be held out. Under a blend, each row's scores are under
    weights that have not seen it. `crossed` has the weights by which texts are counted right.
    """

    def __init__(
        self,
        settings: Settings,
        splitter: Splitter,
        progress: Progress,
        rounds: Rounds | None = None,
    ) -> None:
        self.settings, self.splitter, self._dataset = settings, splitter, splitter.dataset
        self.rows: HeldOut | None = None
        self.crossed: list[tuple[Ints, Weights]] = []
        self._linear: LinearTrainer | None = None
        self._blend: FittedBlend | None = None
        self._counted: Floats | None = None  # the scores under `crossed`
        dataset, blend = self._dataset, settings.blend
        indexing, reading, holding_out, weighing = (step_of(progress, at, 4) for at in range(4))
        model = dataset.model(settings, progress=indexing)
        self.rounds = rounds or rounds_for(settings, splitter)
        tested = sum(len(tested) for _, tested in self.rounds)
        has_ridge = bool(blend and blend.linear and dataset.width <= MOST_LINEAR_AUTHORS)
        # A ridge model that ranks alone has no weights to learn, and so needs nothing held out.
        self._is_alone = bool(has_ridge and blend and blend.alone)
        if len(model.index.ranked) < 2 or (tested < FEWEST_TEXTS and not self._is_alone):
            return
        pilot = None
        if blend and dataset.width > _MANY_AUTHORS and not self._is_alone:
            few = splitter.rounds(_PILOT_TEXTS, _MOST_CHARACTERS)
            rough = self._hold_out(few, None, part_of(reading, 0, 0))
            pilot = self._fitter(rough).fit() if len(rough.positions) else None
        if blend and has_ridge:
            views = linear_views(blend, dataset.function_words - settings.masked_words)
            self._linear = LinearTrainer(dataset, views, reading)
        if self._is_alone:
            self._blend = self._unweighed(np.zeros(0, np.int64), weighing)
        if tested < FEWEST_TEXTS:
            return
        rows = self._hold_out(self.rounds, pilot, holding_out)
        if rows.original.sum() >= FEWEST_TEXTS:
            self.rows = self._weighed(rows, weighing) if blend and not self._is_alone else rows

    def fitted(self, objections: Floats | None = None) -> Fitted:
        """Return what is fitted for the whole corpus. `objections` are style's, to each option."""
        if (rows := self.rows) is None:
            return Fitted(self.settings, blend=self._blend)
        familiarity = Familiarity.of(rows.familiar, rows.tokens, rows.sample_weights)
        calibration = calibrate(rows.ranked(objections), int(rows.original.sum()))
        fitted = Fitted(self.settings, familiarity, calibration, self._blend)
        if self._linear and self.settings.tokens.keep is not None:
            fitted = replace(fitted, own_ranges=self._linear.own_ranges(self.splitter.groups))
        if editions := editions_of(self._dataset, self.settings):
            fitted = replace(fitted, editions=editions, on_words=on_words(self.splitter))
        return fitted

    def model_without(self, held: Ints, progress: Progress) -> Model:
        """Return the model of the other texts. Its blend has their ridge model and even weights."""
        model = self._dataset.model_without(self.settings, held, step_of(progress, 0, 2))
        if self._linear is None:
            return model
        blend = self._unweighed(held, step_of(progress, 1, 2))
        return replace(model, fitted=Fitted(self.settings, blend=blend))

    def counted(self) -> HeldOut | None:
        """Return the whole texts that were held out, each with who leads. A tie goes to a rival."""
        if self.rows is None:
            return None
        rows = self.rows.take(self.rows.original)
        scores = rows.scores if self._counted is None else self._counted[self.rows.original]
        leads = scores[:, 0] > scores[:, 1:].max(axis=1)
        best = np.where(leads, 0, 1 + scores[:, 1:].argmax(axis=1))
        return rows._replace(best=rows.columns[np.arange(len(best)), best])

    def _unweighed(self, held: Ints, progress: Progress) -> FittedBlend:
        assert self._linear
        assert self.settings.blend
        ids = self._dataset.authors.ids
        even = Weights.even(len(self.settings.blend.views), len(ids))
        full = Weights.of_ridge(len(ids)) if self._is_alone else even
        return FittedBlend(ids, even, full, self._linear.without(held, progress))

    def _hold_out(self, rounds: Rounds, pilot: Weights | None, progress: Progress) -> HeldOut:
        """The options of each row are picked by the pilot's weights, or else by plain CP2D."""
        dataset, parts = self._dataset, []
        tokens = self.settings.tokens
        sees_layout = bool(self.settings.blend) and tokens.keep is None and not tokens.bare
        variants = variants_of(dataset, tested_in(rounds), relaid=sees_layout)
        for number, (held, tested) in enumerate(rounds):
            step = step_of(progress, number, len(rounds))
            model = self.model_without(held, step_of(step, 0, 2))
            guide = Model(replace(self.settings, blend=None), model.authors, model.indexes)
            if self._is_alone:
                guide = model
            elif pilot:
                blend = FittedBlend(model.authors.ids, pilot)
                guide = replace(model, fitted=Fitted(self.settings, blend=blend))
            rows = predict_held_out(
                guide,
                dataset,
                tested,
                step_of(step, 1, 2),
                variants=variants,
                terms_of=None if self._is_alone else model,
            )
            parts.append(rows.take(rows.usable))
            del model, guide  # before the next fold's indexes are made
        dataset.make_room()
        return HeldOut.joined(parts)

    def _fitter(self, rows: HeldOut) -> WeightFitter:
        groups, width = self.splitter.groups_by_author, self._dataset.width
        # An author of one group is never the answer here, which must not be learnt as a rule.
        fair = groups[rows.columns] > (1 if (groups > 1).sum() > 1 else 0)
        return WeightFitter(
            rows.terms,
            rows.columns,
            rows.option_weights * fair,
            rows.lengths,
            rows.sample_weights,
            width,
            biased=bool(width <= rows.original.sum()),
        )

    def _weighed(self, rows: HeldOut, progress: Progress) -> HeldOut:
        """Fit the blend, and return the rows as scored by weights that have not seen them."""
        fitter, ids = self._fitter(rows), self._dataset.authors.ids
        weights, scores = fitter.fit(progress=part_of(progress, 0, 0)), rows.scores.copy()
        apart = rows.scores.copy()
        for number, (_, tested) in enumerate(self.rounds):
            step = step_of(step_of(progress, 0, 2), number, len(self.rounds))
            # Other rounds have had this one's texts as known ones, and have learnt their chance
            # likenesses, which would flatter the count. So each half is weighed by the other alone.
            # Where that is too little, the other rounds teach only what no likeness enters.
            in_round = np.isin(rows.positions, tested)
            is_large = len(np.unique(self.splitter.groups[tested])) >= _FEWEST_TESTED
            for part in self.splitter.folds(2, positions=tested) if is_large else [tested]:
                own = np.isin(rows.positions, part)
                others = fitter.fit((in_round == is_large) & ~own, rigid=not is_large)
                apart[own] = fitter.scores(own, others)
                self.crossed.append((part, others))
            # The calibration needs scores on the scale of the final weights.
            scores[in_round] = apart[in_round]
            if len(self.rounds) > 1:
                scores[in_round] = fitter.scores(in_round, fitter.fit(~in_round, weights, step))
        self._counted = np.where(rows.option_weights > 0, apart, -np.inf)
        self._blend = FittedBlend(ids, weights)
        if self._linear:
            linear = self._linear.without(np.zeros(0, np.int64), step_of(progress, 1, 2))
            self._blend = FittedBlend(ids, fitter.fit(linear=False), weights, linear)
        scores = np.where(rows.option_weights > 0, scores, -np.inf)
        return rows._replace(scores=scores, terms=rows.terms[:, :, :0].copy())


def rounds_for(settings: Settings, splitter: Splitter) -> Rounds:
    """Return the folds that time allows under these settings, each with the texts to test."""
    slow = settings.p0 == "history" or settings.fragment_size or settings.rule == "majority"
    pairs = _MOST_PAIRS * (2 if settings.blend else 1) // (_SLOWER if slow else 1)
    texts = min(_MOST_TEXTS, max(_FEWEST_TESTED, pairs // max(1, splitter.dataset.width)))
    return splitter.rounds(texts, _MOST_CHARACTERS)
