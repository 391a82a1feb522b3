"""`AuthorClassifier`: the model as a scikit-learn estimator."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, column_or_1d

from whowrote import notices, persistence
from whowrote._native.arrays import Floats
from whowrote._native.progress import step_of
from whowrote._native.threads import in_parallel
from whowrote.attribution import answer as attribution
from whowrote.attribution.corpus import Corpus
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import Prediction
from whowrote.attribution.segmentation.answer import segment
from whowrote.comparison.background import background_from
from whowrote.dataset import Dataset
from whowrote.errors import ArgumentError, ConflictError, WhowroteError, problem
from whowrote.exploration.library import Exploring, Known
from whowrote.inputs import (
    NAMED,
    as_item,
    as_items,
    as_names,
    as_texts,
    given,
    plain,
    validated,
    warn,
)
from whowrote.model_selection.trainer import fit
from whowrote.model_selection.tuning import tune
from whowrote.progress_bar import shown
from whowrote.rows import Row, as_rows, dataset_of
from whowrote.schemas import settings as settings_schema
from whowrote.schemas.attribution import Attribution, AttributionOptions, Batch
from whowrote.schemas.segmentation import Segmentation, SegmentationOptions
from whowrote.settings import Cues, Json, Settings

_FITTED = ("_corpus", "_known", "_columns", "classes_", "settings_", "tuning_")


class AuthorClassifier(Exploring, ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Says which of some known authors wrote a text. It gives the service's numbers.

    Parameters
    ----------
    tune : "all", "paper" or None
        Where `fit` looks for the best settings: among all, with a blend and a model of style; in
        the paper's grid; or nowhere, which is plain CP2D.
    settings : dict, optional
        Settings as `PATCH /settings` takes them, such as ``{"delta": 0.5}``. A tuning starts from
        them, and keeps them only if its own are clearly worse. `Client.settings()` will do too.
    cues : "all", "style" or "words"
        With "style", predictions are blind to layout, salutations and topic. With "words", they
        are blind to what an editor decides: punctuation, case, accents, u/v and i/j.
    verbose : bool
        Whether `fit` shows its progress.

    Attributes
    ----------
    classes_ : ndarray
        The labels, sorted. They are the columns of `predict_proba` and `log_probability`.
    settings_ : dict
        The settings in use.
    tuning_ : dict or None
        The tuning's result, with its honest `estimate`.

    Examples
    --------
    >>> model = AuthorClassifier(tune=None).fit(["it is evident that", "i just love it"], [0, 1])
    >>> model.predict(["evident"])
    array([0])

    References
    ----------
    Tani Raffaelli, Lalli and Tria, "Inference through innovation processes tested in the
    authorship attribution task", arXiv:2306.05186.
    """

    def __init__(
        self,
        tune: Literal["all", "paper"] | None = "all",
        *,
        settings: Json | None = None,
        cues: Cues = "all",
        verbose: bool = False,
    ) -> None:
        self.tune = tune
        self.settings = settings
        self.cues = cues
        self.verbose = verbose

    def fit(self, X: Iterable[Any], y: Any = None, works: Iterable[Any] | None = None) -> Self:
        """Fit the texts `X` of the authors `y`. Texts with equal `works` are held out together.

        Texts that are rows, as in a data frame or from `read_texts`, bring their own `name`, and
        any `author` and `work` that is not given. An interrupted fit changes nothing.
        """
        if self.tune not in ("all", "paper", None):
            raise ArgumentError(f"tune must be 'all', 'paper' or None, not {self.tune!r}.")
        patch = validated(settings_schema.Settings, self.settings or {})
        patch = validated(settings_schema.Settings, plain(patch) | {"cues": self.cues})
        settings = Settings().patched(patch.model_dump(include=patch.model_fields_set))
        rows, result = _rows(X, y, works), None
        dataset, _ = dataset_of(rows)
        with shown("Fitting", enabled=self.verbose) as progress:
            try:
                tuning = self.tune and tune(dataset, self.tune, step_of(progress, 0, 2), settings)
            except ConflictError as error:
                warn(error.code, f"Not tuned. {error.detail}")
                tuning = None
            if tuning:
                result, fitted = tuning.to_json(apply=True), tuning.fit(step_of(progress, 1, 2))
            else:
                fitted = fit(settings, dataset, progress)
        for notice in result["warnings"] if result else ():
            if not notice["code"].startswith("sampled"):
                warn(**notice)
        return self._become(rows, dataset, fitted, result, 1)

    def partial_fit(
        self,
        X: Iterable[Any],
        y: Any = None,
        classes: Any = None,
        works: Iterable[Any] | None = None,
    ) -> Self:
        """Add texts, by known or new authors, and fit again under the same settings.

        The first call is `fit`. `classes` is taken for scikit-learn's sake, and is not needed.
        """
        if not hasattr(self, "classes_"):
            return self.fit(X, y, works)
        rows = _rows(X, y, works, self._known.rows)
        dataset, _ = dataset_of(rows)
        with shown("Fitting", enabled=self.verbose) as progress:
            fitted = fit(self._corpus.model.settings, dataset, progress)
        return self._become(rows, dataset, fitted, self.tuning_, self._corpus.revision + 1)

    def predict(self, X: Iterable[Any]) -> NDArray[Any]:
        """Return the first author for each text. One without tokens gets the first by name."""
        columns = self._gather(X, lambda found: found.candidates[found.ranking[:, 0]])
        return np.asarray(self.classes_[np.argsort(self._columns)[columns]])

    def predict_proba(self, X: Iterable[Any]) -> Floats:
        """Return `probability` as [text, class]: who wrote it, if one of these authors did."""

        def probability(found: Prediction) -> Floats:
            if found.probability is None:
                raise ConflictError("not_calibrated", notices.UNCALIBRATED.detail)
            table = np.zeros(found.cp2d.log_probability.shape)
            table[:, found.candidates] = found.probability
            return table[:, self._columns]

        return self._gather(X, probability)

    def predict_log_proba(self, X: Iterable[Any]) -> Floats:
        """Return the natural logarithm of `predict_proba`. It is not `log_probability`."""
        with np.errstate(divide="ignore"):
            return np.log(self.predict_proba(X))

    def log_probability(self, X: Iterable[Any]) -> Floats:
        """Return exact CP2D as [text, class]; −inf for an author who has no tokens."""
        return self._gather(X, lambda found: found.cp2d.log_probability[:, self._columns])

    def attribute(
        self,
        text: str | os.PathLike[str],
        *,
        top: int = 20,
        candidates: Sequence[Any] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        explain: bool = False,
        against: Any = None,
        background: Iterable[Any] | None = None,
    ) -> Attribution:
        """Return what `POST /attribute` would answer. Authors are `str` of their labels."""
        item, rival = as_item(text), None if against is None else str(against)
        fields = given(top=top, unknown_prior=unknown_prior, against=rival)
        fields |= given(candidates=as_names(candidates, "candidates"), cues=cues or self.cues)
        options, others, corpus = self._options(fields), background_from(background), self._corpus

        def ask(explain: bool) -> Attribution:
            found = attribution.attribute(
                corpus, item["text"], options, others, explain=explain, against=rival
            )
            return Attribution.model_validate(
                found | {"name": item.get("name")}, from_attributes=True
            )

        again = None if explain or rival is not None else partial(ask, True)
        return ask(explain)._from(self._origin(fields, texts=[item["text"]], in_full=again))

    def attribute_batch(
        self,
        texts: Iterable[Any],
        *,
        top: int = 20,
        candidates: Sequence[Any] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        background: Iterable[Any] | None = None,
        together: bool = False,
    ) -> Batch:
        """Return what `POST /attribute/batch` would answer.

        With `together`, each text has the batch's others as its background.
        """
        items = as_items(texts, NAMED)
        bodies = [item["text"] for item in items]
        fields = given(top=top, unknown_prior=unknown_prior)
        fields |= given(candidates=as_names(candidates, "candidates"), cues=cues or self.cues)
        options, others = (
            self._options(fields),
            background_from(background, bodies if together else ()),
        )
        runs = attribution.attribute_many(self._corpus, bodies, options, others, lambda _, run: run)
        results = [
            ({"error": problem(answer)} if isinstance(answer, WhowroteError) else answer)
            | {"name": item.get("name")}
            for item, answer in zip(items, chain(*runs), strict=True)
        ]
        batch = Batch.model_validate({"results": results, "warnings": []}, from_attributes=True)
        return batch._from(self._origin(fields | given(together=together or None), texts=bodies))

    def segment(
        self,
        text: str | os.PathLike[str],
        *,
        candidates: Sequence[Any] | None = None,
        cues: Cues | None = None,
        background: Iterable[Any] | None = None,
    ) -> Segmentation:
        """Return what `POST /segment` would answer: who wrote which part of a text."""
        check_is_fitted(self)
        fields = given(candidates=as_names(candidates, "candidates"), cues=cues or self.cues)
        item, asked = as_item(text), validated(SegmentationOptions, fields)
        others = background_from(background)
        found = segment(self._corpus, item["text"], asked.candidates, asked.cues, others)
        answer = Segmentation.model_validate(
            found | {"name": item.get("name")}, from_attributes=True
        )
        return answer._from(self._origin(fields, texts=[item["text"]]))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the classifier, with its texts, to one file. docs/library.md gives the format."""
        check_is_fitted(self)
        persistence.save(path, self._saved())

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote, in this or any earlier release. No code in it is run."""
        saved = persistence.load(path)
        return cls(**saved.parameters)._restore(saved)

    def __getstate__(self) -> Json:
        # joblib sends estimators between processes, and an index holds locks and compiled lists.
        state = {name: value for name, value in vars(self).items() if name not in _FITTED}
        return state | {"saved": self._saved() if hasattr(self, "classes_") else None}

    def __setstate__(self, state: Json) -> None:
        saved = state.pop("saved")
        for name, value in state.items():
            setattr(self, name, value)
        if saved:
            self._restore(saved)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = tags.input_tags.one_d_array = True
        tags.input_tags.two_d_array = False
        return tags

    def _fitted(self) -> Known:
        check_is_fitted(self)
        return self._known

    def _options(self, fields: Json) -> AttributionOptions:
        check_is_fitted(self)
        return validated(AttributionOptions, fields)

    def _saved(self) -> persistence.Saved:
        known, parameters = self._known, plain(self.get_params())
        assert known.model.fitted
        return persistence.Saved(
            parameters, known.rows, known.model.fitted.to_bytes(), known.tuning, known.revision
        )

    def _restore(self, saved: persistence.Saved) -> Self:
        fitted, rows = Fitted.from_bytes(saved.fitted), saved.rows
        dataset, _ = dataset_of(rows)
        fitted = fit(fitted.settings, dataset) if fitted.is_outdated else fitted
        return self._become(rows, dataset, fitted, saved.tuning, saved.revision)

    def _become(
        self, rows: list[Row], dataset: Dataset, fitted: Fitted, tuning: Json | None, revision: int
    ) -> Self:
        model = dataset.model(fitted.settings, fitted)
        self._corpus = Corpus.of(model, dataset, revision, tuned=tuning is not None)
        self._known = Known(rows, model, revision, tuning)
        self.classes_ = np.unique([row.author for row in rows])
        self._columns = np.array([dataset.authors.require(str(c)) for c in self.classes_.tolist()])
        self.settings_, self.tuning_ = fitted.settings.to_json(), tuning
        return self

    def _gather(self, X: Iterable[Any], part: Callable[[Prediction], NDArray[Any]]) -> NDArray[Any]:
        check_is_fitted(self)
        model, texts = self._corpus.under(self.cues).model, as_texts(X)
        candidates = attribution.candidates_of(model, None)

        def predict(places: list[int]) -> NDArray[Any]:
            return part(model.predict([texts[at] for at in places], candidates, cues=self.cues))

        if not texts:
            return part(model.predict([""], candidates, cues=self.cues))[:0]
        return np.concatenate(list(in_parallel(predict, attribution.runs_of_texts(model, texts))))


def _rows(
    X: Iterable[Any], y: Any, works: Iterable[Any] | None, earlier: Sequence[Row] = ()
) -> list[Row]:
    """The earlier rows and the new ones, whose labels are checked as scikit-learn checks them."""
    try:
        labels = None if y is None else column_or_1d(y, warn=True)
        rows = [*earlier, *as_rows(X, labels, works)]
        if labels is not None and labels.dtype.kind == "f":
            check_classification_targets(labels)
    except ValueError as error:
        raise ArgumentError(str(error)) from None
    if len({isinstance(row.author, str) for row in rows}) > 1:
        raise ArgumentError("The authors' labels are a mix of strings and numbers. Use one kind.")
    return rows
