import json
import signal
import subprocess
import sys
from typing import NamedTuple

import pytest

from tests.servers import ROOT, clean_environment

SAMPLE = ROOT / "app/web/static/sample"


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def error(self, code):
        """The one line that a failure prints."""
        assert (self.code, self.out) == (code, ""), self
        (line,) = self.err.splitlines()
        assert line.startswith("error: ")
        return line


class Command:
    """Runs `whowrote` as a process in a folder. Keywords are WHOWROTE_ variables."""

    def __init__(self, folder, *arguments, **variables):
        self._folder, self._arguments, self._variables = folder, arguments, variables

    def start(self, *arguments, stderr=subprocess.PIPE, **variables):
        database = {"database_url": f"sqlite:///{self._folder / '.local.db'}"}
        environment = clean_environment(**database | self._variables | variables)
        return subprocess.Popen(
            [sys.executable, "-m", "app", *arguments, *self._arguments],
            cwd=self._folder,
            env=environment | {"PYTHONPATH": str(ROOT), "TERM": "xterm", "NO_PROXY": "*"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=stderr,
            encoding="utf-8",
            # A shell's background job ignores SIGINT, and its children would inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def __call__(self, *arguments, stdin="", **variables):
        process = self.start(*arguments, **variables)
        out, err = process.communicate(stdin)
        return Outcome(process.returncode, out, err)


@pytest.fixture
def local(tmp_path):
    return Command(tmp_path)


@pytest.fixture
def whowrote(tmp_path, server, corpus):
    """The command, on the test's corpus of the shared server."""
    return Command(tmp_path, "--corpus", corpus.name, url=server.url)


@pytest.fixture
def write(tmp_path):
    def write_files(files):
        for name, content in files.items():
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())

    return write_files


@pytest.fixture
def sample(corpus, write):
    """The corpus holds the sample, and the folder its unknown text."""
    corpus.add((SAMPLE / "known.jsonl").read_bytes())
    corpus.run("/calibrations")  # or its own would land between two questions
    write({"unknown.txt": (SAMPLE / "unknown.txt").read_bytes()})
    return corpus
