"""A stored corpus as the reference population of verification."""

from collections.abc import Iterable
from typing import NamedTuple

from app.corpora.copies import copies_of
from app.corpora.datasets import dataset_of
from app.corpora.known_texts import known_texts
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.store import texts
from whowrote.attribution.known_texts import KnownTexts
from whowrote.comparison.background import Background
from whowrote.schemas.verification import VerificationCase, VerificationOptions
from whowrote.settings import Json
from whowrote.verification import Case, Reference, verify, verify_against


class Examiner(NamedTuple):
    """All that some cases need of a corpus at one revision, with no transaction left open."""

    snapshot: Snapshot
    population: Reference | Background
    stored: KnownTexts
    known: dict[int, list[str]]  # the texts of the suspects who are in the corpus, by column

    @classmethod
    def of(
        cls,
        registry: Registry,
        corpus: str,
        cases: Iterable[VerificationCase],
        background: Background | None,
    ) -> "Examiner":
        """Read the suspects' texts, and without a background prepare the revision's reference."""
        suspects = {case.author for case in cases if case.author is not None}
        with registry.reading(corpus) as (tx, snapshot):
            population = background or snapshot.derived(
                Reference, lambda: Reference(dataset_of(tx, snapshot)[0])
            )
            copies_of(tx, snapshot)
            known = {}
            for column in {snapshot.authors.find(name) for name in suspects}:
                if column is not None:
                    rows = texts.listed(tx, snapshot.row.id, int(snapshot.authors.ids[column]))
                    known[column] = texts.bodies(tx, [row.id for row in rows])
        return cls(snapshot, population, known_texts(registry, snapshot), known)

    def answer(self, asked: VerificationCase, options: VerificationOptions) -> Json:
        """Return the answer to one case."""
        if asked.author is None:
            case = Case(asked.text, asked.known or [])
        else:
            column = self.snapshot.authors.require(asked.author)
            case = Case(asked.text, self.known[column], column)
        options = options.model_copy(update={"cues": options.cues or self.snapshot.settings.cues})
        revision = self.snapshot.row.revision
        if isinstance(self.population, Reference):
            return verify(self.population, self.stored, case, options, revision)
        suspect = None if case.column is None else self.snapshot.authors.names[case.column]
        return verify_against(self.population, self.stored, case, suspect, options, revision)
