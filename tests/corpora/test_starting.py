import subprocess
import sys

from sqlalchemy import text

from app.corpora import uploading
from app.corpora.known_texts import corpus_of
from app.corpora.registry import Registry
from app.store.database import Database
from app.store.migrating import migrate
from tests.prose import library, passage
from tests.servers import ROOT, Corpus, clean_environment
from whowrote.attribution.answer import attribute
from whowrote.index import tally
from whowrote.io import Record
from whowrote.schemas.attribution import RankingOptions

TEXT = passage("Ash", 9)

# Prepares data with one service, then shows which kernels a second one had not loaded at start.
COUNT_KERNELS = """
import gc, sys
from numba.core.dispatcher import Dispatcher
from starlette.testclient import TestClient
from app.api.application import create_app
from app.config import Config
from tests.prose import library, passage
from tests.servers import Corpus
from whowrote.warmup import warm_up

def compiled():
    kernels = [item for item in gc.get_objects() if isinstance(item, Dispatcher)]
    ours = [kernel for kernel in kernels if kernel.__module__.startswith("whowrote")]
    return {(kernel.py_func.__name__, types) for kernel in ours for types in kernel.signatures}

with TestClient(create_app(Config()), base_url="http://localhost") as client:
    warm_up()
    at_start = compiled()
    assert len(at_start) > 30
    for name in sys.argv[1:]:
        corpus = Corpus(client, name)
        corpus.attribute(passage("Ash", 9), explain=True)
        corpus.attribute_all(["é" * 9, passage("Ash", 9)], candidates=["Ash", "Birch"])
        corpus.call("DELETE", f"/texts/{corpus.add(library(['Ash', 'Elm'], 9))['texts'][0]['id']}")
        corpus.attribute(passage("Ash", 9), explain=True)
        for path in ("/tokens", "/authors/Ash/markers", "/authors/Ash/growth"):
            corpus.get(path)
    print(*sorted(name for name, _ in compiled() - at_start))
"""


def test_no_request_waits_for_the_compiler(serve, sqlite_url):
    server = serve(sqlite_url)
    blend = {
        "views": [{"kind": "char", "n": 3, "passage": 500}, {"kind": "written", "n": 1}],
        "linear": True,
    }
    kinds = {
        "plain": {},
        "votes": {"tokens": {"kind": "lz77", "window": 99}, "fragment_size": 9, "rule": "majority"},
        "blend": {"tokens": {"kind": "word", "n": 1}, "p0": "history", "blend": blend},
        "style": {"style": {**blend, "words": ["ba", "de"]}},
    }
    for name, settings in kinds.items():
        corpus = Corpus(server.client, name)
        corpus.add(library(texts=8))
        corpus.configure(**settings)
        corpus.run("/calibrations")
    server.stop()
    environment = clean_environment(database_url=sqlite_url, settle_seconds=1e6)
    command = [sys.executable, "-c", COUNT_KERNELS, *kinds]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr


def test_a_start_tokenises_no_stored_text(database_url, monkeypatch):
    def answer():
        return attribute(corpus_of(Registry(database, 1 << 30), "default"), TEXT, RankingOptions())

    database = Database(database_url)
    migrate(database)
    uploading.upload(
        Registry(database, 1 << 30), "default", [Record(**row, origin="") for row in library()], 99
    )
    before = answer()
    monkeypatch.delattr(tally, "tokenise")
    with database.writing() as tx:
        tx.execute(text("DELETE FROM texts"))
    assert answer() == before
    database.close()


def test_profiles_from_an_older_tokeniser_are_rebuilt(serve, sqlite_url):
    server = serve(sqlite_url)
    corpus = Corpus(server.client)
    authors = corpus.add(library())["authors"]
    server.stop()
    database = Database(sqlite_url)
    with database.writing() as tx:
        tx.execute(text("UPDATE views SET tokeniser = '0/unicode-9.0.0'"))
        tx.execute(text("UPDATE profiles SET theta = 3"))
    database.close()
    server.start()
    for _ in range(5000):
        if corpus.get("/authors")["items"] == authors:
            break
    assert [(job["kind"], job["status"]) for job in corpus.get("/jobs")["items"]] == [
        ("rebuild", "succeeded")
    ]
