"""Changing a corpus's settings. The slow part needs no lock, so the old ones serve meanwhile."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import orjson

from app.corpora.datasets import StoredDataset
from app.corpora.index_writer import IndexWriter, count_stored
from app.corpora.memory import AbandonedError
from app.corpora.registry import Registry, Write
from app.corpora.snapshot import Snapshot, StoredModel, View
from app.corpora.staging import Staging, settle_lengths, stage, stage_lengths
from app.store import corpora, jobs, texts, views
from app.store.corpora import CorpusRow
from app.store.database import Database, Transaction, new_stamp
from whowrote._native.progress import Progress, part_of, step_of
from whowrote.attribution.fitted import Fitted
from whowrote.authors import Authors
from whowrote.index.postings import ABSENT
from whowrote.settings import Settings, TokenSpec
from whowrote.text.tokenisers import TOKENISER_VERSION

# Under steady writes there is always more to catch up with. The rest is done under the lock.
_MOST_ROUNDS = 5


def is_outdated(view: View) -> bool:
    """Return whether an older tokeniser made it. A newer one's stays, or replicas take turns."""

    def numbers(version: str) -> list[int]:
        return [int(part) for part in version.replace("/unicode-", ".").split(".")]

    return numbers(view.tokeniser) < numbers(TOKENISER_VERSION)


def views_to_build(snapshot: Snapshot, settings: Settings) -> list[TokenSpec]:
    """Return the views that new settings lack. A new main view is one, for its texts' `tokens`."""
    have = {tokens for tokens, view in snapshot.stored_views.items() if not is_outdated(view)}
    if settings.tokens != snapshot.settings.tokens:
        have.discard(settings.tokens)
    return [tokens for tokens in settings.views if tokens not in have]


def stays_tuned(snapshot: Snapshot, settings: Settings) -> bool:
    """Return whether a corpus is tuned, and new settings change only what a tuning leaves open."""
    return snapshot.row.tuned and settings.with_choices_of(snapshot.settings) == snapshot.settings


@dataclass
class Preparation:
    """New settings, with their staged views and what was fitted to the snapshot `base`."""

    base: Snapshot
    settings: Settings
    staged: dict[TokenSpec, View] = field(default_factory=dict)
    fitted: Fitted | None = None
    staging: Staging | None = None
    has_lengths: bool = False  # whether the texts' numbers of tokens are staged too

    def __post_init__(self) -> None:
        # The revision that the staged views have caught up with, and its authors.
        self.reached: tuple[CorpusRow, Authors] = self.base.row, self.base.authors

    def is_behind(self, tx: Transaction, now: Snapshot) -> bool:
        """Return whether the staged views lack writes. Give up if they hold one that was lost."""
        if not corpora.has_been(tx, self.reached[0]):
            raise AbandonedError
        return bool(self.staged) and now.row.revision != self.reached[0].revision


def prepare(
    database: Database, dataset: StoredDataset, settings: Settings, job_id: int, progress: Progress
) -> Preparation:
    """Build the views that the settings lack, unless the dataset has, and stage them."""
    staging = Staging(database, dataset.snapshot.row, job_id, TOKENISER_VERSION)
    prepared = Preparation(dataset.snapshot, settings, staging=staging, has_lengths=True)
    _stage_all(prepared, dataset, views_to_build(dataset.snapshot, settings), progress)
    return prepared


def prepare_anew(
    database: Database, dataset: StoredDataset, settings: Settings, job_id: int, progress: Progress
) -> Preparation:
    """Build and stage all the views of settings whose `tokens` are the corpus's own."""
    base = dataset.snapshot
    # An older tokeniser's name stays, so that the rebuild which an upgrade needs still follows.
    older = (view.tokeniser for view in base.stored_views.values() if is_outdated(view))
    staging = Staging(database, base.row, job_id, next(older, TOKENISER_VERSION))
    prepared = Preparation(base, settings, staging=staging)
    if base.view.id is not None:
        settle_lengths(staging, dataset, base.view.id)
    _stage_all(prepared, dataset, settings.views, progress)
    return prepared


def _stage_all(
    prepared: Preparation, dataset: StoredDataset, wanted: Sequence[TokenSpec], progress: Progress
) -> None:
    assert prepared.staging
    dataset.reserve_memory(wanted)
    for number, tokens in enumerate(wanted):
        step = step_of(progress, number, len(wanted))
        index, notes = dataset.storable_index(tokens, part_of(step, 0, 0.7))
        view = stage(prepared.staging, dataset, index, notes, part_of(step, 0.7, 1))
        prepared.staged[tokens] = view
        if prepared.has_lengths and tokens == prepared.settings.tokens:
            stage_lengths(prepared.staging, dataset, view.stored_id, notes)


def catch_up(registry: Registry, prepared: Preparation) -> None:
    """Bring the staged views nearly up to date, so that `switch` has little left to do."""
    for _ in range(_MOST_ROUNDS):
        with registry.reading(prepared.base.row.name) as (tx, now):
            if not (prepared.staging and prepared.is_behind(tx, now)):
                return
            writers, lengths = _recount(tx, prepared, now)
        for writer in writers:
            with prepared.staging.writing() as tx:
                _save(tx, prepared, writer, lengths, now.row.revision)
        prepared.reached = now.row, now.authors


