"""A database that goes back in time under running replicas, by a failover or a restored backup."""

import random
import signal
import sqlite3
from contextlib import ExitStack, closing

import pytest

from app.corpora import checking, delete_and_rename, uploading
from app.corpora.datasets import read_dataset
from app.corpora.memory import AbandonedError
from app.corpora.reconfiguring import catch_up, prepare, switch
from app.corpora.registry import Registry
from app.jobs import refit, upkeep
from app.store import corpora, jobs, views
from app.store.database import Database
from app.store.migrating import migrate
from tests.faults.support import finish_purges, wait_until
from tests.postgres import own_postgres
from tests.prose import library, passage
from tests.servers import Corpus, Server
from whowrote._native.progress import no_progress
from whowrote.io import Record


class Sqlite:
    """A file that is backed up and restored in place, as the sqlite3 shell's `.restore` does."""

    def __init__(self, folder):
        self._file, self._backup = folder / "whowrote.db", folder / "backup.db"

    def url(self):
        return f"sqlite:///{self._file}"

    def back_up(self):
        self._copy(self._file, self._backup)

    def fail_over(self):
        self._copy(self._backup, self._file)

    def _copy(self, source, target):
        with closing(sqlite3.connect(source)) as one, closing(sqlite3.connect(target)) as other:
            one.backup(other, sleep=0.01)


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def cluster(request, tmp_path_factory):
    """A database, and two servers on it."""
    with ExitStack() as stack:
        store = Sqlite(tmp_path_factory.mktemp("failover"))
        if request.param == "postgres":
            store = stack.enter_context(own_postgres())
        options = {"wait": False, "settle_seconds": 0.2, "job_lease_seconds": 2}
        servers = [stack.enter_context(Server(store.url(), **options)) for _ in range(2)]
        for server in servers:
            server.wait_until_up()
        yield store, servers


def fail_over(store, servers):
    store.fail_over()
    for server in servers:
        wait_until(lambda server=server: server.client.get("/health").is_success)


def answers(corpus):
    """All that a corpus says, less what tells of its history."""
    corpus.run("/calibrations")
    ranked = corpus.attribute(passage("Ash", 99, 60), top=100)
    stored = corpus.get("/texts", limit=1000)["items"]
    return {
        "exact": {row["author"]: row["log_probability"] for row in ranked["ranking"]},
        "fitted": {row["author"]: row["probability"] or 0 for row in ranked["ranking"]},
        "authors": corpus.get("/authors"),
        "tokens": corpus.get("/tokens", limit=1000),
        "texts": sorted((text["author"], text["name"], text["tokens"]) for text in stored),
    }


def assert_as_a_fresh_upload(replicas, texts):
    fresh = Corpus(replicas[0].client)
    fresh.configure(**replicas[0].get("/settings"))
    fresh.add(texts)
    expected = answers(fresh)
    expected["fitted"] = pytest.approx(expected["fitted"], abs=1e-3)
    for replica in replicas:
        assert answers(replica) == expected


def test_a_replica_forgets_what_the_failover_lost(cluster):
    store, servers = cluster
    a, b = (Corpus(server.client, "lost and new") for server in servers)
    a.add(library())
    store.back_up()
    lost = a.add(library(["Lost"]))
    fail_over(store, servers)
    assert b.add(library(["New"]))["revision"] == lost["revision"]
    a.add(library(["Later"]))
    assert_as_a_fresh_upload([a, b], library(["Ash", "Birch", "Cedar", "New", "Later"]))


