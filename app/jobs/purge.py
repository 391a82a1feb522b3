"""After a deletion: making all that is derived from a corpus's texts anew from those that are left.

Taking a text's counts away is not enough. A view numbers its tokens in the order of their first
use, so even the tokens that other texts share still spell the text out.
"""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from app.corpora import job_results
from app.corpora.datasets import StoredDataset, read_dataset
from app.corpora.reconfiguring import catch_up, prepare_anew, save_model, swap_views, switch
from app.corpora.snapshot import Snapshot
from app.corpora.staging import remove_unused_views
from app.jobs.tasks import Task
from app.store import corpora, jobs
from app.store.database import new_stamp
from whowrote.model_selection.trainer import fit
from whowrote.text.masking import mask
from whowrote.text.variants import levelled

# A fit that is not done this long after the purge began is left to the refitter, and the corpus
# goes without one meanwhile. That leaves time to clear the files within a minute of the deletion.
_FIT_SECONDS = 35.0


def purge(task: Task) -> None:
    """Replace the views, the fit, the words of style and the jobs' results, as far as need be."""
    while not _purged(task):
        pass


def _purged(task: Task) -> bool:
    """Try once, and return False if a change of settings came in between."""
    registry, database = task.registry, task.registry.database
    deadline = time.monotonic() + _FIT_SECONDS
    dataset = read_dataset(registry, task.job.corpus, is_use=False)
    base = dataset.snapshot
    deleted_at = base.row.deleted_at or _unrecorded_deletion(base)
    style = base.settings.to_json()["style"]
    with database.reading() as tx:
        words = job_results.style_words(tx, base.row).union(style["words"] if style else ())
    lost = _unused(words, dataset, task) if deleted_at else set()
    settings = base.settings
    if style and not lost.isdisjoint(style["words"]):
        settings = settings.patched({"style": style | {"words": set(style["words"]) - lost}})

    prepared = prepare_anew(database, dataset, settings, task.job.id, task.progress)

    def while_needed(done: float) -> None:
        task.progress(done)
        latest = next((one for one in registry.loaded() if one.row.id == base.row.id), base)
        is_refitted = settings == base.settings and not _was_fitted_before(latest, deleted_at)
        if is_refitted or time.monotonic() > deadline or not base.row.texts:
            raise TimeoutError

    with suppress(TimeoutError):
        while_needed(0)
        prepared.fitted = fit(settings, dataset, while_needed)
    del dataset
    catch_up(registry, prepared)

    with registry.writing(task.job.corpus) as write:
        tx, now = write.tx, write.snapshot
        if now.settings != base.settings or now.view.id != base.view.id:
            return False
        if settings == base.settings:
            swap_views(write, prepared)
            row = write.snapshot.row._replace(deleted_at=max(deleted_at, now.row.deleted_at))
            if _was_fitted_before(now, deleted_at):
                model = save_model(tx, row.id, base.row.revision, prepared.fitted)
                row = row._replace(learnt_version=new_stamp())
                write.snapshot = replace(write.snapshot, stored_model=model)
        else:
            prepared.settings = replace(now.settings, style=settings.style)
            switch(write, prepared, tuned=now.row.tuned)
            # Jobs under way have the lost words in their settings.
            row = write.snapshot.row._replace(deleted_at=write.snapshot.row.revision)
            jobs.restart_tunings(tx, row.id)
        write.snapshot = replace(write.snapshot, row=row)
    remove_unused_views(database, lambda: False)
    with database.writing() as tx:
        row = corpora.lock(tx, task.job.corpus)
        if deleted_at:
            job_results.redact(tx, row._replace(deleted_at=deleted_at), lost)
        task.succeed(tx, {})
    database.wants_vacuum = True
    return True


def _unrecorded_deletion(corpus: Snapshot) -> int:
    """Before format 0004 no deletion was recorded. Return the revision if one shows, or else 0."""
    indexes = [view.index for view in corpus.stored_views.values()]
    shows = corpus.row.last_author_id > len(corpus.authors) or any(
        index.vocabulary.size > np.count_nonzero(index.frequencies.table()) for index in indexes
    )
    return corpus.row.revision if shows else 0


def _unused(words: set[str], dataset: StoredDataset, task: Task) -> set[str]:
    """Return those of the words that no text has."""
    keep, unused = frozenset(words), set(map(levelled, words))
    for run in dataset.batches(np.arange(len(dataset))):
        if unused:
            task.progress(0)
            for masked in mask(dataset.read(run), keep):
                unused.difference_update(masked.replace("İ", "i").lower().split(" "))
    return {word for word in words if levelled(word) in unused}


def _was_fitted_before(corpus: Snapshot, revision: int) -> bool:
    return corpus.stored_model is not None and corpus.stored_model.revision < revision
