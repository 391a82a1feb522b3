"""`AuthorClassifier`: the model as a scikit-learn estimator."""

import os
from collections.abc import Callable, Iterable, Sequence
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
from whowrote.comparison.background import Background, background_of
from whowrote.dataset import Dataset, in_content_order
from whowrote.errors import ConflictError, WhowroteError
from whowrote.inputs import as_texts, as_works, is_missing, problem_of, validated, warn
from whowrote.model_selection.trainer import fit
from whowrote.model_selection.tuning import tune
from whowrote.persistence import Row
from whowrote.progress_bar import shown
from whowrote.schemas import settings as settings_schema
from whowrote.schemas.attribution import Attribution, AttributionOptions, Batch
from whowrote.schemas.segmentation import Segmentation, SegmentationOptions
from whowrote.settings import Cues, Json, Settings


class AuthorClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Says which of some known authors wrote a text. It gives the service's numbers.

    Parameters
    ----------
    tune : "all", "paper" or None
        Where `fit` looks for the best settings: among all, with a blend and a model of style; in
        the paper's grid; or nowhere, which is plain CP2D.
    settings : dict, optional
        Settings as `PATCH /settings` takes them, such as ``{"delta": 0.5}``. A tuning starts from
        them, and keeps them only if its own are clearly worse.
    cues : "all" or "style"
        With "style", predictions are blind to layout, salutations and topic.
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

    def fit(self, X: Iterable[str], y: Any, works: Iterable[Any] | None = None) -> Self:
        """Fit the texts `X` of the authors `y`. Texts with equal `works` are held out together.

        An interrupted fit leaves the classifier as it was.
        """
        if self.tune not in ("all", "paper", None):
            raise ValueError(f"tune must be 'all', 'paper' or None, not {self.tune!r}.")
        patch = validated(settings_schema.Settings, {**(self.settings or {}), "cues": self.cues})
        settings = Settings().patched(patch.model_dump(include=patch.model_fields_set))
        rows, result = _rows(X, y, works), None
        dataset = _dataset_of(rows)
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
        self, X: Iterable[str], y: Any, classes: Any = None, works: Iterable[Any] | None = None
    ) -> Self:
        """Add texts, by known or new authors, and fit again under the same settings.

        The first call is `fit`. `classes` is taken for scikit-learn's sake, and is not needed.
        """
        if not hasattr(self, "classes_"):
            return self.fit(X, y, works)
        rows = _in_order([*self._rows, *_rows(X, y, works)])
        dataset = _dataset_of(rows)
        with shown("Fitting", enabled=self.verbose) as progress:
            fitted = fit(self._corpus.model.settings, dataset, progress)
        return self._become(rows, dataset, fitted, self.tuning_, self._corpus.revision + 1)

    def predict(self, X: Iterable[str]) -> NDArray[Any]:
        """Return the first author for each text. One without tokens gets the first by name."""
        columns = self._gather(X, lambda found: found.candidates[found.ranking[:, 0]])
        return np.asarray(self.classes_[np.argsort(self._columns)[columns]])

    def predict_proba(self, X: Iterable[str]) -> Floats:
        """Return `probability` as [text, class]: who wrote it, if one of these authors did."""

        def probability(found: Prediction) -> Floats:
            if found.probability is None:
                raise ConflictError("not_calibrated", notices.UNCALIBRATED.detail)
            table = np.zeros(found.cp2d.log_probability.shape)
            table[:, found.candidates] = found.probability
            return table[:, self._columns]

        return self._gather(X, probability)

    def log_probability(self, X: Iterable[str]) -> Floats:
        """Return exact CP2D as [text, class]; −inf for an author who has no tokens."""
        return self._gather(X, lambda found: found.cp2d.log_probability[:, self._columns])

    def attribute(
        self,
        text: str,
        *,
        top: int = 20,
        candidates: Sequence[Any] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        explain: bool = False,
        against: Any = None,
        background: Iterable[str] | None = None,
    ) -> Attribution:
        """Return what `POST /attribute` would answer. Authors are `str` of their labels."""
        others = background_of(None if background is None else as_texts(background))
        options = self._options(top, candidates, unknown_prior, cues, others)
        rival = None if against is None else str(against)
        answer = attribution.attribute(
            self._corpus, as_texts([text])[0], options, explain=explain, against=rival
        )
        return Attribution.model_validate(answer, from_attributes=True)

    def attribute_batch(
        self,
        texts: Iterable[str],
        *,
        top: int = 20,
        candidates: Sequence[Any] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        background: Iterable[str] | None = None,
        together: bool = False,
    ) -> Batch:
        """Return what `POST /attribute/batch` would answer.

        With `together`, each text has the batch's others as its background.
        """
        bodies = as_texts(texts)
        given = None if background is None else as_texts(background)
        others = background_of(given, bodies if together else ())
        options = self._options(top, candidates, unknown_prior, cues, others)
        runs = attribution.attribute_many(self._corpus, bodies, options, lambda _, run: run)
        results = [
            {"error": problem_of(answer)} if isinstance(answer, WhowroteError) else answer
            for run in runs
            for answer in run
        ]
        return Batch.model_validate({"results": results, "warnings": []}, from_attributes=True)

    def segment(
        self, text: str, *, candidates: Sequence[Any] | None = None, cues: Cues | None = None
    ) -> Segmentation:
        """Return what `POST /segment` would answer: who wrote which part of a text."""
        check_is_fitted(self)
        names = None if candidates is None else [str(label) for label in candidates]
        asked = validated(SegmentationOptions, {"candidates": names, "cues": cues or self.cues})
        answer = segment(self._corpus, as_texts([text])[0], asked.candidates, asked.cues)
        return Segmentation.model_validate(answer, from_attributes=True)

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
        return {**self.get_params(), "saved": self._saved() if hasattr(self, "classes_") else None}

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

    def _options(
        self,
        top: int,
        candidates: Sequence[Any] | None,
        unknown_prior: float | None,
        cues: Cues | None,
        background: Background | None,
    ) -> attribution.Options:
        check_is_fitted(self)
        names = None if candidates is None else [str(label) for label in candidates]
        fields = {"top": top, "candidates": names, "unknown_prior": unknown_prior}
        asked = validated(AttributionOptions, fields | {"cues": cues or self.cues})
        return attribution.Options(top, names, asked.unknown_prior, asked.cues, background)

    def _saved(self) -> persistence.Saved:
        model, revision = self._corpus.model, self._corpus.revision
        assert model.fitted
        return persistence.Saved(
            self.get_params(), self._rows, model.fitted.to_bytes(), self.tuning_, revision
        )

    def _restore(self, saved: persistence.Saved) -> Self:
        fitted, rows = Fitted.from_bytes(saved.fitted), saved.rows
        rows = _in_order(rows) if fitted.is_outdated else rows
        dataset = _dataset_of(rows)
        fitted = fit(fitted.settings, dataset) if fitted.is_outdated else fitted
        return self._become(rows, dataset, fitted, saved.tuning, saved.revision)

    def _become(
        self, rows: list[Row], dataset: Dataset, fitted: Fitted, tuning: Json | None, revision: int
    ) -> Self:
        model = dataset.model(fitted.settings, fitted)
        self._corpus = Corpus.of(model, dataset, revision, tuned=tuning is not None)
        self.classes_, firsts = np.unique([row.author for row in rows], return_index=True)
        self._rows, self._columns = rows, dataset.columns[firsts]
        self.settings_, self.tuning_ = fitted.settings.to_json(), tuning
        return self

    def _gather(self, X: Iterable[str], part: Callable[[Prediction], NDArray[Any]]) -> NDArray[Any]:
        check_is_fitted(self)
        model, texts = self._corpus.under(self.cues).model, as_texts(X)
        candidates = attribution.candidates_of(model, None)

        def predict(places: list[int]) -> NDArray[Any]:
            return part(model.predict([texts[at] for at in places], candidates, cues=self.cues))

        if not texts:
            return part(model.predict([""], candidates, cues=self.cues))[:0]
        return np.concatenate(list(in_parallel(predict, attribution.runs_of_texts(model, texts))))


