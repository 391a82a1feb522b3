"""A start maps a large index from its file, and does without one that is not right."""

import shutil

import pytest

from app.corpora import delete_and_rename, loading, uploading
from app.corpora.known_texts import corpus_of
from app.corpora.registry import Registry
from app.jobs import upkeep
from app.store.database import Database
from app.store.migrating import migrate
from tests.prose import library, passage
from whowrote.attribution.answer import attribute
from whowrote.io import Record
from whowrote.schemas.attribution import RankingOptions


class Process:
    """A service's life, as far as index files go."""

    def __init__(self, url):
        self.database = Database(url)
        migrate(self.database)
        self.registry = Registry(self.database, 1 << 30)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        upkeep.Upkeep(self.registry).stop()
        self.database.close()

    def add(self, rows):
        uploading.upload(self.registry, "default", [Record(**row, origin="") for row in rows], 99)

    def answer(self):
        return attribute(corpus_of(self.registry, "default"), passage("Ash", 9), RankingOptions())


@pytest.fixture
def inverted(monkeypatch, tmp_path):
    """The ids of the authors whose stored profiles loading has read."""
    monkeypatch.setattr(upkeep, "_LEAST_BYTES", 0)
    monkeypatch.setattr(upkeep, "_ORPHAN_SECONDS", -9)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    ids, real = [], loading.profiles_of
    monkeypatch.setattr(
        loading, "profiles_of", lambda rows: ids.extend(row.author_id for row in rows) or real(rows)
    )
    return ids


def test_a_start_inverts_only_what_was_written_after_the_file(database_url, inverted, tmp_path):
    with Process(database_url) as first:
        first.add(library([f"author {number}" for number in range(20)], 1))
    with Process(database_url) as second:
        second.add(library(["Ash"], 1))
        before = second.answer()
    assert inverted == []
    with Process(database_url) as third:
        assert (third.answer(), inverted) == (before, [21])
        delete_and_rename.delete_corpus(third.registry, "default")
    assert list(tmp_path.rglob("*.index")) == []


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b[:-11],
        lambda b: b[:-99] + b"\xff" + b[-98:],
        lambda b: b"X" + b[1:],
    ],
)
def test_a_damaged_file_is_passed_over_and_replaced(sqlite_url, inverted, tmp_path, damage):
    with Process(sqlite_url) as first:
        first.add(library())
        before = first.answer()
    (file,) = tmp_path.rglob("*.index")
    file.write_bytes(damage(file.read_bytes()))
    for _ in range(2):
        with Process(sqlite_url) as later:
            assert (later.answer(), inverted) == (before, [1, 2, 3])


def test_a_restored_backup_does_not_meet_a_later_file(sqlite_url, inverted, tmp_path):
    with Process(sqlite_url) as first:
        first.add(library())
    shutil.copy(tmp_path / "whowrote.db", tmp_path / "backup")
    with Process(sqlite_url) as second:
        second.add(library(["Elm"]))
    shutil.copy(tmp_path / "backup", tmp_path / "whowrote.db")
    with Process(sqlite_url) as restored:
        assert restored.answer()["authors"] == 3
