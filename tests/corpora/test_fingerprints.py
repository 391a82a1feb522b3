"""The fingerprints follow every write, and are kept so that no start reads the texts again."""

import signal
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from sqlalchemy import update

from app.corpora import delete_and_rename, index_files, uploading
from app.corpora.known_texts import corpus_of
from app.jobs import upkeep
from app.store import tables, texts
from app.store.database import Database
from tests.corpora.test_index_files import Process
from tests.faults.support import finish_purges, query, wait_until
from tests.prose import library, passage
from tests.servers import Corpus
from whowrote.comparison import copies
from whowrote.comparison.copies import CopyIndex

ROWS = library()
NOTE = {"author": "Ash", "name": "note", "text": passage("Jehoshaphat", 0)}
OTHER = passage("Quixby", 0)


@pytest.fixture(scope="module")
def long_rows():
    """Enough for an index file."""
    return library(texts=4, words=60_000)


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def is_copy(corpus, text):
    return corpus.attribute(text)["withheld"] == "near_duplicate"


def named_file(url):
    return query(url, "SELECT max(index_file) FROM views")


def blank_the_texts(url):
    """Whoever reads them from now on finds no copies."""
    with closing(Database(url)) as database, database.writing() as tx:
        tx.execute(update(tables.texts).values(body=b""))


def test_neither_an_upload_nor_a_start_has_the_texts_read_again(serve, database_url, long_rows):
    server = serve(database_url, settle_seconds=1e6)
    corpus = Corpus(server.client)
    corpus.add([NOTE, *long_rows])
    blank_the_texts(database_url)
    assert is_copy(corpus, NOTE["text"])
    wait_until(lambda: named_file(database_url), pause=0.1)
    corpus.add([{"author": "Elm", "text": OTHER}])
    server.restart(signal.SIGKILL)
    assert is_copy(corpus, NOTE["text"]) and is_copy(corpus, OTHER)
    assert not is_copy(corpus, passage("Elm", 9))


def test_a_replaced_text_leaves_every_replica_and_file(serve, sqlite_url, long_rows, tmp_path):
    def filed():
        """How many of the note's fingerprints the files hold."""
        content = b"".join(file.read_bytes() for file in tmp_path.rglob("*.index"))
        held = np.frombuffer(content, np.uint64, len(content) // 8)
        return np.isin(traces >> 24, held >> 24).sum()

    first, second = (serve(sqlite_url, settle_seconds=1e6) for _ in range(2))
    writer, reader = Corpus(first.client, "default"), Corpus(second.client, "default")
    (traces,) = CopyIndex.of([NOTE["text"]]).parts
    writer.add([NOTE, *long_rows])
    wait_until(lambda: named_file(sqlite_url), pause=0.1)
    assert is_copy(reader, NOTE["text"]) and filed() == len(traces)

    before = named_file(sqlite_url)
    writer.add([NOTE | {"text": OTHER}])
    for corpus in (writer, reader):
        assert is_copy(corpus, OTHER) and not is_copy(corpus, NOTE["text"])
    finish_purges(sqlite_url)
    wait_until(lambda: named_file(sqlite_url) not in (None, before), pause=0.1)
    wait_until(lambda: not (tmp_path / "whowrote.db-indexes" / before).exists(), 45, pause=0.3)
    assert filed() == 0
    second.restart()
    assert is_copy(reader, OTHER) and not is_copy(reader, NOTE["text"])


@pytest.fixture
def read(monkeypatch):
    """The ids of the texts whose bodies were read. Every index gets a file."""
    monkeypatch.setattr(upkeep, "_LEAST_BYTES", 0)
    ids, real = [], texts.bodies
    monkeypatch.setattr(texts, "bodies", lambda tx, wanted: ids.extend(wanted) or real(tx, wanted))
    return ids


def sources(process, text):
    return corpus_of(process.registry, "default").known.copies().copied([text]).get(0)


def test_a_start_reads_only_the_texts_that_its_file_lacks(sqlite_url, read):
    with Process(sqlite_url) as first:
        first.add([NOTE, *library([f"author {number}" for number in range(40)], 1)])
    with Process(sqlite_url) as second:
        second.add([NOTE | {"text": OTHER}, *library(["Elm"], 1)])
        delete_and_rename.delete_author(second.registry, "default", "author 0")
    read.clear()
    with Process(sqlite_url) as third:
        asked = [NOTE["text"], OTHER, passage("Elm", 0), passage("author 0", 0)]
        assert [sources(third, text) for text in asked] == [None, [1], [42], None]
    assert read == [1, 42]


@pytest.mark.parametrize("older", ["without fingerprints", "with another kind"])
def test_an_older_file_is_used_and_then_replaced(sqlite_url, read, monkeypatch, older):
    with monkeypatch.context() as patch, Process(sqlite_url) as first:
        if older == "with another kind":
            patch.setattr(index_files, "FINGERPRINT_VERSION", 0)
        else:
            patch.setattr(upkeep, "SavedIndex", lambda *given: index_files.SavedIndex(*given[:3]))
        first.add(ROWS)
        tokens = first.registry.current("default").settings.tokens
    for _ in range(2):
        with Process(sqlite_url) as later:
            assert later.registry.index_files.read(named_file(sqlite_url), tokens)
            assert sources(later, ROWS[2]["text"]) == [3]
        assert len(read) == len(ROWS)


def test_a_lost_texts_fingerprints_do_not_pass_to_the_next_with_its_id(sqlite_url, read, tmp_path):
    def copy(source, target):
        with closing(sqlite3.connect(source)) as one, closing(sqlite3.connect(target)) as other:
            one.backup(other)

    with Process(sqlite_url) as ahead:
        ahead.add(ROWS)
        copy(tmp_path / "whowrote.db", tmp_path / "backup")
        ahead.add([NOTE])
        copy(tmp_path / "backup", tmp_path / "whowrote.db")
        with Process(sqlite_url) as other:
            other.add([NOTE | {"text": OTHER}])
        assert (sources(ahead, NOTE["text"]), sources(ahead, OTHER)) == (None, [len(ROWS) + 1])


@pytest.mark.parametrize("step", [3, len(ROWS)])
def test_growth_thins_the_fingerprints_without_reading(sqlite_url, read, monkeypatch, step):
    monkeypatch.setattr(uploading, "BATCH_CHARACTERS", 1)
    monkeypatch.setattr(copies, "_MOST_FINGERPRINTS", 300)
    with Process(sqlite_url) as process:
        for start in range(0, len(ROWS), step):
            process.add(ROWS[start : start + step])
        grown = corpus_of(process.registry, "default").known.copies()
    fresh = CopyIndex(grown.one_in).including(range(len(ROWS)), [[row["text"] for row in ROWS]])
    assert grown.one_in > CopyIndex().one_in and not read
    assert np.array_equal(np.sort(np.concatenate(grown.parts)), fresh.parts[0])
    assert np.array_equal(grown.sizes, fresh.sizes)


def test_a_replaced_text_is_not_called_the_source_of_another(corpus):
    corpus.add([NOTE])
    answer = corpus.add([NOTE | {"text": OTHER}, {"author": "Elm", "text": NOTE["text"]}])
    assert not [warning for warning in answer["warnings"] if "duplicate" in warning["code"]]