def swap_views(write: Write, prepared: Preparation) -> None:
    """Put the staged views in the place of all the others. No count changes, nor the revision."""
    now = write.snapshot
    _adopt(write, prepared, now.row.revision)
    for view in now.stored_views.values():
        views.retire(write.tx, view.stored_id)
    row = now.row._replace(views_version=new_stamp())
    write.snapshot = replace(now, row=row, stored_views=prepared.staged)


def _adopt(write: Write, prepared: Preparation, revision: int) -> None:
    if prepared.staging:
        prepared.staging.check(write.tx)
        if prepared.is_behind(write.tx, write.snapshot):
            writers, lengths = _recount(write.tx, prepared, write.snapshot)
            for writer in writers:
                _save(write.tx, prepared, writer, lengths, revision)
    for view in prepared.staged.values():
        views.adopt(write.tx, view.stored_id)


def switch(write: Write, prepared: Preparation, *, tuned: bool) -> None:
    """Adopt the staged views, with the writes that they lack, and store the settings."""
    tx, now, row, settings = write.tx, write.snapshot, write.next_row, prepared.settings
    _adopt(write, prepared, row.revision)
    kept = {}
    for tokens, view in now.stored_views.items():
        if tokens in settings.views and tokens not in prepared.staged:
            kept[tokens] = view
        elif view.id is not None:
            (views.retire if prepared.staged else views.remove)(tx, view.id)

    stored_model = now.stored_model
    is_due = settings.auto_tune and not (tuned or now.settings.auto_tune)
    if prepared.fitted is not None or settings != now.settings or prepared.staged:
        # What was written while this was fitted is fitted again in the background.
        unchanged = prepared.base.row.revision == now.row.revision
        stored_model = save_model(
            tx, row.id, row.revision if unchanged else prepared.base.row.revision, prepared.fitted
        )
        row = row._replace(learnt_version=new_stamp())
    elif stored_model and stored_model.revision == now.row.revision and not is_due:
        # With a tuning due it stays stale, which is what has the command ask for one.
        corpora.redate_model(tx, row.id, row.revision)
        stored_model = stored_model._replace(revision=row.revision)
        row = row._replace(learnt_version=new_stamp())
    if is_due:
        row = row._replace(changed_texts=max(row.changed_texts, row.texts))
    row = row._replace(settings=orjson.dumps(settings.to_json()), tuned=tuned)
    write.snapshot = Snapshot(row, settings, now.authors, kept | prepared.staged, stored_model)


def mark_tuned(registry: Registry, corpus: str, tuned: bool) -> CorpusRow:
    """Say whether the settings come from a tuning of the texts as they are now."""
    with registry.writing(corpus) as write:
        now = write.snapshot
        if tuned != now.row.tuned:
            switch(write, Preparation(now, now.settings), tuned=tuned)
            if tuned:
                row = write.snapshot.row._replace(changed_texts=0)
                write.snapshot = replace(write.snapshot, row=row)
        return write.snapshot.row


def may_keep_fit(tx: Transaction, base: Snapshot, now: Snapshot) -> bool:
    """Return whether what was fitted to an earlier snapshot may still be stored.

    If it holds a text that was deleted since, it may only while a purge is still to look at it.
    """
    tokenisers = [{view.tokeniser for view in one.views.values()} for one in (base, now)]
    purged = (job.corpus_id for job in jobs.unfinished(tx, purges=True) if job.kind == jobs.PURGE)
    return (
        (base.settings, tokenisers[0]) == (now.settings, tokenisers[1])
        and corpora.has_been(tx, base.row)
        and (now.row.deleted_at <= base.row.revision or now.row.id in purged)
    )


def save_model(
    tx: Transaction, corpus_id: int, revision: int, fitted: Fitted | None
) -> StoredModel | None:
    """Store what was fitted at a revision, or with None remove it, and return it as stored."""
    model = None if fitted is None else fitted.to_bytes()
    corpora.save_model(tx, corpus_id, None if model is None else (revision, model))
    return None if model is None else StoredModel.from_bytes(revision, model)


def _recount(
    tx: Transaction, prepared: Preparation, now: Snapshot
) -> tuple[list[IndexWriter], dict[int, int]]:
    """Count again the authors who have changed. The lengths are in the first staged view."""
    (reached, before), after = prepared.reached, now.authors
    changed = [author.id for author in corpora.authors_since(tx, now.row.id, reached.revision)]
    removed = before.ids[after.columns_of(before.ids) == ABSENT].tolist()
    writers = [IndexWriter(view) for view in prepared.staged.values()]
    for writer in writers:
        writer.discard(tx, [*changed, *removed])
    lengths = count_stored(tx, writers, texts.of_authors(tx, now.row.id, changed))
    for writer in writers:
        writer.build(tx, before, after, changed)
    return writers, lengths


def _save(
    tx: Transaction,
    prepared: Preparation,
    writer: IndexWriter,
    lengths: dict[int, int],
    revision: int,
) -> None:
    tokens = writer.index.tokens
    view = prepared.staged[tokens] = writer.save(tx, prepared.base.row.id, revision)
    if prepared.has_lengths and tokens == prepared.settings.tokens:
        texts.set_recounts(tx, view.stored_id, lengths)