def _rows(X: Iterable[str], y: Any, works: Iterable[Any] | None) -> list[Row]:
    if y is None:
        raise ValueError("AuthorClassifier requires y to be passed, but the target y is None.")
    texts, labels = as_texts(X), column_or_1d(y, warn=True)
    if not texts or len(texts) != len(labels):
        raise ValueError(
            f"Give one author for each of the {len(texts):,} texts, not {len(labels):,}."
        )
    if missing := [at for at, label in enumerate(labels.tolist()) if is_missing(label)]:
        raise ValueError(f"Text {missing[0]} has no author. Give one, or leave the text out.")
    if labels.dtype.kind == "f":
        check_classification_targets(labels)
    return _in_order(list(map(Row, labels.tolist(), as_works(works, len(texts)), texts)))


def _in_order(rows: list[Row]) -> list[Row]:
    """As the service orders them, so that both hold out the same texts."""
    if len({isinstance(row.author, str) for row in rows}) > 1:
        raise ValueError("The authors' labels are a mix of strings and numbers. Use one kind.")
    return [rows[at] for at in in_content_order([row.text for row in rows])]


def _dataset_of(rows: list[Row]) -> Dataset:
    return Dataset.of(
        [row.text for row in rows], [str(row.author) for row in rows], [row.work for row in rows]
    )
