"""Claiming jobs from the database and running them. Any number of processes may do so."""

import logging
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import orjson

from app.corpora.memory import AbandonedError, Work
from app.corpora.registry import Registry
from app.corpora.staging import remove_unused_views
from app.jobs.purge import purge
from app.jobs.tasks import TASKS, Task
from app.store import corpora, jobs
from app.store.database import new_stamp
from app.store.jobs import FAILED, PURGE, QUEUED, RUNNING, JobRow
from whowrote import errors
from whowrote._native.threads import yield_to_requests
from whowrote.errors import UnavailableError, WhowroteError
from whowrote.settings import Json

log = logging.getLogger(__name__)

# So many jobs run at once, and beside them one calibration, which is brief and is waited for.
# As many purges run beside those.
_AT_ONCE = 2
# A purge waits for further deletions, which it then covers too. One that failed waits longer.
_PURGE_AFTER_SECONDS, _PURGE_AGAIN_SECONDS = 5.0, 60.0
_MOST_ATTEMPTS = 3
_BEAT_SECONDS = 0.5
_KILLS_ITS_PROCESS = WhowroteError(
    "job_died",
    f"The job was started {_MOST_ATTEMPTS} times, and each time its process died or lost the "
    "database. It may need more memory than there is.",
)
_OUT_OF_MEMORY = UnavailableError(
    "out_of_memory",
    "Memory ran out during the job. Use a blend of fewer views, or set "
    "WHOWROTE_MEMORY_BUDGET_BYTES to what the machine can spare, so that tunings keep within it.",
)


