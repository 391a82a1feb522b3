"""What a report says of the corpus behind an answer: its texts, and its measured accuracy."""

import hashlib
from collections.abc import Iterator
from datetime import UTC, datetime
from operator import itemgetter

import orjson

from app.corpora.browsing import Window
from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.store import jobs, texts
from app.store.database import Transaction
from whowrote.settings import Json, Settings

_JOBS_SEARCHED = 200
_MEASURED = ("scheme", "accuracy", "interval", "correct", "evaluated", "outsiders", "warnings")


def provenance(registry: Registry, corpus: str, window: Window) -> Json:
    """Return the corpus at one revision, in the shape of `schemas.provenance.Provenance`."""
    with registry.reading(corpus) as (tx, snapshot):
        rows = texts.listed(tx, snapshot.row.id)
        evaluation = max(_evaluations(tx, snapshot), key=itemgetter("as_tuning"), default=None)
        estimate = _estimate(tx, snapshot)
    names = snapshot.authors.names_of([row.author_id for row in rows])
    listed = sorted(
        zip(names, rows, strict=True), key=lambda p: (p[0], p[1].name or "", p[1].digest)
    )
    lines = sorted(f"{row.digest.hex()} {author}\n" for author, row in listed)
    return {
        "corpus": corpus,
        "revision": snapshot.row.revision,
        "tuned": snapshot.row.tuned,
        "authors": len(snapshot.authors),
        "checksum": hashlib.sha256("".join(lines).encode()).hexdigest()[:32],
        "evaluation": evaluation,
        "estimate": estimate,
        "items": [
            {
                "author": author,
                "name": row.name,
                "work": row.work,
                "characters": row.characters,
                "checksum": row.digest.hex(),
            }
            for author, row in listed[window.slice]
        ],
        "total": len(rows),
    }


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
            tuned_on_them = bool(used) and snapshot.row.tuned
            cues = (used or Settings.from_json(result["folds"][0]["settings"])).cues
            figures = {field: result.get(field) for field in _MEASURED}
            figures["as_tuning"] = result.get("as_tuning", False)
            yield {**figures, "created": date, "cues": cues, "tuned_on_them": tuned_on_them}


def _estimate(tx: Transaction, snapshot: Snapshot) -> Json | None:
    for date, result in _results(tx, snapshot, "tuning") if snapshot.row.tuned else ():
        is_current = result.get("revision") == snapshot.row.revision
        if is_current and Settings.from_json(result["settings"]) == snapshot.settings:
            estimate = result.get("estimate") or {}
            return None if estimate.get("accuracy") is None else {**estimate, "created": date}
    return None
