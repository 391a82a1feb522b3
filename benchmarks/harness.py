"""What the benchmarks share: the data folder, a real server, a clock and the peers' baseline."""

import argparse
import json
import lzma
import os
import tempfile
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tests.servers import Corpus, Server, postgres_database

__all__ = ["Corpus", "Data", "Server", "accuracy", "naive_bayes", "peak_mib", "serving", "timed"]

Row = dict[str, Any]
Case = dict[str, list[Row]]
Line = tuple[str, str]

NO_LEARNING = {"settle_seconds": 1e9}


class Data:
    """A folder of corpora as JSON Lines of author, name and text, perhaps in xz."""

    def __init__(self, folder: str | Path) -> None:
        self._folder = Path(folder)

    def raw(self, name: str) -> bytes:
        """Return a corpus's file, unpacked."""
        plain = self._folder / f"{name}.jsonl"
        if plain.exists():
            return plain.read_bytes()
        return lzma.decompress(plain.with_suffix(".jsonl.xz").read_bytes())

    def rows(self, name: str) -> list[Row]:
        """Return a corpus's texts."""
        return [json.loads(line) for line in self.raw(name).splitlines()]


def cases_of(data: Data, name: str) -> list[Case]:
    """Return each case's rows by their role."""
    cases: dict[Any, Case] = defaultdict(lambda: defaultdict(list))
    for row in data.rows(name):
        cases[row["case"]][row["role"]].append(row)
    return list(cases.values())


def print_table(
    parts: Mapping[str, Callable[[Data], Iterator[Line]]],
    about: str | None,
    arguments: list[str] | None = None,
) -> None:
    """Print the lines of the parts that the command line names, or of all."""
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("data", help="the folder of corpora")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args(arguments)
    warnings.simplefilter("ignore")
    print("| Case | Measured |\n| --- | --- |")
    for name in options.only:
        for line in parts[name](Data(options.data)):
            print("|", " | ".join(line), "|", flush=True)


@contextmanager
def serving(
    postgres: str | None = None, start: Callable[..., Server] = Server, **settings: object
) -> Iterator[Server]:
    """Start a server on an empty database. It fits nothing unasked, unless told to."""
    settings = {**NO_LEARNING, **settings}
    if postgres:
        with postgres_database(postgres) as url, start(url, **settings) as server:
            yield server
    else:
        with (
            tempfile.TemporaryDirectory() as folder,
            start(f"sqlite:///{folder}/whowrote.db", **settings) as server,
        ):
            yield server


def peak_mib(server: Server) -> float:
    """Return Linux's high-water mark of a server's resident memory."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def cpu_seconds(server: Server) -> float:
    """Return the processor time that a server has used so far, on Linux."""
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def timed[Result](work: Callable[[], Result]) -> tuple[float, Result]:
    """Return how many seconds some work took, and its result."""
    started = time.perf_counter()
    result = work()
    return time.perf_counter() - started, result


def accuracy(results: list[Row], rows: list[Row]) -> float:
    """Return the share that is right. A text that could not be attributed counts as wrong."""
    pairs = zip(results, rows, strict=True)
    return sum(result.get("author") == row["author"] for result, row in pairs) / len(rows)


def naive_bayes(train: list[Row], test: list[Row]) -> tuple[float, float]:
    """Return scikit-learn's seconds to fit and to predict, on character 5-grams within words."""
    from sklearn.feature_extraction.text import CountVectorizer
    from sklearn.naive_bayes import MultinomialNB
    from sklearn.pipeline import make_pipeline

    counts = CountVectorizer(analyzer="char_wb", ngram_range=(5, 5), lowercase=False)
    peer = make_pipeline(counts, MultinomialNB())
    texts, authors = [row["text"] for row in train], [row["author"] for row in train]
    fit, _ = timed(lambda: peer.fit(texts, authors))
    predict, _ = timed(lambda: peer.predict([row["text"] for row in test]))
    return fit, predict
