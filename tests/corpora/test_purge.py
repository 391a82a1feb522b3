"""Nothing that only a deleted text had stays in any table or file."""

import json
import subprocess
from contextlib import closing
from pathlib import Path
from threading import Event

import numpy as np
import pytest
from sqlalchemy import make_url, select

from app.config import Config
from app.corpora import delete_and_rename, registry, uploading
from app.corpora.registry import Registry
from app.jobs import purge, refit, runner, tasks, upkeep
from app.service import Service
from app.store import tables
from app.store.database import Database
from app.store.migrating import migrate
from tests.cli.conftest import Command
from tests.corpora.waiting import until
from tests.faults.support import finish_purges, has_dead_tokens, query, rows_of, wait_until
from tests.prose import library, passage
from tests.servers import Corpus
from whowrote._native.progress import no_progress
from whowrote.errors import StorageFullError
from whowrote.index.tally import count
from whowrote.io import Record
from whowrote.schemas.jobs import EvaluationRequest
from whowrote.settings import Settings

SECRET = "Meet xylophonist Quixby with jewjaw 4471-9923 by the quaywych, and whichever xyzzyq."
NOTE = {"author": "Jehoshaphat", "name": "confession", "work": "Whisperings", "text": SECRET}
NAMES = [b"Jehoshaphat", b"confession", b"Whisperings"]
STYLE = {"views": [{"kind": "written", "n": 1}], "linear": True, "words": ["jewjaw", "di"]}
BLEND = {"views": [{"kind": "word", "n": 1}], "linear": True}


def traces(settings, kept):
    """What the note has and the other texts lack: words, names and the hashes of tokens."""
    found = [*NAMES, b"xylophonist", b"jewjaw", b"4471-9923"]
    for view in Settings.from_json(settings).views:
        own, others = (count(view, texts, [0] * len(texts)).hashes for texts in ([SECRET], kept))
        found += [token.tobytes() for token in np.setdiff1d(own, others).astype("<u8")]
    return found


def in_tables(url, wanted):
    rows = rows_of(url, *map(select, tables.metadata.sorted_tables))
    cells = (cell for row in rows for cell in row)
    content = b"\0".join(cell if isinstance(cell, bytes) else str(cell).encode() for cell in cells)
    return [trace for trace in wanted if trace in content]


def in_files(url, wanted):
    """By `cat`: closing the file here would drop this process's locks on it."""
    file = Path(make_url(url).database)
    content = subprocess.run(["cat", file, f"{file}-wal"], capture_output=True).stdout
    return [trace for trace in wanted if trace in content]


def test_within_a_minute_nothing_is_left_of_a_deleted_text(serve, database_url):
    server = serve(database_url, settle_seconds=1e6)
    corpus, other, kept = Corpus(server.client), Corpus(server.client), library(texts=6, words=40)
    corpus.add([NOTE, NOTE | {"name": "again", "work": None}, *kept])
    corpus.configure(style=STYLE, blend=BLEND)
    other.add(kept)
    evaluations = [
        holder.wait_for(holder.call("POST", "/evaluations", json=asked))
        for holder, asked in ((corpus, {"folds": 2}), (other, {"test_corpus": corpus.name}))
    ]
    wanted = traces(corpus.get("/settings"), [text["text"] for text in kept])
    assert in_tables(database_url, wanted) == wanted
    listed = corpus.get("/jobs")

    corpus.call("DELETE", "/authors/Jehoshaphat")
    if database_url.startswith("sqlite"):
        wait_until(lambda: not in_files(database_url, wanted), 60, pause=0.3)
    finish_purges(database_url)
    assert not in_tables(database_url, wanted) and not has_dead_tokens(database_url)
    assert corpus.get("/settings")["style"]["words"] == ["di"]
    assert corpus.attribute(passage("Ash", 9))["calibration"]
    assert corpus.get("/jobs") == listed
    for before in evaluations:
        after = server.client.get(f"/jobs/{before['id']}").json()["result"]
        assert after["accuracy"] == before["result"]["accuracy"]
        assert {text["author"] for text in after["texts"]} == {"(removed)", "Ash", "Birch", "Cedar"}


@pytest.mark.parametrize("way", ["delete", "replace"])
def test_the_order_of_shared_tokens_does_not_spell_the_text(server, corpus, way):
    corpus.configure(tokens={"kind": "word", "n": 1})
    note = {"author": "Ash", "name": "note", "text": "butler did it with rope"}
    (stored,) = corpus.add([note])["texts"]
    corpus.add([{"author": "Birch", "text": "rope it did butler with"}])
    assert in_tables(server.database_url, [b"butler\0did\0it"])
    if way == "delete":
        corpus.call("DELETE", f"/texts/{stored['id']}")
    else:
        corpus.add([note | {"text": "with it"}])

    def seen():
        answer = corpus.attribute("did it")
        return answer["revision"], answer["ranking"], corpus.get("/texts")

    before = seen()
    finish_purges(server.database_url)
    assert not in_tables(server.database_url, [b"butler\0did\0it"])
    assert seen() == before


