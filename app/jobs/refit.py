"""Fitting the calibration, and a blend's weights, again after writes."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from app.corpora.datasets import read_dataset
from app.corpora.memory import AbandonedError, Work
from app.corpora.reconfiguring import may_keep_fit, save_model
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot, StoredModel
from app.store.database import new_stamp
from whowrote._native.progress import Progress
from whowrote._native.threads import yield_to_requests
from whowrote.errors import WhowroteError
from whowrote.model_selection.trainer import fit
from whowrote.notices import can_tune

log = logging.getLogger(__name__)

_LOOK_EVERY_SECONDS = 0.2
_RETRY_AFTER_SECONDS = 30.0
# `auto_tune` tunes again once this share of the texts has changed.
_MUCH = 0.25
# Writes put a refit off by at most so many times `settle_seconds`, or the time that the last one
# took if that is longer. So under steady writes a corpus keeps a fifth of its thread busy at most.
_PATIENCE = 4
# A write, and a question right after it, come before the corpus is first seen to be stale.
_ASKED_BEFORE_SECONDS = 5.0
# Corpora of more tokens than this, in all their views, have a thread apart from the small ones.
_LARGE_TOKENS = 3_000_000


def needs_tuning(snapshot: Snapshot) -> bool:
    """Return whether `auto_tune` asks for a tuning now."""
    row = snapshot.row
    return (
        snapshot.settings.auto_tune
        and row.changed_texts >= _MUCH * row.texts
        and can_tune(snapshot.model)
    )


def is_stale(snapshot: Snapshot) -> bool:
    """Return whether texts were written since the model was fitted."""
    if snapshot.stored_model is None:
        return snapshot.row.texts > 0
    return snapshot.stored_model.revision < snapshot.row.revision


def refit(registry: Registry, corpus: str, progress: Progress) -> StoredModel | None:
    """Fit and store the model if it is stale, and return it."""
    with registry.reading(corpus, is_use=False) as (_, base):
        if not is_stale(base):
            return base.stored_model
    dataset = read_dataset(registry, corpus, is_use=False)
    base = dataset.snapshot
    fitted = fit(base.settings, dataset, progress)
    with registry.writing(corpus) as write:
        now = write.snapshot
        # Otherwise the settings have changed, or another process has fitted a later revision.
        is_newer = now.stored_model is None or now.stored_model.revision < base.row.revision
        if is_newer and may_keep_fit(write.tx, base, now):
            stored_model = save_model(write.tx, now.row.id, base.row.revision, fitted)
            row = now.row._replace(learnt_version=new_stamp())
            write.snapshot = replace(now, row=row, stored_model=stored_model)
        return write.snapshot.stored_model


@dataclass
class _Wait:
    """A corpus that is waiting for a refit. The times are on the monotonic clock."""

    since: float
    revision: int
    written: float
    is_large: bool
    not_before: float = 0.0


class Refitter:
    """Refits the corpora that this process has in memory, which are those that somebody uses.

    A corpus is due once its writes have settled, or have put it off for long enough. Those that
    somebody has asked about meanwhile take turns with those that have waited longest.
    """

    def __init__(
        self,
        registry: Registry,
        settle_seconds: float,
        on_first_sight: Callable[[Snapshot], None],
        tune: Callable[[str], None],
    ) -> None:
        self._registry = registry
        self._on_first_sight = on_first_sight
        self._tune = tune
        self._settle_seconds = settle_seconds
        self._seen: set[str] = set()
        self._waits: dict[str, _Wait] = {}
        self._took: dict[str, float] = {}
        self._running: dict[str, Work] = {}
        self._choosing = threading.Lock()
        self._stopping = threading.Event()
        self._threads = [
            threading.Thread(target=self._run, args=(large,), name="refitter", daemon=True)
            for large in (False, True)
        ]

    @property
    def due(self) -> int:
        """How many loaded corpora are stale."""
        return sum(map(is_stale, self._registry.loaded()))

    def start(self) -> None:
        """Begin to watch the corpora."""
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        """Abandon the refits under way."""
        with self._choosing:
            self._stopping.set()
            for work in self._running.values():
                work.abandoned = True
        for thread in self._threads:
            if thread.is_alive():
                thread.join(timeout=5)

    def _run(self, large: bool) -> None:
        yield_to_requests()
        asked_first = True
        while not self._stopping.wait(_LOOK_EVERY_SECONDS):
            while name := self._take_next(large, asked_first):
                self._refit(name)
                asked_first = not asked_first
            if not large:
                self._greet()

    def _take_next(self, large: bool, asked_first: bool) -> str | None:
        with self._choosing:
            now = time.monotonic()
            self._note_writes(now)
            due = {
                name: wait
                for name, wait in self._waits.items()
                if wait.is_large == large
                and name not in self._running
                and self._due_at(name, wait) <= now
            }
            if not due or self._stopping.is_set():
                return None
            last_asked = self._registry.last_asked
            asked = [n for n in due if last_asked(n) > due[n].since - _ASKED_BEFORE_SECONDS]
            name = min((asked_first and asked) or due, key=lambda name: due[name].since)
            self._running[name] = Work(self._registry.memory)
            return name

    def _note_writes(self, now: float) -> None:
        waits = {}
        for snapshot in self._registry.loaded():
            if is_stale(snapshot) or needs_tuning(snapshot):
                name, revision = snapshot.row.name, snapshot.row.revision
                wait = waits[name] = self._waits.get(name) or _Wait(now, -1, now, False)
                if wait.revision != revision:
                    tokens = sum(index.frequencies.total for index in snapshot.indexes.values())
                    wait.revision, wait.written = revision, now
                    wait.is_large = tokens > _LARGE_TOKENS
        self._waits = waits

    def _due_at(self, name: str, wait: _Wait) -> float:
        patience = _PATIENCE * max(self._settle_seconds, self._took.get(name, 0))
        return max(wait.not_before, min(wait.written + self._settle_seconds, wait.since + patience))

    def _greet(self) -> None:
        for snapshot in self._registry.loaded():
            if snapshot.row.name not in self._seen:
                with suppress(WhowroteError):
                    self._on_first_sight(snapshot)
                    self._seen.add(snapshot.row.name)

    def _refit(self, name: str) -> None:
        work, started, pause = self._running[name], time.monotonic(), _LOOK_EVERY_SECONDS
        try:
            work.run(partial(refit, self._registry, name, lambda _: work.check()))
            if any(s.row.name == name and needs_tuning(s) for s in self._registry.loaded()):
                self._tune(name)
        except WhowroteError, AbandonedError:
            pause = max(pause, self._settle_seconds)
        except Exception:
            log.exception("fitting failed")
            pause = _RETRY_AFTER_SECONDS
        with self._choosing:
            now = time.monotonic()
            del self._running[name]
            self._took[name] = now - started
            if wait := self._waits.get(name):
                wait.since, wait.not_before = now, now + pause