def test_any_mix_of_writes_and_faults_answers_as_a_fresh_upload(cluster):
    store, servers = cluster
    draw, replicas = random.Random(24), [Corpus(server.client, "mixed") for server in servers]
    held = {(text["author"], text["name"]): text for text in library(texts=6, words=40)}
    replicas[0].add(held.values())

    def write(replica):
        author = draw.choice(["Ash", "Birch", "Cedar", "Elm", "Fir"])
        for name in draw.sample([f"text {number}" for number in range(9)], 2):
            text = passage(author, draw.random(), 40)
            held[author, name] = {"author": author, "name": name, "text": text}
            replica.add([held[author, name]])

    def delete_text(replica):
        text = draw.choice(replica.get("/texts", limit=1000)["items"])
        replica.call("DELETE", f"/texts/{text['id']}")
        del held[text["author"], text["name"]]

    def delete_author(replica):
        write(replica)
        author = max(held)[0]
        replica.call("DELETE", f"/authors/{author}")
        for key in [key for key in held if key[0] == author]:
            del held[key]

    def tune(replica):
        replica.call("POST", "/tunings", json={})

    def recount(replica):
        tokens = {"kind": "char", "n": draw.randint(3, 5)}
        replica.call("PATCH", "/settings", json={"tokens": tokens})

    def kill(replica):
        servers[replicas.index(replica)].restart(signal.SIGKILL)

    def rewind(replica):
        store.back_up()
        kept = dict(held)
        for step in (write, draw.choice([delete_text, recount, tune]), write):
            step(replica)
        fail_over(store, servers)
        held.clear()
        held.update(kept)
        for _ in range(4):  # the other replica uses the lost revisions again, and more
            write(replicas[replica is replicas[0]])

    steps = (
        [write] * 8 + [delete_text] * 4 + [rewind] * 3 + [delete_author, tune, recount, kill] * 2
    )
    draw.shuffle(steps)
    for step in steps:
        step(draw.choice(replicas))
        assert draw.choice(replicas).attribute(passage("Ash", 98))["authors"] == len(
            dict(list(held))
        )
    for job in replicas[0].get("/jobs")["items"]:
        error = replicas[0].wait_for(job, 120)["error"]
        assert error is None or error["code"] in ("settings_changed", "job_died")
    finish_purges(store.url())
    assert_as_a_fresh_upload(replicas, held.values())
    with closing(Database(store.url())) as database, database.reading() as tx:
        assert list(checking.faults_of(tx, corpora.find(tx, "mixed"))) == []
    logged = [line for server in servers for line in server.log.splitlines()]
    assert [line for line in logged if '"trace"' in line] == []


@pytest.fixture
def parts(tmp_path):
    """A backed-up file with a few texts, and a registry on it."""
    store = Sqlite(tmp_path)
    with closing(Database(store.url())) as database:
        migrate(database)
        registry = Registry(database, 1 << 30)
        add(registry, "Ash", "Birch")
        store.back_up()
        yield store, registry


def add(registry, *authors):
    records = [Record(**row, origin="") for row in library(authors)]
    uploading.upload(registry, "default", records, 99)


def other_than(registry):
    return Registry(registry.database, 1 << 30)


@pytest.mark.parametrize("lost", ["texts", "rows"])
def test_views_that_rest_on_what_was_lost_are_not_adopted(parts, lost):
    store, registry = parts
    if lost == "texts":
        add(registry, "Lost")
    dataset = read_dataset(registry, "default")
    settings = dataset.snapshot.settings.patched({"tokens": {"kind": "word", "n": 1}})

    def progress(done):
        if lost == "rows" and done < 0.9:
            store.back_up()

    prepared = prepare(registry.database, dataset, settings, 0, progress)
    store.fail_over()
    if lost == "texts":
        add(other_than(registry), "New")
    with pytest.raises(AbandonedError):
        catch_up(registry, prepared)
        with registry.writing("default") as write:
            switch(write, prepared, tuned=False)


def test_a_fit_to_lost_texts_is_not_stored(parts):
    store, registry = parts
    add(registry, "Lost")
    once = [lambda: (store.fail_over(), add(other_than(registry), "New"))]
    assert refit.refit(registry, "default", lambda _: once and once.pop()()) is None


def test_a_lost_fit_is_not_taken_for_the_next(parts):
    store, registry = parts
    refit.refit(registry, "default", no_progress)
    store.fail_over()
    add(other := other_than(registry), "New")
    latest = refit.refit(other, "default", no_progress)
    assert registry.current("default").stored_model.revision == latest.revision


def test_an_index_of_lost_texts_is_not_named_as_a_file(parts, monkeypatch):
    monkeypatch.setattr(upkeep, "_LEAST_BYTES", 0)
    store, registry = parts
    add(registry, "Lost")
    store.fail_over()
    add(other_than(registry), "New")
    upkeep.Upkeep(registry).stop()
    with registry.database.autocommit() as connection:
        assert views.index_files(connection) == []


def test_a_lost_job_cannot_end_the_one_that_has_its_id(parts):
    store, registry = parts
    with registry.database.writing() as tx:
        lost = jobs.create(tx, 1, "tuning", b"{}")
    store.fail_over()
    with registry.database.writing() as tx:
        assert jobs.create(tx, 1, "evaluation", b"{}").id == lost.id
        assert not jobs.change(tx, lost, status=jobs.SUCCEEDED)


@pytest.mark.parametrize(("is_purged", "is_stored"), [(False, True), (True, False)])
def test_a_fit_to_a_deleted_text_is_not_stored_after_the_purge(parts, is_purged, is_stored):
    _, registry = parts

    def delete():
        delete_and_rename.delete_text(registry, "default", 1)
        if is_purged:
            with registry.database.writing() as tx:
                jobs.remove_all(tx, 1)

    once = [delete]
    assert bool(refit.refit(registry, "default", lambda _: once and once.pop()())) == is_stored
