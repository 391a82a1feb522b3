"""The rows of jobs. `stamp` fences off a process that has lost its job to another."""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, delete, func, insert, null, select, update

from app.store.database import Transaction, new_stamp
from app.store.tables import corpora, jobs

QUEUED, RUNNING = "queued", "running"
SUCCEEDED, FAILED, CANCELLED = "succeeded", "failed", "cancelled"
OPEN = jobs.c.status.in_((QUEUED, RUNNING))
_KEPT_PER_CORPUS = 100
# The service's own kind of job, which follows a deletion. No route shows it, and it never fails.
PURGE = "purge"


class JobRow(NamedTuple):
    """A job's row, with its corpus's name."""

    id: int
    corpus_id: int
    kind: str
    status: str
    progress: float
    created: float
    attempt: int
    heartbeat: int
    request: bytes
    error: bytes | None
    stamp: int
    revision: int
    corpus: str
    result: bytes | None


def _select(result: Any) -> Any:
    fields = [jobs.c[field] for field in JobRow._fields[:-2]]
    return select(*fields, corpora.c.name, result).join(corpora, corpora.c.id == jobs.c.corpus_id)


_WITHOUT_RESULTS = _select(null())
_UNFINISHED = _WITHOUT_RESULTS.where(OPEN).order_by(jobs.c.id)


def create(tx: Transaction, corpus_id: int, kind: str, request: bytes) -> JobRow:
    """Queue a job, and forget the corpus's oldest ended ones."""
    ended = (jobs.c.corpus_id == corpus_id, ~OPEN)
    newest = select(jobs.c.id).where(*ended).order_by(jobs.c.id.desc()).limit(_KEPT_PER_CORPUS)
    tx.execute(delete(jobs).where(*ended, jobs.c.id.not_in(newest)))
    statement = insert(jobs).values(corpus_id=corpus_id, kind=kind, request=request, status=QUEUED)
    statement = statement.values(
        progress=0.0, created=time.time(), attempt=0, heartbeat=0, stamp=new_stamp()
    )
    job_id = tx.execute(statement.returning(jobs.c.id)).scalar_one()
    return JobRow(*tx.execute(_WITHOUT_RESULTS.where(jobs.c.id == job_id)).one())


def queue_purge(tx: Transaction, corpus_id: int) -> None:
    """Queue a purge, unless one is waiting, which then cannot begin before `tx` ends."""
    waiting = (jobs.c.corpus_id == corpus_id, jobs.c.kind == PURGE, jobs.c.status == QUEUED)
    if tx.scalar(select(jobs.c.id).where(*waiting).with_for_update()) is None:
        create(tx, corpus_id, PURGE, b"{}")


def find(connection: Connection, job_id: int) -> JobRow | None:
    """Return a job with its result."""
    row = connection.execute(_select(jobs.c.result).where(jobs.c.id == job_id)).first()
    return JobRow(*row) if row else None


def listed(tx: Transaction, corpus_id: int, limit: int, offset: int) -> tuple[list[JobRow], int]:
    """Return a page of a corpus's jobs without their results, newest first, and their number."""
    mine = (jobs.c.corpus_id == corpus_id) & (jobs.c.kind != PURGE)
    page = _WITHOUT_RESULTS.where(mine).order_by(jobs.c.id.desc()).limit(limit).offset(offset)
    total = tx.execute(select(func.count()).where(mine)).scalar_one()
    return [JobRow(*row) for row in tx.execute(page)], total


def unfinished(connection: Connection, *, purges: bool = False) -> list[JobRow]:
    """Return the queued and running jobs of all corpora, oldest first."""
    found = (JobRow(*row) for row in connection.execute(_UNFINISHED))
    return [job for job in found if purges or job.kind != PURGE]


def ended_on(tx: Transaction, corpus_id: int, corpus: str) -> Iterator[JobRow]:
    """Yield a corpus's ended jobs with their results, and others' that were tested on it."""
    mine = jobs.c.corpus_id == corpus_id
    listed = select(jobs.c.id, mine, jobs.c.request).where(
        ~OPEN, mine | (jobs.c.kind == "evaluation")
    )
    for job_id, is_mine, request in tx.execute(listed).all():
        is_wanted = is_mine or orjson.loads(request).get("test_corpus") == corpus
        if is_wanted and (job := find(tx, job_id)):
            yield job


def change(tx: Transaction, job: JobRow, **fields: Any) -> bool:
    """Update a job, unless its status or its attempt has moved on from `job`'s."""
    same = (jobs.c.id == job.id, jobs.c.status == job.status, jobs.c.stamp == job.stamp)
    return tx.execute(update(jobs).where(*same).values(fields)).rowcount == 1


def beat(tx: Transaction, job: JobRow, progress: float) -> bool:
    """Show that a job is alive, and return whether it is still this attempt's."""
    return change(tx, job, progress=progress, heartbeat=jobs.c.heartbeat + 1)


def end(tx: Transaction, job_id: int, status: str, error: bytes | None = None) -> None:
    """Cancel or fail a job, whichever process runs it, unless it has ended."""
    tx.execute(update(jobs).where(jobs.c.id == job_id, OPEN).values(status=status, error=error))


def restart_tunings(tx: Transaction, corpus_id: int) -> None:
    """Have a corpus's running tunings begin again."""
    running = (jobs.c.corpus_id == corpus_id, jobs.c.kind == "tuning", jobs.c.status == RUNNING)
    tx.execute(update(jobs).where(*running).values(status=QUEUED, attempt=0, progress=0.0))


def remove(tx: Transaction, job_id: int) -> None:
    """Remove a job."""
    tx.execute(delete(jobs).where(jobs.c.id == job_id))


def remove_all(tx: Transaction, corpus_id: int) -> None:
    """Remove a corpus's jobs."""
    tx.execute(delete(jobs).where(jobs.c.corpus_id == corpus_id))
