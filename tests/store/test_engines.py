import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import make_url

from app.store.database import Database
from app.store.engines import LOG_BYTES
from app.store.migrating import migrate
from tests.corpora.waiting import until
from tests.servers import Corpus
from whowrote.errors import WhowroteError


def test_an_old_sqlite_is_named_at_the_start(monkeypatch, sqlite_url):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(WhowroteError, match=r"3\.35 or later"):
        Database(sqlite_url)


def test_another_applications_file_is_not_changed(tmp_path):
    file = tmp_path / "theirs.db"
    with closing(sqlite3.connect(file)) as connection:
        connection.execute("CREATE TABLE alembic_version AS SELECT 'ae1027a6acf' AS version_num")
    before = file.read_bytes()
    with (
        closing(Database(f"sqlite:///{file}")) as database,
        pytest.raises(WhowroteError, match="another application"),
    ):
        migrate(database)
    assert file.read_bytes() == before


@pytest.mark.parametrize("password", ["a,b", "a%2Fb", "a/b,c", "100%"])
def test_an_odd_password_is_not_taken_for_a_list_of_hosts(password):
    url = Database(f"postgresql://user:{password}@somewhere/name").engine.url
    assert (url.host, url.password) == ("somewhere", password.replace("%2F", "/"))


def test_a_large_write_reaches_the_file_in_the_background_and_the_log_shrinks(serve, sqlite_url):
    file = Path(make_url(sqlite_url).database)
    corpus = Corpus(serve(sqlite_url, settle_seconds=1e6).client)
    corpus.add([{"author": "Ash", "text": f"{n} " + "one two " * 500_000} for n in range(6)])
    until(lambda: file.stat().st_size > 24_000_000)

    def is_short_after_a_write():
        corpus.add([{"author": "Elm", "text": str(time.time())}])
        return Path(f"{file}-wal").stat().st_size <= LOG_BYTES

    until(is_short_after_a_write)


@pytest.mark.parametrize("step", ["checkpoint", "empty_log"])
def test_a_checkpoint_waits_for_another_processs_write(sqlite_url, monkeypatch, step):
    monkeypatch.setattr("app.store.database.LOG_BYTES", 0)
    file = Path(make_url(sqlite_url).database)
    with closing(Database(sqlite_url)) as one, closing(Database(sqlite_url)) as other:
        migrate(one)
        before = file.read_bytes()
        with ThreadPoolExecutor() as pool, one.writing():
            copying = pool.submit(getattr(other, step))
            assert wait([copying], 0.3).not_done and file.read_bytes() == before
        copying.result()
        assert file.read_bytes() != before
