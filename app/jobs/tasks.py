"""What each kind of job does."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from threading import Thread

import orjson

from app.corpora.catalogue import entries_of
from app.corpora.datasets import StoredDataset, read_dataset
from app.corpora.memory import AbandonedError, Work
from app.corpora.reconfiguring import Preparation, catch_up, prepare, stays_tuned, switch
from app.corpora.registry import Registry, Write
from app.corpora.snapshot import Snapshot
from app.jobs.refit import is_stale, needs_tuning, refit
from app.store import corpora, jobs
from app.store.database import Transaction
from app.store.jobs import JobRow
from whowrote._native.progress import Progress, part_of
from whowrote.errors import ConflictError
from whowrote.exploration.checking import check
from whowrote.model_selection.evaluation import Labelled
from whowrote.model_selection.trainer import fit
from whowrote.model_selection.tuning import tune
from whowrote.schemas.jobs import Space
from whowrote.settings import Json, Settings


@dataclass
class Task:
    """One attempt at a job, with all that it works with."""

    registry: Registry
    job: JobRow
    work: Work
    is_embedded: bool  # in a command's own process, where no refitter runs
    thread: Thread | None = None
    done: float = 0.0

    @cached_property
    def request(self) -> Json:
        """What was asked for."""
        request: Json = orjson.loads(self.job.request)
        return request

    def progress(self, done: float) -> None:
        """Note how far the job has come, or raise if it was abandoned."""
        self.work.check()
        self.done = max(self.done, min(float(done), 0.99))

    def succeed(self, tx: Transaction, result: Json) -> None:
        """Record the result in a transaction, or raise if the job was cancelled or taken over."""
        encoded = orjson.dumps(result, option=orjson.OPT_SERIALIZE_NUMPY)
        corpus = corpora.lock(tx, self.job.corpus)
        if not jobs.change(tx, self.job, status=jobs.SUCCEEDED, progress=1.0, result=encoded):
            raise AbandonedError
        if self.job.kind == jobs.PURGE:
            jobs.remove(tx, self.job.id)
        elif corpus.deleted_at > self.job.revision and self.job.kind != "calibration":
            jobs.queue_purge(tx, corpus.id)  # the job has read texts that were deleted since

    def finish(self, result: Json) -> None:
        """Record the result of a job that changes nothing else."""
        with self.registry.database.writing() as tx:
            self.succeed(tx, result)

    def prepare(self, dataset: StoredDataset, settings: Settings, step: Progress) -> Preparation:
        """Build and stage the views that the settings lack."""
        return prepare(self.registry.database, dataset, settings, self.job.id, step)


def rebuild(task: Task) -> None:
    """Change the settings, where that means counting the texts or fitting a blend."""
    while True:
        dataset = read_dataset(task.registry, task.job.corpus)
        before = dataset.snapshot.settings
        settings = before.patched(task.request)
        blended = bool(settings.blend or settings.style)
        share = 0.4 if blended else 0.95
        prepared = task.prepare(dataset, settings, part_of(task.progress, 0, share))
        if blended:
            prepared.fitted = fit(settings, dataset, part_of(task.progress, share, 0.95))
        del dataset
        catch_up(task.registry, prepared)
        with task.registry.writing(task.job.corpus) as write:
            # Another change may have come in meanwhile. Keep it, and the work too if that holds.
            now = write.snapshot.settings
            prepared.settings = now.patched(task.request)
            if now != before and (blended or now.views != before.views):
                continue
            switch(write, prepared, tuned=stays_tuned(write.snapshot, prepared.settings))
            task.succeed(write.tx, {"settings": prepared.settings.to_json()})
            return


def tuning(task: Task) -> None:
    """Tune the corpus. A change of settings meanwhile fails the job, so none is undone here."""
    if task.request["apply"]:
        with _tuned(task, task.request["space"]) as (write, result):
            task.succeed(write.tx, result)
        return
    dataset = read_dataset(task.registry, task.job.corpus)
    found = tune(dataset, task.request["space"], task.progress, dataset.snapshot.settings)
    task.finish(found.to_json(apply=False) | {"revision": dataset.snapshot.row.revision})


@contextmanager
def _tuned(task: Task, space: Space) -> Iterator[tuple[Write, Json]]:
    """Tune, and give the write that applies the outcome before it is committed."""
    prepared, result = _prepare_tuning(task, space)
    catch_up(task.registry, prepared)
    with task.registry.writing(task.job.corpus) as write:
        now, base = write.snapshot, prepared.base
        if now.settings != base.settings:
            raise settings_changed()
        prepared.settings = replace(
            prepared.settings, cues=now.settings.cues, auto_tune=now.settings.auto_tune
        )
        switch(write, prepared, tuned=True)
        since = max(0, now.row.changed_texts - base.row.changed_texts)
        write.snapshot = replace(
            write.snapshot, row=write.snapshot.row._replace(changed_texts=since)
        )
        # Applying the settings makes a revision, which the figures are of unless texts changed.
        measured = write.snapshot if now.row.revision == base.row.revision else base
        yield write, result | {"revision": measured.row.revision}


def _prepare_tuning(task: Task, space: Space) -> tuple[Preparation, Json]:
    dataset = read_dataset(task.registry, task.job.corpus)
    found = tune(dataset, space, part_of(task.progress, 0, 0.6), dataset.snapshot.settings)
    dataset.keep_only(found.to_apply.views)
    prepared = task.prepare(dataset, found.to_apply, part_of(task.progress, 0.6, 0.8))
    prepared.fitted = found.fit(part_of(task.progress, 0.8, 0.98))
    return prepared, found.to_json(apply=True)


def settings_changed() -> ConflictError:
    """Return the error of a tuning that a change of settings has overtaken."""
    return ConflictError(
        "settings_changed", "The settings were changed during the tuning, and stay so. Tune again."
    )


def _labelled(registry: Registry, corpus: str) -> tuple[Labelled, Snapshot]:
    dataset = read_dataset(registry, corpus)
    return Labelled(dataset, entries_of(dataset.snapshot, dataset.rows)), dataset.snapshot


def evaluation(task: Task) -> None:
    """Evaluate the corpus on its own texts, or on another's."""
    known, snapshot = _labelled(task.registry, task.job.corpus)
    tested, row = task.request["test_corpus"], snapshot.row
    test = None if tested is None else _labelled(task.registry, tested)[0]
    model = replace(snapshot.model, fitted=None) if is_stale(snapshot) else snapshot.model
    result = check(known, model, task.request, task.progress, tuned=row.tuned, test=test)
    task.finish(result | {"revision": row.revision})


def calibration(task: Task) -> None:
    """Fit the probabilities now. In a command, first do the tuning that `auto_tune` asks for."""
    if task.is_embedded and needs_tuning(task.registry.current(task.job.corpus)):
        # If the texts allow no tuning, they may still allow probabilities.
        with suppress(ConflictError), _tuned(task, "all"):
            pass
    stored, rests_on = refit(task.registry, task.job.corpus, task.progress), None
    if stored and stored.fitted.calibration:
        rests_on = {"revision": stored.revision, "texts": stored.fitted.texts}
    task.finish({"calibration": rests_on})


TASKS: dict[str, Callable[[Task], None]] = {
    "rebuild": rebuild,
    "tuning": tuning,
    "evaluation": evaluation,
    "calibration": calibration,
}
