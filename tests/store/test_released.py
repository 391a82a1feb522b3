"""Databases that releases made must open, whole, for ever. Never edit or remove one.

To add this release's: python -m tests.store.test_released POSTGRES_URL (needs pg_dump).
"""

import json
import lzma
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
from sqlalchemy import select, update

from app.store.database import Database
from app.store.tables import views
from tests.faults.support import finish_purges, has_dead_tokens, rows_of, wait_until
from tests.prose import library, passage
from tests.servers import Corpus, Server, postgres_database
from whowrote import __version__
from whowrote.text.tokenisers import TOKENISER_VERSION

RELEASED = Path(__file__).parent / "released"


def observed(client, question):
    """What must not change from release to release."""
    corpora = {}
    for item in client.get("/corpora").json()["items"]:
        corpus = Corpus(client, item["name"])
        answer = corpus.attribute(question)
        corpora[item["name"]] = {
            "texts": [corpus.get(f"/texts/{text['id']}") for text in corpus.get("/texts")["items"]],
            "settings": corpus.get("/settings"),
            "jobs": [[job["kind"], job["status"]] for job in corpus.get("/jobs")["items"]],
            "tokens": corpus.get("/tokens", limit=20),
            "verdict": [answer["author"], answer["ranked_by"], answer["calibration"] is not None],
            "log_probabilities": {e["author"]: e["log_probability"] for e in answer["ranking"]},
        }
    return corpora


def known_part(found, expected):
    """Answers may gain fields."""
    if isinstance(found, dict) and isinstance(expected, dict):
        return {name: known_part(found[name], value) for name, value in expected.items()}
    if isinstance(found, list) and isinstance(expected, list):
        return [known_part(*pair) for pair in zip(found, expected, strict=True)]
    return found


def is_counted_as_today(database_url):
    return set(rows_of(database_url, select(views.c.tokeniser))) == {(TOKENISER_VERSION,)}


@pytest.mark.parametrize("tokeniser", ["as released", "as today"])
@pytest.mark.parametrize("release", sorted(RELEASED.glob("*")), ids=lambda folder: folder.name)
def test_a_released_database_opens_and_takes_writes(serve, database_url, release, tokeniser):
    """A tokeniser's version has Python's Unicode in it, so an upgrade may or may not recount."""
    if database_url.startswith("sqlite"):
        content = lzma.decompress((release / "sqlite.db.xz").read_bytes())
        Path(database_url.removeprefix("sqlite:///")).write_bytes(content)
    else:
        with psycopg.connect(database_url, autocommit=True) as connection:
            connection.execute(lzma.decompress((release / "postgres.sql.xz").read_bytes()))
    expected = json.loads(lzma.decompress((release / "expected.json.xz").read_bytes()))
    assert has_dead_tokens(database_url)
    if tokeniser == "as today":
        with closing(Database(database_url)) as database, database.writing() as tx:
            tx.execute(update(views).values(tokeniser=TOKENISER_VERSION))
    must_recount, server = not is_counted_as_today(database_url), serve(database_url)
    client = server.client
    if must_recount:
        for name, corpus in expected["corpora"].items():
            Corpus(client, name).attribute(expected["question"])
            corpus["jobs"].insert(0, ["rebuild", "succeeded"])
        wait_until(lambda: is_counted_as_today(database_url), pause=0.1)
        wait_until(lambda: server.metric("whowrote_calibrations_due") == 0, pause=0.1)
    found = observed(client, expected["question"])
    finish_purges(database_url)
    assert not has_dead_tokens(database_url)
    assert observed(client, expected["question"]) == found
    for corpus in expected["corpora"].values():
        corpus["log_probabilities"] = pytest.approx(corpus["log_probabilities"], rel=1e-9)
    assert known_part(found, expected["corpora"]) == expected["corpora"]
    for name, held in found.items():
        corpus, last_id = Corpus(client, name), held["texts"][-1]["id"]
        assert corpus.add(corpus.request("GET", "/export").content)["unchanged"] == len(
            held["texts"]
        )
        assert corpus.add(library(["Newcomer"], 1))["texts"][0]["id"] > last_id
        corpus.call("DELETE", f"/texts/{last_id}")
    assert Corpus(client, "deleted").add(library(texts=1))["revision"] > 2


def fill(database_url):
    views = [
        {"kind": "char", "n": 3, "passage": 500},
        {"kind": "written", "n": 1},
        {"kind": "shape", "n": 3},
    ]
    settings = {
        "default": {},
        "votes": {
            "tokens": {"kind": "lz77", "window": 300},
            "fragment_size": 9,
            "rule": "majority",
        },
        "blend": {"delta": 0.5, "blend": {"views": views, "linear": True}},
    }
    question = passage("Birch", 99)
    with Server(database_url, settle_seconds=1e6) as server:
        for name, chosen in settings.items():
            corpus = Corpus(server.client, name)
            corpus.add(library(texts=6, words=60))
            corpus.configure(**chosen)
            gone = corpus.add(
                [*library(["AC/DC"], 2, 30), {"author": "李白", "text": "床前明月光\x00"}]
            )
            corpus.call("DELETE", f"/texts/{gone['texts'][0]['id']}")
            corpus.run("/evaluations")
            corpus.run("/calibrations")
        tuned = Corpus(server.client, "tuned")
        texts = enumerate(library(texts=8, words=120))
        tuned.add([text | {"work": f"Book {place % 4}"} for place, text in texts])
        tuned.run("/tunings")
        Corpus(server.client, "deleted").add(library(texts=1))
        server.client.delete("/corpora/deleted")
        expected = {"question": question, "corpora": observed(server.client, question)}
        server.stop()
    return expected


def add_release(postgres_url):
    with tempfile.TemporaryDirectory() as scratch, postgres_database(postgres_url) as url:
        file = Path(scratch, "whowrote.db")
        expected = fill(f"sqlite:///{file}")
        assert fill(url) == expected
        with closing(sqlite3.connect(file)) as connection:
            connection.execute("VACUUM")
        dump = subprocess.check_output(
            ["pg_dump", "--inserts", "--no-owner", "--no-privileges", url]
        )
        # Lines that start with a backslash are for psql, which the test does without.
        sql = b"\n".join(line for line in dump.split(b"\n") if not line.startswith((b"\\", b"--")))
        contents = {
            "sqlite.db": file.read_bytes(),
            "postgres.sql": sql,
            "expected.json": json.dumps(expected).encode(),
        }
    (RELEASED / __version__).mkdir(parents=True)
    for name, content in contents.items():
        (RELEASED / __version__ / f"{name}.xz").write_bytes(lzma.compress(content))


if __name__ == "__main__":
    add_release(sys.argv[1])
