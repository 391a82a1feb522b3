"""Postgres as people have it: with passwords, rights, neighbours, standbys and a pooler."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import quote

import psycopg
import pytest
from sqlalchemy import make_url

from app.store.database import Database
from app.store.migrating import migrate
from tests.faults.support import assert_profiles_match_texts, batch, prose
from tests.postgres import own_postgres, pgbouncer
from tests.servers import Corpus, Server, postgres_database
from whowrote.errors import UnavailableError, WhowroteError


@pytest.fixture(scope="module")
def postgres():
    with own_postgres() as server:
        yield server


@pytest.fixture
def url(postgres):
    with postgres_database(postgres.url()) as fresh:
        yield fresh


@pytest.fixture
def dead_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def start(url):
    with closing(Database(url)) as database:
        migrate(database)


def refusal(url):
    with pytest.raises(WhowroteError) as raised:
        start(url)
    return raised.value.detail


def execute(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("postgres:hunter2@127.0.0.1:{port}/postgres", "password"),
        ("postgres@127.0.0.1:{port}/postgres", "password"),
        ("postgres:{password}@127.0.0.1:{port}/missing", "no database of that name"),
        ("postgres:{password}@127.0.0.1:{port}/postgres?sslmode=require", "TLS"),
        ("postgres:{password}@127.0.0.1:{dead}/postgres", "nothing listens"),
        ("postgres:{password}@127.0.0.1:{port}/postgres?ssl_mode=require", "an option"),
        ("nobody@/postgres?host={folder}&port={port}", "no user of that name"),
        ("postgres@/postgres?host={folder}&port={dead}", "nothing listens"),
    ],
)
def test_a_failure_to_connect_names_its_cause(postgres, dead_port, address, cause):
    fields = {"password": postgres.password, "dead": dead_port, **vars(postgres)}
    detail = refusal("postgresql://" + address.format(**fields))
    assert cause in detail
    assert "hunter2" not in detail and postgres.password not in detail


def test_a_user_who_may_not_make_tables_is_told_what_to_grant(url):
    execute(url, "CREATE USER guest; REVOKE CREATE ON SCHEMA public FROM PUBLIC")
    as_guest = url.replace("postgres@", "guest@")
    assert "GRANT CREATE ON SCHEMA public" in refusal(as_guest)
    execute(url, "GRANT CREATE ON SCHEMA public TO guest")
    start(as_guest)


@pytest.mark.parametrize(
    "theirs",
    [
        "CREATE TABLE alembic_version AS SELECT 'ae1027a6acf' AS version_num",
        "CREATE TABLE alembic_version AS SELECT '0001' AS version_num",
        "CREATE TABLE jobs (salary int)",
    ],
)
def test_another_applications_tables_are_left_alone(url, theirs):
    execute(url, theirs)
    assert "another application" in refusal(url)
    execute(url, "CREATE SCHEMA whowrote")
    for _ in range(2):
        start(f"{url}&options=-csearch_path%3Dwhowrote")
    assert execute(url, "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'") == [(1,)]


@pytest.mark.parametrize(
    "address",
    [
        "postgres:{password}@127.0.0.1:{dead},127.0.0.1:{port}/{name}?target_session_attrs=primary",
        "postgres:{password}@/{name}?host=127.0.0.1:{dead}&host=127.0.0.1:{port}",
        "postgres@{escaped}:{port}/{name}",
    ],
)
def test_several_hosts_and_sockets_are_written_as_libpq_has_them(postgres, url, dead_port, address):
    fields = {"name": make_url(url).database, "escaped": quote(str(postgres.folder), safe="")}
    fields |= {"password": postgres.password, "dead": dead_port, "port": postgres.port}
    start("postgres://" + address.format(**fields))
    assert execute(url, "SELECT count(*) FROM alembic_version") == [(1,)]


@pytest.mark.parametrize("setting", ["idle_in_transaction_session_timeout", "statement_timeout"])
@pytest.mark.parametrize("kind", ["reading", "writing"])
def test_a_timeout_of_postgres_is_named(url, setting, kind):
    with closing(Database(f"{url}&options=-c{setting}%3D200")) as database:
        with pytest.raises(UnavailableError, match=setting), getattr(database, kind)() as tx:
            time.sleep(0.5)
            tx.exec_driver_sql("SELECT pg_sleep(1)")
        with database.autocommit() as connection:
            assert connection.exec_driver_sql("SELECT 1").scalar() == 1


def test_behind_pgbouncer_in_transaction_mode(postgres, url):
    with pgbouncer(postgres, url) as pooled, Server(pooled, settle_seconds=1e6) as server:
        corpus = Corpus(server.client)
        corpus.add(batch("first"))

        def ask(number):
            if number % 10 == 0:
                return corpus.request("POST", "/texts", json=batch(number)).status_code
            return corpus.request("POST", "/attribute", json={"text": prose(number)}).status_code

        with ThreadPoolExecutor(8) as clients:
            assert set(clients.map(ask, range(200))) == {200, 201}
        assert corpus.run("/evaluations")["evaluated"] == 105
        assert_profiles_match_texts(corpus)
