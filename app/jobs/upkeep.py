"""Housework in the background: SQLite's log, the index files, and removing what is not in use."""

import logging
import threading
import time
from contextlib import suppress

from app.corpora.copies import copies_of
from app.corpora.index_files import SavedIndex
from app.corpora.registry import Registry, leads_to
from app.corpora.snapshot import Snapshot, View
from app.corpora.staging import remove_unused_views
from app.store import corpora, views
from whowrote._native.threads import yield_to_requests
from whowrote.comparison.copies import CopyIndex
from whowrote.errors import NotFoundError, WhowroteError

log = logging.getLogger(__name__)

_LOOK_EVERY_SECONDS = 0.5
_TIDY_EVERY_SECONDS = 5.0
# A smaller index is inverted in less time than Python takes to start.
_LEAST_BYTES = 32 << 20
# Texts with fewer tokens are read for their fingerprints in some hundredths of a second.
_LEAST_TOKENS = 1_000_000
# A file is written again once this share of the postings would have to be inverted beside it.
_OUTDATED_SHARE = 0.1
# A file that no view names may be one that another process is writing just now.
_ORPHAN_SECONDS = 15.0


class Upkeep:
    """Looks after the index files of the corpora that this process has in memory."""

    def __init__(self, registry: Registry) -> None:
        self._registry, self._database = registry, registry.database
        self._files = registry.index_files
        self._seen: dict[int, int] = {}  # the stamp of each view's revision at the last look
        self._checked: dict[int, int] = {}  # and when its file was last seen to
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="upkeep", daemon=True)

    def start(self) -> None:
        """Begin to look after the corpora."""
        self._thread.start()

    def stop(self) -> None:
        """Write the files that the next start will want, and leave none that it won't."""
        self._stopping.set()
        if self._thread.is_alive():
            self._thread.join(timeout=10)
        with suppress(WhowroteError):
            self._write_files(at_once=True)
            self._remove_files()
            self._database.empty_log()

    def _run(self) -> None:
        yield_to_requests()
        tidied = time.monotonic()
        while not self._stopping.wait(_LOOK_EVERY_SECONDS):
            try:
                self._database.checkpoint()
                self._write_files(at_once=False)
                if time.monotonic() > tidied + _TIDY_EVERY_SECONDS:
                    tidied = time.monotonic()
                    self._remove_files()
                    remove_unused_views(self._database, self._stopping.is_set)
                    self._database.empty_log()
            except WhowroteError:
                pass  # the database is away, and requests will say so
            except Exception:
                log.exception("the upkeep failed")

    def _write_files(self, *, at_once: bool) -> None:
        """Unless `at_once`, a corpus waits until a look finds it unchanged."""
        before, self._seen = self._seen, {}
        for snapshot in map(self._fingerprinted, self._registry.loaded()):
            for view in snapshot.stored_views.values():
                if view.id is None or not _is_worth_a_file(snapshot, view):
                    continue
                stamp = self._seen[view.id] = snapshot.row.stamp
                is_settled = at_once or before.get(view.id) == stamp
                if is_settled and self._checked.get(view.id) != stamp:
                    self._checked[view.id] = stamp
                    self._write_if_outdated(snapshot, view)

    def _fingerprinted(self, snapshot: Snapshot) -> Snapshot:
        """The snapshot or a later one, with the fingerprints that its main view's file needs."""
        if snapshot.ready(CopyIndex) or not _is_worth_a_file(snapshot, snapshot.view):
            return snapshot
        reading = self._registry.reading(snapshot.row.name, is_use=False)
        with suppress(NotFoundError), reading as (tx, snapshot):
            copies_of(tx, snapshot)
        return snapshot

    def _write_if_outdated(self, snapshot: Snapshot, view: View) -> None:
        copies = snapshot.ready(CopyIndex) if view is snapshot.view else None
        with self._database.autocommit() as connection:
            name = views.index_file(connection, view.stored_id)
            revision = self._files.revision_of(name, copies and copies.one_in)
            if revision is not None:
                since = views.types_since(connection, view.stored_id, revision)
                if since <= _OUTDATED_SHARE * view.index.fits.types.sum():
                    return
        saved = SavedIndex(view.index, snapshot.row.revision, snapshot.authors.ids, copies)
        try:
            written = self._files.write(view.stored_id, saved)
        except OSError as error:
            log.info("no index file was written", extra={"fields": {"errno": error.errno}})
            return
        with self._database.writing() as tx:
            row = corpora.find(tx, snapshot.row.name)
            is_named = (
                row is not None
                and leads_to(tx, snapshot.row, row)
                and views.rename_index_file(tx, view.stored_id, name, written)
            )
        if outdated := name if is_named else written:
            self._files.remove(outdated)

    def _remove_files(self) -> None:
        if files := self._files.listed():
            with self._database.autocommit() as connection:
                named = set(views.index_files(connection))
            for name, written in files.items():
                if name not in named and time.time() > written + _ORPHAN_SECONDS:
                    self._files.remove(name)


def _is_worth_a_file(snapshot: Snapshot, view: View) -> bool:
    is_long = view is snapshot.view and view.index.frequencies.total >= _LEAST_TOKENS
    return is_long or view.index.nbytes >= _LEAST_BYTES
