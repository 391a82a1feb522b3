"""A stored corpus as verification takes it."""

from collections.abc import Iterable, Sequence

from app.corpora.copies import copies_of
from app.corpora.datasets import dataset_of
from app.corpora.known_texts import known_texts
from app.corpora.registry import Registry
from app.permissions import current_grant
from app.store import texts
from whowrote.comparison.background import Background
from whowrote.names import key_of
from whowrote.schemas.verification import VerificationCase
from whowrote.verification import Reference
from whowrote.verification.examiner import Examiner, Stored, columns_for


def examiner_of(
    registry: Registry,
    corpus: str,
    cases: Iterable[VerificationCase],
    background: Background | None,
) -> Examiner:
    """Read the suspects' texts, and without a background prepare the revision's reference.

    No transaction is left open.
    """
    with registry.reading(corpus) as (tx, snapshot):
        settings = snapshot.settings
        population = background or snapshot.derived(
            Reference, lambda: Reference(dataset_of(tx, snapshot)[0], settings.masked_words)
        )
        copies_of(tx, snapshot)
        authors, row, known = snapshot.authors, snapshot.row, {}
        for column in columns_for(authors, cases):
            rows = texts.listed(tx, row.id, int(authors.ids[column]))
            bodies = texts.bodies(tx, [each.id for each in rows])
            works = (key_of(each.work) if each.work else each.id for each in rows)
            known[column] = dict(zip(map(str.strip, bodies), works, strict=True))

    def read(ids: Sequence[int]) -> list[Stored]:
        with registry.database.reading() as tx:
            rows = texts.with_ids(tx, row.id, ids)
            bodies = texts.bodies(tx, [each.id for each in rows])
        names = authors.names_of([each.author_id for each in rows])
        return list(map(Stored, names, [each.name for each in rows], bodies, strict=False))

    stored, is_full = known_texts(registry, snapshot), current_grant().kind == "full"
    reading = settings.cues, settings.masked_words
    return Examiner(authors, population, stored, known, read, *reading, row.revision, is_full)
