"""`Verifier`: authorship verification in Python, with the service's numbers."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from sklearn.base import BaseEstimator

from whowrote import persistence
from whowrote._native.threads import in_parallel
from whowrote.attribution.known_texts import KnownTexts
from whowrote.comparison.background import Background, background_from
from whowrote.dataset import Dataset
from whowrote.errors import ArgumentError, ConflictError, Notice
from whowrote.inputs import as_item, as_items, as_texts, given, is_missing, listed, plain, validated
from whowrote.io.hand_ins import read_hand_ins
from whowrote.reports.findings import Findings
from whowrote.rows import Row, as_rows, catalogue_of, dataset_of
from whowrote.schemas import settings as settings_schema
from whowrote.schemas.answers import Origin
from whowrote.schemas.verification import (
    BatchOptions,
    RatioOptions,
    Verification,
    VerificationBatch,
    VerificationCase,
    VerificationOptions,
    VerificationRequest,
)
from whowrote.settings import Cues, Json, Settings, lower_case
from whowrote.verification.classes import check_class
from whowrote.verification.examiner import Examiner, Item, Stored, columns_for
from whowrote.verification.reference import FEWEST_AUTHORS, Reference

_LISTED_TEXTS = 1000  # in a report


class _Fit(NamedTuple):
    rows: list[Row]
    order: list[int]  # of the rows in the dataset
    dataset: Dataset
    stored: KnownTexts
    reference: Reference | ConflictError  # or why there is none

    @classmethod
    def of(cls, rows: list[Row], masked_words: frozenset[str]) -> _Fit:
        dataset, order = dataset_of(rows)
        reference: Reference | ConflictError
        try:
            reference = Reference(dataset, masked_words)
        except ConflictError as error:
            # A class with one earlier essay each makes no reference, and needs none.
            if dataset.width < FEWEST_AUTHORS or dataset.authors.texts.min() > 1:
                raise
            reference = error
        return cls(rows, order, dataset, KnownTexts.of(dataset), reference)

    def read(self, ids: Sequence[int]) -> list[Stored]:
        rows = (self.rows[self.order[at]] for at in ids)
        return [Stored(str(row.author), row.name or row.work, row.text) for row in rows]

    def describe(self, findings: Findings) -> None:
        catalogue = catalogue_of(self.rows, self.dataset.authors, Settings(), 0)
        findings.provenance = catalogue.checksums(slice(_LISTED_TEXTS))


class Verifier(BaseEstimator):  # type: ignore[misc]
    """Says how much likelier a text is if one person wrote it than if somebody else did.

    Parameters
    ----------
    cues : "all", "style" or "words"
        The default of `verify`. "style" is blind to layout, salutations and topic, and "words" to
        what an editor or a printer decides.
    masked_words : list of str, optional
        Words that style must never see, as in the service's setting. `fit` reads them.

    Examples
    --------
    >>> verifier = Verifier().fit(texts, authors)  # doctest: +SKIP
    >>> verifier.verify(letter, known=[diary, essay]).verdict  # doctest: +SKIP
    'moderate support for the same author'
    """

    def __init__(self, *, cues: Cues = "all", masked_words: Sequence[str] | None = None) -> None:
        validated(RatioOptions, {"cues": cues})
        self.cues = cues
        self.masked_words = masked_words
        self._fitted: _Fit | None = None

    def __repr__(self) -> str:
        masked = f", masked_words={self.masked_words!r}" if self._masked() else ""
        return f"Verifier(cues={self.cues!r}{masked})"

    def fit(
        self,
        texts: Iterable[Any],
        authors: Iterable[Any] | None = None,
        works: Iterable[Any] | None = None,
    ) -> Self:
        """Prepare the reference population from texts that are like the cases to come.

        Texts that are rows, as `read_texts` gives, bring their own authors and works.
        Authors are known by `str` of their labels. Same-author pairs for the validation are made
        across `works`. Too small a reference raises a `WhowroteError` with the code `no_reference`.
        Five authors or more with too few texts for one are kept, to be checked as a class.
        """
        texts = listed(texts, "texts")
        self._fitted = _Fit.of(as_rows(texts, authors, works) if texts else [], self._masked())
        return self

    def verify(
        self,
        text: str | os.PathLike[str],
        *,
        author: Any = None,
        known: Iterable[Any] | None = None,
        cues: Cues | None = None,
        prior: float | None = None,
        explain: bool = False,
        tippett: bool = False,
        background: Iterable[Any] | None = None,
    ) -> Verification:
        """Return what `POST /verify` would answer.

        Parameters
        ----------
        text : str or Path
            The questioned text.
        author : label, optional
            The suspect, if they are among the fitted authors. The others are then the reference.
        known : list of str, optional
            Otherwise, the suspect's texts.
        cues : "all", "style" or "words", optional
        prior : float, optional
            The chance of the same author before reading, or else 0.5. Only `probability` uses it.
        explain : bool
            Whether to add `evidence` and `differences`.
        tippett : bool
            Whether to add `validation.tippett`, the ratios of the validation pairs.
        background : list of str, optional
            Five texts or more by other people, of the questioned text's kind. They take the
            reference's place, so with `known` no fit is needed.
        """
        theirs = None if known is None else as_texts(known, "known")
        fields = given(author=None if author is None else str(author), prior=prior)
        fields["cues"], item = cues or self.cues, as_item(text)
        asked = validated(
            VerificationRequest,
            item | fields | {"known": theirs, "explain": explain, "tippett": tippett},
        )
        examiner = self._examiner([asked], background_from(background))

        def ask(**more: bool) -> Verification:
            answer = examiner.answer(asked, asked.model_copy(update=more))
            return Verification.model_validate(answer, from_attributes=True)

        in_full = None if explain and tippett else partial(ask, explain=True, tippett=True)
        return ask()._from(self._origin(fields, [asked.text], theirs, in_full))

    def verify_batch(
        self,
        texts: Iterable[Any] | os.PathLike[str],
        *,
        authors: Iterable[Any] | None = None,
        known: Iterable[Any] | None = None,
        cues: Cues | None = None,
        prior: float | None = None,
        background: Iterable[Any] | None = None,
        together: bool = False,
        false_alarm_rate: float | None = None,
        rename: Mapping[str, str] | None = None,
    ) -> VerificationBatch:
        """Return what `POST /verify/batch` would answer. A text that fails gets an `error`.

        Parameters
        ----------
        texts : list of strings, paths or rows, or one Path
            A `Path` is a folder or an archive, such as a download from Moodle or Canvas. Its
            authors are read as an upload's are.
        authors : list of labels, optional
            Each text's claimed author, among the fitted ones. Rows may bring their own.
        known : list of str, optional
            Otherwise, the texts of one suspect for all.
        cues, prior, background
            As in `verify`.
        together : bool
            Whether the texts are one class's. Each then has the others as its background, and is
            `flagged` if it is a copy or is unusual for its author.
        false_alarm_rate : float, optional
            With `together`, the share of honest texts that may be flagged: 0.02, and at most 0.2.
        rename : dict, optional
            With a `Path`, the right author for an author as they were read, or for a file.
        """
        fields = given(prior=prior, together=together or None, false_alarm_rate=false_alarm_rate)
        fields["cues"] = cues or self.cues
        options, warnings = validated(BatchOptions, fields), list[Notice]()
        theirs = None if known is None else as_texts(known, "known")
        if isinstance(texts, os.PathLike) and authors is None and known is None:
            found, warnings = read_hand_ins(Path(texts), self._fit().dataset.authors, rename or {})
            items = [Item.of(*each) for each in found]
        elif isinstance(texts, os.PathLike) or rename:
            raise ArgumentError("Give a `Path` with `rename`, or a list with `authors` or `known`.")
        else:
            items = _items(texts, authors, theirs)
        cases = [item.case for item in items if isinstance(item.case, VerificationCase)]
        batch = [case.text for case in cases if case.text.strip()] if together else []
        examiner = self._examiner(cases, background_from(background, batch))
        if together:
            answer = check_class(examiner, items, options)
        else:
            shared = VerificationOptions(cues=options.cues, prior=options.prior)
            results = in_parallel(lambda item: examiner.result(item, shared), items)
            answer = {"results": list(results), "warnings": []}
        answer["warnings"] = warnings + answer["warnings"]
        origin = self._origin(fields, [getattr(item.case, "text", None) for item in items], theirs)
        return VerificationBatch.model_validate(answer, from_attributes=True)._from(origin)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the verifier, with its texts, to one file. docs/library.md gives the format."""
        saved = persistence.Saved(plain(self.get_params()), self._fit().rows)
        persistence.save(path, saved, "Verifier")

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a file that `save` wrote, in this or any earlier release. No code in it is run."""
        saved = persistence.load(path, "Verifier")
        verifier = cls(**saved.parameters)
        verifier._fitted = _Fit.of(saved.rows, verifier._masked())
        return verifier

    def __getstate__(self) -> Json:
        # A reference holds caches and closures, and its texts give it again.
        return vars(self) | {"_fitted": self._fitted and self._fitted.rows}

    def __setstate__(self, state: Json) -> None:
        for name, value in ({"masked_words": None} | state).items():
            setattr(self, name, value)
        self._fitted = state["_fitted"] and _Fit.of(state["_fitted"], self._masked())

    def __sklearn_is_fitted__(self) -> bool:
        return self._fitted is not None

    def _fit(self) -> _Fit:
        if self._fitted is None:
            detail = (
                "There is no reference yet. Call `fit` first, or give `known` and `background`."
            )
            raise ConflictError("no_reference", detail)
        return self._fitted

    def _masked(self) -> frozenset[str]:
        words = [] if self.masked_words is None else listed(self.masked_words, "masked_words")
        validated(settings_schema.Settings, {"masked_words": words})
        return lower_case(words)

    def _examiner(
        self, cases: Sequence[VerificationCase], background: Background | None
    ) -> Examiner:
        if self._fitted is None and background and all(case.known is not None for case in cases):
            nothing = Dataset.of([], [])
            parts = nothing.authors, background, KnownTexts.of(nothing)
            return Examiner(*parts, {}, lambda _: [], self.cues, self._masked())
        fit = self._fit()
        authors, population = fit.dataset.authors, background or fit.reference
        if isinstance(population, ConflictError):
            raise ConflictError(population.code, population.detail)
        known = {}
        for column in columns_for(authors, cases):
            works = fit.dataset.works[fit.dataset.columns == column].tolist()
            known[column] = dict(zip(fit.stored.read(column), works, strict=True))
        return Examiner(authors, population, fit.stored, known, fit.read, self.cues, self._masked())

    def _origin(
        self,
        options: Json,
        texts: Sequence[str | None],
        known: list[str] | None,
        in_full: Callable[[], Verification] | None = None,
    ) -> Origin:
        theirs = [{"name": None, "text": text} for text in known or ()]
        describe = self._fitted.describe if self._fitted else None
        return Origin(plain(options), texts, theirs, in_full=in_full, describe=describe)


def _items(
    texts: Iterable[Any], authors: Iterable[Any] | None, known: list[str] | None
) -> list[Item]:
    """Rows bring their names, and their authors unless a suspect is given."""
    is_claimed = authors is None and known is None
    rows = as_items(texts, ("name", "text", "author") if is_claimed else ("name", "text"))
    labels = [row.get("author") for row in rows] if authors is None else listed(authors, "authors")
    if (is_claimed and rows and not any(labels)) or not (authors is None or known is None):
        raise ArgumentError("Give either `authors`, one for each text, or `known`, and not both.")
    if len(labels) != len(rows):
        raise ArgumentError(f"Give one author for each of the {len(rows):,} texts.")
    names = (None if is_missing(label) else str(label) for label in labels)
    return [
        Item(row.get("name"), name, VerificationCase(text=row["text"], author=name, known=known))
        for row, name in zip(rows, names, strict=True)
    ]