class Runner:
    """Runs each corpus's jobs one at a time, in order, and lets the corpora take turns.

    Its purges have a line of their own, so that they and the user's jobs never wait for each other.
    With `only_own`, the jobs that other processes have submitted are left alone.
    """

    def __init__(self, registry: Registry, lease_seconds: float, *, only_own: bool) -> None:
        self._registry = registry
        self._database = registry.database
        self._lease_seconds = lease_seconds
        self._own: set[int] | None = set() if only_own else None
        self._runs: dict[int, Task] = {}
        self._last_turns: dict[int, float] = {}  # when a job of each corpus last ended here
        # When each heartbeat of another process was first seen: no two clocks are compared.
        self._heard: dict[tuple[int, int, int], float] = {}
        self._wake = threading.Event()
        self._stopping = False
        self._thread = threading.Thread(target=self._supervise, name="jobs", daemon=True)

    @property
    def running(self) -> int:
        """How many jobs this process is running."""
        return len(self._runs)

    def start(self) -> None:
        """Begin to look for jobs."""
        self._thread.start()

    def notify(self, job_id: int | None = None) -> None:
        """Look at the queue now, since a job was submitted here or one was cancelled."""
        if self._own is not None and job_id is not None:
            self._own.add(job_id)
        self._wake.set()

    def run_purges(self, on_start: Callable[[], None]) -> None:
        """Run the purges that are waiting, here and now, in place of the background."""
        with self._database.autocommit() as connection:
            unfinished = jobs.unfinished(connection, purges=True)
        for job in unfinished:
            if job.kind == PURGE and job.created <= time.time() and self._is_unattended(job):
                on_start()
                self._take(job)
                if (run := self._runs.get(job.id)) and run.thread:
                    run.thread.join()

    def _is_unattended(self, job: JobRow) -> bool:
        if job.status == RUNNING:
            time.sleep(3 * _BEAT_SECONDS)
        with self._database.autocommit() as connection:
            return jobs.find(connection, job.id) == job

    def stop(self) -> None:
        """Hand the unfinished jobs back, for another process or the next start."""
        self._stopping = True
        self._wake.set()
        if self._thread.is_alive():
            self._thread.join(timeout=5)
        for run in list(self._runs.values()):
            run.work.abandoned = True
            self._record(run.job, status=QUEUED, progress=0.0)
        for run in list(self._runs.values()):
            if run.thread is not None:
                run.thread.join(timeout=5)

    def _supervise(self) -> None:
        while not self._stopping:
            self._wake.clear()
            try:
                self._beat()
                self._claim()
            except WhowroteError:
                self._heard.clear()  # nobody else could beat either
            except Exception:
                log.exception("looking for jobs failed")
            self._wake.wait(_BEAT_SECONDS)

    def _beat(self) -> None:
        for run in list(self._runs.values()):
            with self._database.writing() as tx:
                run.work.abandoned |= not jobs.beat(tx, run.job, run.done)

    def _claim(self) -> None:
        with self._database.autocommit() as connection:
            unfinished = jobs.unfinished(connection, purges=self._own is None)
        now = time.monotonic()
        beats = [(job.id, job.attempt, job.heartbeat) for job in unfinished]
        self._heard = {beat: self._heard.get(beat, now) for beat in beats}
        next_in_line = {(job.corpus_id, job.kind == PURGE): job for job in reversed(unfinished)}
        for job in sorted(next_in_line.values(), key=self._turn_of):
            if job.kind == PURGE and time.time() < job.created + _PURGE_AFTER_SECONDS:
                continue
            silent = now - self._heard[job.id, job.attempt, job.heartbeat] > self._lease_seconds
            # Even with `only_own`, a job in the way of one's own is run if nobody else does.
            mine = self._own is None or job.id in self._own
            awaited = mine or any(
                j.id in (self._own or ()) and j.corpus_id == job.corpus_id for j in unfinished
            )
            free = self._has_room_for(job) and job.id not in self._runs and not self._stopping
            if free and ((mine and job.status == QUEUED) or (awaited and silent)):
                self._take(job)

    def _turn_of(self, job: JobRow) -> tuple[float, int]:
        return self._last_turns.get(job.corpus_id, -math.inf), job.id

    def _has_room_for(self, job: JobRow) -> bool:
        kinds = [job.kind, *(run.job.kind for run in list(self._runs.values()))]
        kinds = [kind for kind in kinds if (kind == PURGE) == (job.kind == PURGE)]
        return len(kinds) <= _AT_ONCE + ("calibration" in kinds)

    def _take(self, job: JobRow) -> None:
        if job.status == RUNNING and job.attempt >= _MOST_ATTEMPTS:
            self._fail(job, _KILLS_ITS_PROCESS)
            return
        asked = time.monotonic()
        with self._database.writing() as tx:
            if job.status == RUNNING and time.monotonic() - asked > _BEAT_SECONDS:
                # SQLite has one writer, and a long write holds up the owner's heartbeat too.
                self._heard = dict.fromkeys(self._heard, time.monotonic())
                return
            corpus = corpora.find(tx, job.corpus)
            begun: Json = {"status": RUNNING, "attempt": job.attempt + 1, "stamp": new_stamp()}
            begun["revision"] = corpus.revision if corpus else 0
            if not jobs.change(tx, job, progress=0.0, **begun):
                return
        job, work = job._replace(**begun), Work(self._registry.memory)
        if job.kind == PURGE:
            work = Work(self._registry.memory, _PURGE_AFTER_SECONDS, is_owed=True)
        run = self._runs[job.id] = Task(self._registry, job, work, self._own is not None)
        run.thread = threading.Thread(target=self._work, args=(run,), name="job", daemon=True)
        run.thread.start()

    def _work(self, run: Task) -> None:
        yield_to_requests()
        job = run.job
        try:
            run.work.run(lambda: {**TASKS, PURGE: purge}[job.kind](run))
        except AbandonedError, UnavailableError:
            pass  # if it still stands as running, its lease runs out and it starts again
        except WhowroteError as error:
            self._fail(job, error)
        except MemoryError:
            self._fail(job, _OUT_OF_MEMORY)
        except Exception as error:
            log.exception("a job failed", extra={"fields": {"job": job.id}})
            detail = f"The job failed with {type(error).__name__}. The service's log says where."
            self._fail(job, WhowroteError("internal_error", detail))
        finally:
            self._last_turns[job.corpus_id] = time.monotonic()
            del self._runs[job.id]
            self._wake.set()
        with suppress(WhowroteError):  # the upkeep will try again
            remove_unused_views(self._database, lambda: self._stopping)

    def _fail(self, job: JobRow, error: WhowroteError) -> None:
        if job.kind != PURGE:
            self._record(job, status=FAILED, error=encoded_error(error))
            return
        log.error("a purge failed, and will be tried again", extra={"fields": {"code": error.code}})
        self._record(job, status=QUEUED, attempt=0, created=time.time() + _PURGE_AGAIN_SECONDS)

    def _record(self, job: JobRow, **fields: object) -> None:
        try:
            with self._database.writing() as tx:
                jobs.change(tx, job, **fields)
        except WhowroteError as error:
            log.warning("a job's end was not recorded", extra={"fields": {"code": error.code}})


def encoded_error(error: WhowroteError) -> bytes:
    """Return an error as a job's row holds it."""
    return orjson.dumps({"kind": type(error).__name__, "code": error.code, "detail": error.detail})


def decoded_error(stored: bytes) -> WhowroteError:
    """Return the error that a job's row holds."""
    fields = orjson.loads(stored)
    kind: type[WhowroteError] = getattr(errors, fields["kind"], WhowroteError)
    return kind(fields["code"], fields["detail"])
