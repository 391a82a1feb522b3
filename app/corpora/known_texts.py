"""A stored corpus as the library's questions take it: to rank, to verify, or as a background."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from app.corpora.copies import copies_of
from app.corpora.datasets import StoredDataset
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.permissions import current_grant
from app.store import texts
from app.store.database import Transaction
from whowrote.attribution.corpus import Build, Corpus
from whowrote.attribution.known_texts import KnownTexts, Source
from whowrote.attribution.model import Model
from whowrote.comparison.background import MOST_STORED, Background, StoredBackground
from whowrote.comparison.copies import CopyIndex
from whowrote.model_selection.trainer import fit
from whowrote.names import key_of, quoted
from whowrote.schemas.verification import VerificationCase
from whowrote.verification.examiner import Examiner, Stored, columns_for
from whowrote.verification.reference import Reference

# Up to so many tokens in all its views, a question waits while an earlier release's fit is made
# again, which takes seconds. A larger corpus answers `calibration_pending` meanwhile.
_WORTH_WAITING = 30_000_000


def corpus_of(registry: Registry, name: str) -> Corpus:
    """Return the corpus with every write acknowledged so far."""
    snapshot = registry.current(name)
    if snapshot.ready(CopyIndex) is None or _must_wait(snapshot):
        with registry.reading(name) as (tx, snapshot):
            _make_ready(tx, snapshot)
    return _corpus(registry, snapshot)


def _make_ready(tx: Transaction, snapshot: Snapshot) -> None:
    copies_of(tx, snapshot)
    if _must_wait(snapshot):
        snapshot.derived(Model, lambda: _refitted(StoredDataset(tx, snapshot)))


def _corpus(registry: Registry, snapshot: Snapshot) -> Corpus:
    def derive(key: Hashable, build: Build) -> tuple[Any, Corpus]:
        latest = snapshot
        if snapshot.ready(key) is None:
            with registry.reading(snapshot.row.name) as (tx, latest):
                _make_ready(tx, latest)
                model = _corpus(registry, latest).model
                dataset = None if latest.ready(key) else StoredDataset(tx, latest)
            # The build may take long, and keeps no transaction open.
            latest.derived(key, lambda: dataset is not None and build(model, dataset))
        return latest.ready(key), _corpus(registry, latest)

    row, stored, refitted = snapshot.row, snapshot.stored_model, snapshot.ready(Model)
    return Corpus(
        refitted or snapshot.model,
        _known_texts(registry, snapshot),
        row.revision,
        row.revision if refitted else stored and stored.revision,
        row.tuned,
        derive,
    )


def _must_wait(snapshot: Snapshot) -> bool:
    stored = snapshot.stored_model
    if not (stored and stored.fitted.is_outdated):
        return False
    return sum(index.frequencies.total for index in snapshot.indexes.values()) <= _WORTH_WAITING


def _refitted(dataset: StoredDataset) -> Model:
    """It serves until the refitter has stored the same."""
    return replace(dataset.snapshot.model, fitted=fit(dataset.snapshot.settings, dataset))


def _known_texts(registry: Registry, snapshot: Snapshot) -> KnownTexts:
    """Return a snapshot's texts. Its `copies_of` has been called."""
    corpus_id, authors = snapshot.row.id, snapshot.authors

    def read(column: int) -> list[str]:
        with registry.database.reading() as tx:
            rows = texts.listed(tx, corpus_id, int(authors.ids[column]))
            return texts.bodies(tx, [row.id for row in rows])

    def sources(ids: Sequence[int]) -> dict[int, Source]:
        with registry.database.autocommit() as connection:
            rows = texts.with_ids(connection, corpus_id, ids)
        columns = authors.columns_of([row.author_id for row in rows]).tolist()
        titles = (f"{quoted(r.name)}, text {r.id}" if r.name else f"text {r.id}" for r in rows)
        return {
            row.id: Source(column, f"{title} by {quoted(authors.names[column])}")
            for row, title, column in zip(rows, titles, columns, strict=True)
        }

    return KnownTexts(read, lambda: snapshot.ready(CopyIndex), sources)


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
            Reference, lambda: Reference(StoredDataset(tx, snapshot), settings.masked_words)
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

    stored, is_full = _known_texts(registry, snapshot), current_grant().kind == "full"
    reading = settings.cues, settings.masked_words
    return Examiner(authors, population, stored, known, read, *reading, row.revision, is_full)


def stored_background(registry: Registry, corpus: str) -> StoredBackground:
    """Return a corpus as the background that a request names."""
    with registry.reading(corpus) as (tx, snapshot):

        def build() -> StoredBackground:
            dataset, row = StoredDataset(tx, snapshot), snapshot.row
            sample = np.arange(min(len(dataset), MOST_STORED))
            authors = [dataset.authors.names[column] for column in dataset.columns[sample]]
            return StoredBackground(dataset.read(sample), authors, row.name, row.revision)

        return snapshot.derived(Background, build)
