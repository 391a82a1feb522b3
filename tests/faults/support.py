"""Texts to store, ways to break things at the right moment, and what must hold afterwards."""

import random
import signal
import sqlite3
import time
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import select

from app.store import tables
from app.store.database import Database
from tests.servers import Corpus
from whowrote.index.frequencies import Change


def prose(seed, words=80):
    draw = random.Random(seed)
    return " ".join(
        "".join(draw.choices("etaoinshrdlu", k=draw.randint(2, 7))) for _ in range(words)
    )


def batch(label, authors=5, words=80):
    """One text for each author, all named `label`."""
    return [
        {"author": f"author {n}", "name": str(label), "text": prose(f"{label} {n}", words)}
        for n in range(authors)
    ]


def stored_names(corpus):
    return sorted(text["name"] for text in corpus.get("/texts", limit=1000)["items"])


def log_probabilities(corpus):
    ranking = corpus.attribute(prose("probe"), top=1000)["ranking"]
    return {row["author"]: row["log_probability"] for row in ranking}


def assert_profiles_match_texts(corpus):
    """The corpus answers as a new one does that gets the same texts in one upload."""
    twin = Corpus(corpus.client)
    twin.configure(**corpus.get("/settings"))
    twin.add(corpus.request("GET", "/export").content)
    assert log_probabilities(corpus) == pytest.approx(log_probabilities(twin), rel=1e-9)


def assert_problem(response, status, code):
    assert (response.status_code, response.json()["code"]) == (status, code), response.text


def wait_until(condition, seconds=120, pause=0.002):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause)


def killed_if(server, condition):
    """Freezes the server while it looks, so that the condition still holds at `kill -9`."""
    server.process.send_signal(signal.SIGSTOP)
    if condition():
        server.stop(signal.SIGKILL)
        return True
    server.process.send_signal(signal.SIGCONT)
    return False


def query(database_url, statement):
    """One value, read behind the service's back. None if SQLite is locked."""
    if database_url.startswith("postgres"):
        with psycopg.connect(database_url) as connection:
            return connection.execute(statement).fetchone()[0]
    with closing(sqlite3.connect(database_url.removeprefix("sqlite:///"), timeout=0)) as connection:
        try:
            return (connection.execute(statement).fetchone() or [True])[0]
        except sqlite3.OperationalError:
            return None


def is_being_written(database_url):
    if not database_url.startswith("postgres"):
        return query(database_url, "BEGIN IMMEDIATE") is None
    return query(
        database_url,
        """SELECT count(*) > 0 FROM pg_locks
        WHERE database = (SELECT oid FROM pg_database WHERE datname = current_database())
        AND relation = 'profiles'::regclass AND mode = 'RowExclusiveLock'""",
    )


def finish_purges(database_url):
    """Has the purges begin without their usual pause, and waits for their end."""
    with closing(Database(database_url)) as database:

        def none_is_left():
            with database.writing() as tx:
                hurry = "UPDATE jobs SET created = created - 6 WHERE kind = 'purge'"
                return tx.exec_driver_sql(hurry).rowcount == 0

        wait_until(none_is_left, pause=0.1)


def rows_of(url, *statements):
    with closing(Database(url)) as database, database.reading() as tx:
        return [row for statement in statements for row in tx.execute(statement).all()]


def has_dead_tokens(url):
    spellings = rows_of(url, select(tables.vocabulary.c.spellings))
    changes = rows_of(url, select(tables.p0_changes.c.change))
    return any(b"" in row.spellings.split(b"\0") for row in spellings) or any(
        (Change.from_bytes(row.change).amounts < 0).any() for row in changes
    )
