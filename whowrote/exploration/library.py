"""The methods with which a fitted `AuthorClassifier` looks through its known texts."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from whowrote._native.progress import Progress, no_progress
from whowrote.attribution.model import Model
from whowrote.errors import ArgumentError, ConflictError
from whowrote.exploration import zeta
from whowrote.exploration.catalogue import Catalogue
from whowrote.exploration.checking import check, measured
from whowrote.exploration.concordance import concordance
from whowrote.exploration.frequencies import frequencies
from whowrote.exploration.mapping import map_corpus
from whowrote.exploration.markers import markers
from whowrote.inputs import as_names, given, plain, validated, warn
from whowrote.model_selection.evaluation import Labelled
from whowrote.progress_bar import shown
from whowrote.reports.findings import MOST_MEASURED_TEXTS, Findings
from whowrote.rows import Row, catalogue_of, dataset_of
from whowrote.schemas.answers import Items, Origin
from whowrote.schemas.grouping import CorpusMap, Distance, MapOptions, Mapped
from whowrote.schemas.jobs import Evaluation, EvaluationRequest, Scheme, Space
from whowrote.schemas.words import (
    ConcordanceLine,
    ConcordanceOptions,
    Frequencies,
    FrequencyOptions,
    Marker,
    MarkerOptions,
    Measure,
)
from whowrote.settings import Cues, Json


@dataclass(frozen=True, eq=False)
class Known:
    """A classifier's texts and their model at one revision. `tuning` chose its settings."""

    rows: list[Row]
    model: Model
    revision: int
    tuning: Json | None

    @cached_property
    def catalogue(self) -> Catalogue:
        return catalogue_of(self.rows, self.model.authors, self.model.settings, self.revision)

    def evaluate(self, asked: EvaluationRequest, progress: Progress = no_progress) -> Json:
        """Return the fields of an `Evaluation`."""
        (dataset, order), entries = dataset_of(self.rows), self.catalogue.entries()
        dataset.indexes |= self.model.indexes
        known, tuned = Labelled(dataset, [entries[at] for at in order]), self.tuning is not None
        found = check(known, self.model, asked.as_job(), progress, tuned=tuned)
        return found | {"revision": self.revision}

    def describe(self, findings: Findings) -> None:
        """Give a report what `/settings` and `/provenance` would say."""
        estimate = self.tuning["estimate"] if self.tuning and self.revision == 1 else None
        findings.settings = self.model.settings.to_json()
        findings.provenance = self.catalogue.checksums(slice(1000)) | {
            "tuned": self.tuning is not None,
            "estimate": estimate if estimate and estimate["accuracy"] is not None else None,
            "evaluation": self._accuracy if findings.cites_accuracy else None,
        }

    @cached_property
    def _accuracy(self) -> Json | None:
        if len(self.rows) > MOST_MEASURED_TEXTS:
            return None
        try:
            found = self.evaluate(EvaluationRequest(as_tuning=True))
        except ConflictError as error:
            warn(error.code, f"The report lacks the corpus's accuracy. {error.detail}")
            return None
        return measured(found, datetime.now(UTC), tuned=self.tuning is not None)


class Exploring:
    """Each method answers as its route does. A text's `id` is its place in `fit`, from 0."""

    cues: Cues
    verbose: bool

    def _fitted(self) -> Known:
        raise NotImplementedError

    def markers(
        self,
        author: Any,
        against: Any = None,
        measure: Measure = "zeta",
        *,
        cues: Cues | None = None,
        segment_words: int | None = None,
        questioned: Iterable[object] | None = None,
        limit: int | None = 100,
    ) -> Items[Marker]:
        """List the words that most set an author apart from all the others, or from one rival.

        `measure` is "zeta", "words" for G², or "g2" for that on the model's tokens. Under Zeta,
        `questioned` texts are placed in the plot.
        """
        known, rival = self._fitted(), None if against is None else str(against)
        options = given(against=rival, measure=measure, cues=cues, segment_words=segment_words)
        asked = validated(MarkerOptions, options)
        page = markers(known.catalogue, known.model.index, str(author), asked, _first(limit))
        if questioned is not None:
            zeta.place(page, questioned)
        return Items(Marker, page, "markers", self._origin(options))

    def concordance(
        self,
        phrase: str | None = None,
        author: Any = None,
        *,
        token: str | None = None,
        word: str | None = None,
        partial: bool = False,
        context: int | None = None,
        limit: int | None = 100,
    ) -> Items[ConcordanceLine]:
        """List the uses of some words or a habit's `phrase`, or of a marker's `token` or `word`."""
        options = given(q=phrase, token=token, word=word, partial=partial or None, context=context)
        options |= given(author=None if author is None else str(author))
        asked = validated(ConcordanceOptions, options)
        page = concordance(self._fitted().catalogue, asked, _first(limit))
        return Items(ConcordanceLine, page, "concordance", self._origin(options))

    def frequencies(self, words: int = 100, *, cues: Cues | None = None) -> Frequencies:
        """Return the rates of the commonest words in each text, per 1,000 words."""
        options = given(words=words, cues=cues)
        asked = validated(FrequencyOptions, options)
        found = frequencies(self._fitted().catalogue, asked, slice(None))
        return Frequencies.model_validate(found)._from(self._origin(options))

    def evaluate(
        self,
        *,
        scheme: Scheme | None = None,
        folds: int | None = None,
        seed: int | None = None,
        settings: Any = None,
        tune: Space | None = None,
        cues: Cues | None = None,
        as_tuning: bool | None = None,
    ) -> Evaluation:
        """Measure how often a known text gets its author when it is held out, with its work."""
        options = given(scheme=scheme, folds=folds, seed=seed, settings=settings, tune=tune)
        options |= given(cues=cues or self.cues, as_tuning=as_tuning)
        if scheme == "holdout":
            raise ArgumentError("For other texts than the known ones, call `score`.")
        known, asked = self._fitted(), validated(EvaluationRequest, options)
        with shown("Evaluating", enabled=self.verbose) as progress:
            found = known.evaluate(asked, progress)
        answer = Evaluation.model_validate(found, strict=False, from_attributes=True)
        return answer._from(self._origin(options))

    def map(
        self,
        of: Mapped = "texts",
        *,
        authors: Iterable[Any] | None = None,
        sample: int | None = None,
        seed: int | None = None,
        groups: int | None = None,
        cues: Cues | None = None,
        distance: Distance | None = None,
        words: int | None = None,
        masked_words: Iterable[str] | None = None,
        distances: bool = False,
    ) -> CorpusMap:
        """Group the known texts or their authors: all, some authors', or a seeded sample."""
        options = given(of=of, authors=as_names(authors, "authors"), sample=sample, seed=seed)
        options |= given(groups=groups, cues=cues or self.cues, distance=distance, words=words)
        options |= given(masked_words=as_names(masked_words, "masked_words"))
        asked = validated(MapOptions, options | {"distances": distances})
        found = map_corpus(self._fitted().catalogue, asked)
        found["distances"] = plain(found["distances"])
        return CorpusMap.model_validate(found)._from(self._origin(options))

    def _origin(self, options: Json, **more: Any) -> Origin:
        return Origin(plain(options), describe=self._fitted().describe, **more)


def _first(limit: int | None) -> slice:
    if not isinstance(limit := plain(limit), int | None) or (limit or 0) < 0:
        raise ArgumentError("`limit` should be a whole number from 0, or None for all.")
    return slice(0, limit)
