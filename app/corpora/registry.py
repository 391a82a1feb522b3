"""The corpora that are in memory, kept in step with the database by their rows."""

import math
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from weakref import WeakValueDictionary

from app.corpora.index_files import IndexFiles
from app.corpora.loading import caught_up
from app.corpora.memory import MemoryBudget, Work
from app.corpora.snapshot import Snapshot
from app.permissions import check_corpus
from app.store import corpora
from app.store.corpora import CorpusRow
from app.store.database import Database, Transaction, new_stamp
from whowrote._native.supervision import NO_SUPERVISOR, supervised_by, supervisor
from whowrote.errors import NotFoundError, WhowroteError
from whowrote.names import quoted

DEFAULT_CORPUS = "default"


@dataclass(slots=True)
class Write:
    """The only write to a corpus just now. Replace `snapshot` with the outcome."""

    tx: Transaction
    snapshot: Snapshot

    @property
    def next_row(self) -> CorpusRow:
        """The corpus's row at its next revision."""
        row = self.snapshot.row
        return row._replace(revision=row.revision + 1, stamp=new_stamp(), deleted=False)


class Registry:
    """Hands out snapshots of corpora, loading them on demand and unloading them for room."""

    def __init__(self, database: Database, memory_budget: int, *, is_strict: bool = False) -> None:
        self.database = database
        self.index_files = IndexFiles(database.engine.url)
        self.loads = 0
        self.memory = MemoryBudget(memory_budget, self._unload, is_strict=is_strict)
        self._snapshots: dict[str, Snapshot] = {}
        self._last_used: dict[str, float] = {}
        self._last_asked: dict[str, float] = {}
        self._guard = threading.Lock()
        # Held from a read's first query to its catching up, and from a commit to its publishing.
        # So what is in memory is never ahead of a transaction, and no work is done twice.
        self._turns: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()

    def last_asked(self, name: str) -> float:
        """Return when `current` last gave out a corpus, on the monotonic clock."""
        return self._last_asked.get(name, -math.inf)

    def loaded(self) -> list[Snapshot]:
        """Return the snapshots that are in memory, which may be behind the database."""
        with self._guard:
            return list(self._snapshots.values())

    def current(self, name: str) -> Snapshot:
        """Return a corpus with every write acknowledged so far. It usually costs one query."""
        check_corpus(name)
        known = self._snapshots.get(name)
        if known is not None:
            with self.database.autocommit() as connection:
                row = corpora.find(connection, name)
            if row and row._replace(views_version=known.row.views_version) == known.row:
                # Views that were only made anew give the same answers, so none waits for them.
                if row != known.row and not self._turn(name).locked():
                    self.load_meanwhile(name)
                self._last_used[name] = self._last_asked[name] = time.monotonic()
                return _in_use(known)
        with self.reading(name) as (_, snapshot):
            self._last_asked[name] = time.monotonic()
            return snapshot

    def load_meanwhile(self, name: str) -> None:
        """Begin to load a corpus, or to catch up with it, on another thread."""

        def load() -> None:
            # A request will meet the same error, and report it.
            with suppress(WhowroteError), self.reading(name):
                pass

        threading.Thread(target=load, name="load", daemon=True).start()

    @contextmanager
    def reading(self, name: str, *, is_use: bool = True) -> Iterator[tuple[Transaction, Snapshot]]:
        """Open a transaction, and give the corpus just as it sees it."""
        with self.database.reading() as tx:
            with self._turn(name):
                snapshot = self._in_step(tx, self.require(tx, name), is_use)
            yield tx, _in_use(snapshot)

    @contextmanager
    def writing(self, name: str, *, create: bool = False) -> Iterator[Write]:
        """Lock a corpus. If the snapshot is replaced, commit and publish it at the end."""
        check_corpus(name)
        with self.database.writing() as tx:
            row = corpora.lock(tx, name)
            if row.deleted and not create:
                raise self._not_found(name)
            with self._turn(name):
                before = Snapshot(row) if row.deleted else self._in_step(tx, row, True)
            write = Write(tx, before)
            yield write
            if write.snapshot is not before:
                corpora.save(tx, row, write.snapshot.row)
                with self._turn(name):
                    tx.commit()
                    self._publish(write.snapshot, before)

    def require(self, tx: Transaction, name: str) -> CorpusRow:
        """Return the corpus's row, without loading the corpus."""
        check_corpus(name)
        row = corpora.find(tx, name)
        if row is None or row.deleted:
            raise self._not_found(name)
        return row

    def _not_found(self, name: str) -> NotFoundError:
        self._forget(name)
        detail = f"There is no corpus {quoted(name)}. Check the spelling, or add texts to make it."
        return NotFoundError("corpus_not_found", detail)

    def _turn(self, name: str) -> threading.Lock:
        with self._guard:
            return self._turns.setdefault(name, threading.Lock())

    def _in_step(self, tx: Transaction, row: CorpusRow, is_use: bool) -> Snapshot:
        known = self._snapshots.get(row.name)
        if is_use:
            self._last_used[row.name] = time.monotonic()
        if known is not None and known.row == row:
            return known
        earlier = known
        if known is None or not leads_to(tx, known.row, row):
            # After a purge the views are new, but the fingerprints still hold.
            is_past = known and known.row.id == row.id and corpora.has_been(tx, known.row)
            earlier, known = known if is_past else None, None
            self.loads += 1
        # Were loading abandoned with its request, an impatient client would never get an answer.
        with supervised_by(NO_SUPERVISOR):
            snapshot = caught_up(tx, row, known, self.index_files)
        self._publish(snapshot, earlier)
        return snapshot

    def _publish(self, snapshot: Snapshot, grown_from: Snapshot | None) -> None:
        """Keep a snapshot in memory, in place of its corpus's last one."""
        name = snapshot.row.name
        if snapshot.row.deleted:
            self._forget(name)
            return
        if grown_from:
            snapshot.inherit(grown_from)
        with self._guard:
            self._snapshots[name] = snapshot
            self._last_used.setdefault(name, time.monotonic())
        self._unload(self.memory.held, self.memory.corpora_in_use | {name})

    def _unload(self, wanted: int, keep: Collection[str]) -> int:
        """Let the corpora go that were used longest ago, and return what the rest take."""
        with self._guard:
            loaded = sum(kept.nbytes for kept in self._snapshots.values())
            if loaded + wanted <= self.memory.nbytes:
                return loaded
            for idle in sorted(self._snapshots, key=lambda other: self._last_used.get(other, 0)):
                if loaded + wanted > self.memory.nbytes and idle not in keep:
                    loaded -= self._snapshots.pop(idle).nbytes
            return loaded

    def _forget(self, name: str) -> None:
        with self._guard:
            for by_name in (self._snapshots, self._last_used, self._last_asked):
                by_name.pop(name, None)


def leads_to(tx: Transaction, earlier: CorpusRow, row: CorpusRow) -> bool:
    """Return whether the stored views have grown from those of an earlier row.

    They have not after a purge, or if a failover or a restored backup has lost that revision.
    """
    is_same = (earlier.id, earlier.views_version) == (row.id, row.views_version)
    return is_same and corpora.has_been(tx, earlier)


def _in_use(snapshot: Snapshot) -> Snapshot:
    """Tell the work under way, so that its corpus is counted with it and is not unloaded for it."""
    if isinstance(work := supervisor(), Work):
        work.corpora[snapshot.row.name] = snapshot.nbytes
    return snapshot
