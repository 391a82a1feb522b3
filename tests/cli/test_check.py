"""`whowrote check`, beside a running server whose counts were damaged behind its back."""

from contextlib import closing

import pytest

from app.corpora import checking
from app.store import corpora
from app.store.database import Database
from tests.cli.conftest import Command
from tests.faults.support import assert_profiles_match_texts
from tests.prose import library
from tests.servers import Corpus

CORPUS = "(SELECT id FROM corpora WHERE name = 'damaged')"
VIEW = f"view_id IN (SELECT id FROM views WHERE corpus_id = {CORPUS})"
DAMAGES = {
    f"DELETE FROM profiles WHERE author_id = 3 AND {VIEW}": [],
    f"DELETE FROM p0_changes WHERE {VIEW}": [],
    f"DELETE FROM vocabulary WHERE block = 0 AND {VIEW}": [],
    f"UPDATE vocabulary SET spellings = substr(spellings, 1, 99) WHERE {VIEW}": [],
    f"DELETE FROM views WHERE corpus_id = {CORPUS}": [],
    f"UPDATE texts SET body = substr(body, 1, 99) WHERE corpus_id = {CORPUS}": [],
    f"UPDATE authors SET name = 'Ash' WHERE id = 2 AND corpus_id = {CORPUS}": ["Ash (2)"],
    f"DELETE FROM authors WHERE id = 3 AND corpus_id = {CORPUS}": ["Unknown (3)"],
}


@pytest.mark.parametrize("kind", ["server", "server_on_postgres"])
def test_each_damage_is_found_and_mended(request, tmp_path, kind):
    server = request.getfixturevalue(kind)
    corpus = Corpus(server.client, "damaged")
    corpus.add(library())
    with closing(Database(server.database_url)) as database:
        for damage, made_up in DAMAGES.items():
            with database.writing() as tx:
                assert not list(checking.faults_of(tx, corpora.find(tx, "damaged")))
                assert tx.exec_driver_sql(damage).rowcount
                assert list(checking.faults_of(tx, corpora.find(tx, "damaged")))
                assert checking.rebuild(tx, "damaged") == made_up
        assert_profiles_match_texts(corpus)
        if kind != "server":
            return
        with database.writing() as tx:
            tx.exec_driver_sql(f"DELETE FROM p0_changes WHERE {VIEW}")

    whowrote = Command(tmp_path, "--corpus", "damaged", database_url=server.database_url)
    found = whowrote("check")
    assert found.code == 1 and "do not match" in found.out and "--rebuild" in found.err
    mended = whowrote("check", "--rebuild")
    assert mended.code == 0 and "Rebuilt." in mended.out
    assert_profiles_match_texts(corpus)
    server.client.delete("/corpora/damaged")


def test_a_sound_database_passes(local):
    assert local("check")[:2] == (0, "default: The counts match the texts.\n")
