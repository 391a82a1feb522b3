"""Two servers on one database. They start together on an empty one, so both try to migrate it."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.faults.support import assert_profiles_match_texts, batch, prose, query, stored_names
from tests.servers import ROOT, Corpus, Server, postgres_database


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def servers(request, tmp_path_factory):
    with ExitStack() as stack:
        url = f"sqlite:///{tmp_path_factory.mktemp('replicas') / 'whowrote.db'}"
        if request.param == "postgres":
            url = stack.enter_context(postgres_database(request.getfixturevalue("postgres_url")))
        pair = [stack.enter_context(Server(url, wait=False, settle_seconds=3600)) for _ in range(2)]
        for server in pair:
            server.wait_until_up()
        yield pair


@pytest.fixture
def views(servers):
    """One corpus, as each server sees it."""
    first = Corpus(servers[0].client)
    return [first, Corpus(servers[1].client, first.name)]


def assert_agree(views):
    first, second = (
        (view.attribute(prose("probe")), view.get("/authors"), view.get("/tokens"))
        for view in views
    )
    assert first == second


def test_they_agree_right_after_a_write_to_either_without_reloading(servers, views):
    views[0].add(batch("first"))
    assert_agree(views)
    loaded = [server.metric("whowrote_corpus_loads_total") for server in servers]
    for turn in (0, 1):
        writer, newcomer = views[turn], f"newcomer {turn}"
        for write in (
            lambda w=writer, t=turn: w.add(batch(t)),
            lambda w=writer, n=newcomer: w.add([{"author": n, "text": prose(n)}]),
            lambda w=writer, t=turn: w.add(batch("first", words=50 + t)),
            lambda w=writer: w.call("DELETE", f"/texts/{w.get('/texts')['items'][-1]['id']}"),
            lambda w=writer, t=turn: w.call(
                "PATCH", f"/authors/author {t}", json={"name": f"z{t}"}
            ),
            lambda w=writer, t=turn: w.call("DELETE", f"/authors/z{t}"),
            lambda w=writer, t=turn: w.configure(delta=0.5 + t),
            lambda w=writer: w.run("/calibrations"),
        ):
            write()
            assert_agree(views)
    assert [server.metric("whowrote_corpus_loads_total") for server in servers] == loaded
    assert_profiles_match_texts(views[0])


def test_they_agree_after_a_rebuild_and_after_the_corpus_is_made_again(views):
    views[0].add(batch("first"))
    assert_agree(views)
    views[1].configure(tokens={"kind": "word", "n": 1})
    assert_agree(views)
    assert views[0].client.delete(f"/corpora/{views[0].name}").status_code == 204
    views[0].add(batch("second", authors=2))
    assert_agree(views)
    assert views[1].attribute(prose("probe"))["authors"] == 2


def test_parallel_writers_to_one_author_all_count(views):
    def write(number):
        return views[number % 2].add(batch(f"{number:02}", authors=1))["revision"]

    with ThreadPoolExecutor(8) as pool:
        revisions = list(pool.map(write, range(48)))
    assert len(set(revisions)) == 48
    assert stored_names(views[0]) == [f"{number:02}" for number in range(48)]
    assert_agree(views)
    assert_profiles_match_texts(views[1])


def test_the_same_text_sent_in_parallel_is_stored_once(views):
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda n: views[n % 2].add(batch("same", authors=1)), range(8)))
    assert sorted(answer["added"] for answer in answers) == [0] * 7 + [1]
    assert stored_names(views[1]) == ["same"]


MIGRATE_ON_CUE = """
import sys
import alembic.command
from app.store.database import Database
from app.store.migrating import migrate
database = Database(sys.argv[1])
print(flush=True)
sys.stdin.read()
migrate(database)
"""


def test_processes_that_migrate_in_the_same_instant_both_succeed(database_url):
    command = [sys.executable, "-c", MIGRATE_ON_CUE, database_url]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    both = [subprocess.Popen(command, cwd=ROOT, **pipes) for _ in range(2)]
    with both[0], both[1]:
        for process in both:
            process.stdout.readline()
        for process in both:
            process.stdin.close()
    assert [process.returncode for process in both] == [0, 0]
    assert query(database_url, "SELECT count(*) FROM alembic_version") == 1
    assert query(database_url, "SELECT count(*) FROM corpora") == 1
