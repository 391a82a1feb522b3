"""What a report says of the corpus behind an answer: its texts, and its measured accuracy."""

from collections.abc import Iterator
from datetime import UTC, datetime
from operator import itemgetter

import orjson

from app.corpora.browsing import Window
from app.corpora.catalogue import catalogue_of
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.store import jobs
from app.store.database import Transaction
from whowrote.exploration.checking import measured
from whowrote.settings import Json, Settings

_JOBS_SEARCHED = 200


def provenance(registry: Registry, corpus: str, window: Window) -> Json:
    """Return the corpus at one revision, in the shape of `schemas.sources.Provenance`."""
    with registry.reading(corpus) as (tx, snapshot):
        listed = catalogue_of(tx, snapshot).checksums(window.slice)
        evaluation = max(_evaluations(tx, snapshot), key=itemgetter("as_tuning"), default=None)
        estimate = _estimate(tx, snapshot)
    about = {"corpus": corpus, "tuned": snapshot.row.tuned}
    return about | listed | {"evaluation": evaluation, "estimate": estimate}


def _results(tx: Transaction, snapshot: Snapshot, kind: str) -> Iterator[tuple[datetime, Json]]:
    """The results of one kind of job with their dates, the newest first."""
    for listed in jobs.listed(tx, snapshot.row.id, _JOBS_SEARCHED, 0)[0]:
        job = jobs.find(tx, listed.id) if listed.kind == kind else None
        if job and job.result:
            yield datetime.fromtimestamp(job.created, UTC), orjson.loads(job.result)


def _evaluations(tx: Transaction, snapshot: Snapshot) -> Iterator[Json]:
    for date, result in _results(tx, snapshot, "evaluation"):
        if result["revision"] != snapshot.row.revision:
            break
        used = result["settings"] and Settings.from_json(result["settings"])
        as_now = used == snapshot.settings if used else snapshot.row.tuned
        if as_now and result["scheme"] != "holdout":
            yield measured(result, date, tuned=snapshot.row.tuned)


def _estimate(tx: Transaction, snapshot: Snapshot) -> Json | None:
    for date, result in _results(tx, snapshot, "tuning") if snapshot.row.tuned else ():
        is_current = result.get("revision") == snapshot.row.revision
        if is_current and Settings.from_json(result["settings"]) == snapshot.settings:
            estimate = result.get("estimate") or {}
            return None if estimate.get("accuracy") is None else {**estimate, "created": date}
    return None