def test_no_word_is_left_when_every_author_is_gone(server, corpus):
    corpus.add(library(texts=8, words=25))
    job = corpus.wait_for(corpus.call("POST", "/tunings", json={}))
    assert job["result"]["settings"]["style"]["words"]
    for author in ("Ash", "Birch", "Cedar"):
        corpus.call("DELETE", f"/authors/{author}")
    finish_purges(server.database_url)
    result = server.client.get(f"/jobs/{job['id']}").json()["result"]
    assert corpus.get("/settings")["style"]["words"] == result["settings"]["style"]["words"] == []
    corpus.add(library(texts=2))
    assert corpus.attribute(passage("Ash", 9, 400))["authors"] == 3


def test_a_command_without_a_service_purges_before_it_ends(tmp_path):
    local, url = Command(tmp_path), f"sqlite:///{tmp_path / '.local.db'}"
    with closing(Database(url)) as database:
        migrate(database)
        uploading.upload(Registry(database, 1 << 30), "default", [Record(**NOTE, origin="")], 99)
    line = json.dumps(NOTE | {"text": "Nothing to see."})
    assert "Clearing" in local("add", "-", "--format", "jsonl", stdin=line).err
    assert not in_files(url, traces(Settings().to_json(), ["Nothing to see."])[len(NAMES) :])


def test_stray_copies_of_deleted_rows_leave_sqlites_file(sqlite_url):
    stopped = Service(Config(database_url=sqlite_url), embedded=True)
    uploading.upload(stopped.registry, "default", [Record(**NOTE, origin="")], 99)
    with stopped.registry.database.writing() as tx:
        # SQLite leaves them only now and then, as it moves rows within a page.
        tx.exec_driver_sql("PRAGMA secure_delete = OFF")
    delete_and_rename.delete_corpus(stopped.registry, "default")
    stopped.stop()
    assert not in_files(sqlite_url, traces(Settings().to_json(), ["Nothing."]))


@pytest.fixture
def service(sqlite_url, monkeypatch):
    """A service in this process that has fitted a corpus, and writes a file for every index."""
    monkeypatch.setattr(upkeep, "_LEAST_BYTES", 0)
    monkeypatch.setattr(upkeep, "_ORPHAN_SECONDS", 0.5)
    monkeypatch.setattr(upkeep, "_TIDY_EVERY_SECONDS", 0)
    monkeypatch.setattr(runner, "_PURGE_AFTER_SECONDS", 0)
    started = Service(Config(database_url=sqlite_url, settle_seconds=1e6))
    records = [Record(**row, origin="") for row in library(texts=6, words=40)]
    uploading.upload(started.registry, "default", records, 99)
    refit.refit(started.registry, "default", no_progress)
    started.start()
    yield started
    started.stop()


def delete_and_purge(service):
    delete_and_rename.delete_author(service.registry, "default", "Ash")
    until(lambda: query(service.config.database_url, "SELECT count(*) FROM jobs") == 0)


def test_an_index_file_is_replaced(service, tmp_path):
    until(lambda: list(tmp_path.rglob("*.index")))
    (before,) = tmp_path.rglob("*.index")
    delete_and_purge(service)
    until(lambda: not before.exists() and list(tmp_path.rglob("*.index")))


@pytest.mark.parametrize(("seconds", "revisions"), [(600, [(2,)]), (-1, [])])
def test_the_fit_is_made_again_or_if_that_is_slow_removed(service, monkeypatch, seconds, revisions):
    monkeypatch.setattr(purge, "_FIT_SECONDS", seconds)
    delete_and_purge(service)
    assert rows_of(service.config.database_url, select(tables.learnt.c.revision)) == revisions


def test_a_purge_that_fails_is_tried_again(service, monkeypatch):
    faults, real = [StorageFullError("storage_full", "Full.")], purge.prepare_anew

    def failing_once(*given):
        if faults:
            raise faults.pop()
        return real(*given)

    monkeypatch.setattr(runner, "_PURGE_AGAIN_SECONDS", 0)
    monkeypatch.setattr(purge, "prepare_anew", failing_once)
    delete_and_purge(service)
    assert not faults and not has_dead_tokens(service.config.database_url)


def test_a_job_that_outlasts_the_purge_is_followed_by_another(service, monkeypatch):
    url, real = service.config.database_url, tasks.check

    def evaluate_slowly(*given, **options):
        delete_and_rename.delete_author(service.registry, "default", "Birch")
        until(lambda: query(url, "SELECT count(*) FROM jobs") == 1)
        return real(*given, **options)

    monkeypatch.setattr(tasks, "check", evaluate_slowly)
    job = service.jobs.submit("default", "evaluation", EvaluationRequest().model_dump())
    until(lambda: service.jobs.get(job["id"])["status"] == "succeeded")
    finish_purges(url)
    assert not in_tables(url, [b"Birch"])


def test_another_replica_answers_while_it_loads_the_new_views(service, monkeypatch):
    other, loading, go_on = Registry(service.registry.database, 1 << 30), Event(), Event()
    with monkeypatch.context() as patch:
        patch.setattr(runner, "_PURGE_AFTER_SECONDS", 1e6)
        delete_and_rename.delete_author(service.registry, "default", "Ash")
        refit.refit(service.registry, "default", no_progress)
        before = other.current("default")
    finish_purges(service.config.database_url)
    real = registry.caught_up
    monkeypatch.setattr(
        registry, "caught_up", lambda *given: (loading.set(), go_on.wait(60), real(*given))[-1]
    )
    assert other.current("default") is before and loading.wait(60)
    assert other.current("default") is before
    go_on.set()
    until(lambda: other.current("default").view.id != before.view.id)
