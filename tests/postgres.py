"""Throwaway Postgres and PgBouncer servers, started from the system's programs."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psycopg
from sqlalchemy import make_url

from tests.programs import program
from tests.servers import free_port

# Neither program will run as root.
_ACCOUNT = {"user": "nobody"} if hasattr(os, "geteuid") and os.geteuid() == 0 else {}


@contextmanager
def _own_folder():
    with tempfile.TemporaryDirectory(prefix="whowrote-pg-", ignore_cleanup_errors=True) as folder:
        if _ACCOUNT:
            shutil.chown(folder, **_ACCOUNT)
        yield Path(folder)


def _started(command, folder, url):
    """The server's process, once it answers at the URL."""
    with (folder / "log").open("ab") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, **_ACCOUNT)
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        try:
            psycopg.connect(url).close()
            return process
        except psycopg.OperationalError:
            time.sleep(0.05)
    process.kill()
    raise RuntimeError(f"{command[0]} did not start:\n{(folder / 'log').read_text()}")


class Postgres:
    """A server on a socket in its own folder, and with a password on a free port."""

    password = "only-for-tests"

    def __init__(self, folder):
        # Debian keeps the server's programs off PATH.
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
        initdb = program("initdb", *debian).resolve()
        self._program, self.folder, self.port = initdb.with_name("postgres"), folder, free_port()
        (folder / "password").write_text(self.password)
        (folder / "password").chmod(0o644)
        options = ["--username=postgres", "--pwfile=password", "--encoding=UTF8", "--locale=C"]
        options += ["--auth-local=trust", "--auth-host=scram-sha-256", "--no-sync"]
        subprocess.run(
            [initdb, *options, "data"], cwd=folder, check=True, capture_output=True, **_ACCOUNT
        )
        self.start()

    def url(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self.folder}&port={self.port}"

    def start(self):
        place = ["-D", "data", "-k", self.folder, "-h", "127.0.0.1", "-p", str(self.port)]
        self._process = _started([self._program, *place, "-F"], self.folder, self.url())

    def back_up(self):
        """Take a base backup, as a standby that then falls behind would hold."""
        shutil.rmtree(self.folder / "standby", ignore_errors=True)
        place = ["-h", self.folder, "-p", str(self.port), "-U", "postgres", "-D", "standby"]
        command = [self._program.with_name("pg_basebackup"), *place, "-c", "fast", "--no-sync"]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True, **_ACCOUNT)

    def fail_over(self):
        """Crash, and go on from the backup at the same address."""
        self.stop(signal.SIGQUIT)
        shutil.rmtree(self.folder / "data")
        (self.folder / "standby").rename(self.folder / "data")
        self.start()

    def stop(self, how=signal.SIGINT):
        """SIGINT is Postgres's fast stop. After SIGQUIT it recovers as from a crash."""
        if self._process.poll() is None:
            self._process.send_signal(how)
        self._process.wait(60)


@contextmanager
def own_postgres():
    """A server that a test may stop or fill, whatever WHOWROTE_TEST_POSTGRES_URL says."""
    with _own_folder() as folder:
        server = Postgres(folder)
        try:
            yield server
        finally:
            server.stop(signal.SIGQUIT)


@contextmanager
def postgres_server():
    """The URL in WHOWROTE_TEST_POSTGRES_URL, else that of a new server."""
    if given := os.environ.get("WHOWROTE_TEST_POSTGRES_URL"):
        yield given
        return
    with own_postgres() as server:
        yield server.url()


@contextmanager
def pgbouncer(postgres, database_url):
    """The URL of that database behind a pool of three connections, in transaction mode."""
    pooler, port = program("pgbouncer"), free_port()
    with _own_folder() as folder:
        (folder / "pool.ini").write_text(
            "[databases]\n"
            f"pooled = host={postgres.folder} port={postgres.port} user=postgres "
            f"dbname={make_url(database_url).database}\n"
            "[pgbouncer]\n"
            f"listen_port = {port}\nunix_socket_dir = {folder}\nauth_type = any\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        (folder / "pool.ini").chmod(0o644)
        url = f"postgresql://postgres@/pooled?host={folder}&port={port}"
        process = _started([pooler, "pool.ini"], folder, url)
        try:
            yield url
        finally:
            process.kill()
            process.wait()
