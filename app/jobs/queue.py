"""Asking for long work, following it and cancelling it."""

from dataclasses import replace
from datetime import UTC, datetime

import orjson

from app.corpora.browsing import Window, page
from app.corpora.reconfiguring import Preparation, is_outdated, stays_tuned, switch, views_to_build
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.jobs.refit import needs_tuning
from app.jobs.runner import Runner, decoded_error, encoded_error
from app.jobs.tasks import settings_changed
from app.permissions import may_use
from app.store import jobs
from app.store.database import Transaction
from app.store.jobs import JobRow
from whowrote.errors import NotFoundError, UnavailableError, problem
from whowrote.settings import Json


class Jobs:
    """The queue of jobs, which lies in the database and is shared by all processes."""

    def __init__(self, registry: Registry, runner: Runner, most_queued: int) -> None:
        self._registry = registry
        self._database = registry.database
        self._runner = runner
        self._most_queued = most_queued

    def submit(self, corpus: str, kind: str, request: Json) -> Json:
        """Queue a job, and return it."""
        with self._database.writing() as tx:
            row = self._registry.require(tx, corpus)
            if request.get("test_corpus") is not None:
                self._registry.require(tx, request["test_corpus"])
            job = self._create(tx, row.id, kind, request)
        self._runner.notify(job.id)
        return _describe(job)

    def change_settings(self, corpus: str, patch: Json) -> tuple[Json, bool]:
        """Return the new settings, or the job that will bring them; and whether it is a job."""
        with self._registry.writing(corpus, create=True) as write:
            now = write.snapshot
            settings = now.settings.patched(patch)
            slow = settings != now.settings and (
                settings.blend or settings.style or views_to_build(now, settings)
            )
            if not (slow and now.row.texts) and not _overtakes(write.tx, now, patch):
                if patch.keys() - {"cues", "auto_tune"}:
                    _fail_tunings(write.tx, now)
                if settings.to_json() != now.settings.to_json() or now.row.deleted:
                    switch(write, Preparation(now, settings), tuned=stays_tuned(now, settings))
                return settings.to_json(), False
            job = self._create(write.tx, now.row.id, "rebuild", patch)
        self._runner.notify(job.id)
        return _describe(job), True

    def rebuild_if_outdated(self, snapshot: Snapshot) -> None:
        """After an upgrade that tokenises texts differently, count them again."""
        if any(map(is_outdated, snapshot.stored_views.values())):
            with self._database.writing() as tx:
                if not _unfinished(tx, snapshot):
                    self._create(tx, snapshot.row.id, "rebuild", {})

    def tune_if_due(self, corpus: str) -> None:
        """Queue the tuning that `auto_tune` asks for. Of several processes, one does."""
        with self._registry.writing(corpus) as write:
            now = write.snapshot
            if not needs_tuning(now):
                return
            if not any(map(_applies_tuning, _unfinished(write.tx, now))):
                self._create(write.tx, now.row.id, "tuning", {"space": "all", "apply": True})
            write.snapshot = replace(now, row=now.row._replace(changed_texts=0))
        self._runner.notify()

    def get(self, job_id: int) -> Json:
        """Return a job, with its result if it has one."""
        with self._database.autocommit() as connection:
            job = jobs.find(connection, job_id) if 0 < job_id < 2**63 else None
        if job is None or not _is_visible(job):
            raise NotFoundError(
                "job_not_found", f"There is no job {job_id}. Old ones are not kept."
            )
        return _describe(job)

    def listed(self, corpus: str, window: Window) -> Json:
        """Return a page of a corpus's jobs, newest first."""
        with self._database.reading() as tx:
            rows, total = jobs.listed(tx, self._registry.require(tx, corpus).id, *window)
        return page([_describe(job) for job in rows], total)

    def cancel(self, job_id: int) -> Json:
        """Cancel a job, and return it. One that has ended stays as it is."""
        self.get(job_id)
        with self._database.writing() as tx:
            jobs.end(tx, job_id, jobs.CANCELLED)
        self._runner.notify()
        return self.get(job_id)

    def _create(self, tx: Transaction, corpus_id: int, kind: str, request: Json) -> JobRow:
        waiting = [job.corpus_id for job in jobs.unfinished(tx) if job.status == jobs.QUEUED]
        # However one corpus has filled the queue, each of the others may still add a job.
        is_first = corpus_id not in waiting and len(set(waiting)) < max(2, self._most_queued)
        if len(waiting) >= self._most_queued and not is_first:
            raise UnavailableError(
                "too_many_jobs",
                f"{len(waiting)} jobs are waiting, and the limit is {self._most_queued} "
                "(WHOWROTE_MAX_QUEUED_JOBS). Wait for one to end, or cancel one.",
            )
        return jobs.create(tx, corpus_id, kind, orjson.dumps(request))


def _unfinished(tx: Transaction, snapshot: Snapshot) -> list[JobRow]:
    return [job for job in jobs.unfinished(tx) if job.corpus_id == snapshot.row.id]


def _applies_tuning(job: JobRow) -> bool:
    return job.kind == "tuning" and orjson.loads(job.request)["apply"]


def _fail_tunings(tx: Transaction, snapshot: Snapshot) -> None:
    """A tuning that was asked for before a change of settings must not undo it."""
    for job in filter(_applies_tuning, _unfinished(tx, snapshot)):
        jobs.end(tx, job.id, jobs.FAILED, encoded_error(settings_changed()))


def _overtakes(tx: Transaction, snapshot: Snapshot, patch: Json) -> bool:
    """Whether an earlier change of the same settings is under way, and would undo this one."""
    return any(
        job.kind == "rebuild" and patch.keys() & orjson.loads(job.request).keys()
        for job in _unfinished(tx, snapshot)
    )


def _is_visible(job: JobRow) -> bool:
    """An evaluation's result names the texts of its test corpus too."""
    tested = orjson.loads(job.request).get("test_corpus") or job.corpus
    return job.kind != jobs.PURGE and may_use(job.corpus) and may_use(tested)


def _describe(job: JobRow) -> Json:
    return {
        "id": job.id,
        "kind": job.kind,
        "corpus": job.corpus,
        "status": job.status,
        "progress": job.progress,
        "created": datetime.fromtimestamp(job.created, UTC),
        "result": orjson.Fragment(job.result) if job.result else None,
        "error": problem(decoded_error(job.error)) if job.error else None,
    }
