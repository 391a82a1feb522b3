"""A real server under heavy work: tunings, steady writes, many corpora and long texts."""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, cycle, product
from statistics import median

import numpy as np
import orjson

from benchmarks.comparison import Figure, Subject, compare
from benchmarks.harness import Corpus, Row, Server, accuracy, cpu_seconds, peak_mib, timed
from benchmarks.speed import lines_of, long_enough, share_of_authors, texts_of
from benchmarks.stand_in import whole_blog
from benchmarks.wire import Wire
from tests.faults.support import query
from whowrote._native.threads import batches

_USUAL_SETTLING = {"settle_seconds": 2}
_PURGES = "SELECT count(*) FROM jobs WHERE kind = 'purge'"


def _small_uploads(wire: Wire, train: list[Row], go_on: Callable[[int], bool]) -> list[float]:
    """Milliseconds for each of some uploads of one short text, four to the second."""
    taken: list[float] = []
    for row in cycle(train[::97]):
        if not go_on(len(taken)):
            break
        new = orjson.dumps({"author": row["author"], "text": f"{time.time()} {row['text'][:300]}"})
        taken.append(1000 * timed(lambda new=new: wire.send("POST", "/texts?corpus=c", new))[0])
        time.sleep(0.25)
    return taken


def _outcome(name: str, server: Server, test: list[Row]) -> Iterator[Figure]:
    yield Figure(f"Peak memory, {name} uploaded and tuned", peak_mib(server), "MiB")
    corpus = Corpus(server.client, "c")
    right = accuracy(corpus.attribute_all(texts_of(test), top=1), test)
    yield Figure(f"Accuracy after tuning {name}", right, "")
    blend = corpus.get("/settings")["blend"]
    yield Figure(f"Views in the blend of {name}", len(blend["views"]) if blend else 0, "")


def _tested(subject: Subject, authors: set[str]) -> list[Row]:
    return [row for row in subject.data.rows("blog-wide-test") if row["author"] in authors]


def tuning(subject: Subject) -> Iterator[Figure]:
    """A default tuning of blog-wide, with small uploads to it before, during and after."""
    train = share_of_authors(subject.data.rows("blog-wide-train"), subject.share)
    with subject.serving() as server:
        wire, corpus = Wire(server.port), Corpus(server.client, "c")
        wire.upload("c", lines_of(train))
        time.sleep(3)
        idle = median(_small_uploads(wire, train, lambda done: done < 20))
        started, cpu = time.perf_counter(), cpu_seconds(server)
        job = corpus.call("POST", "/tunings", json={})
        path, unfinished = f"/jobs/{job['id']}", ("queued", "running")
        busy = _small_uploads(wire, train, lambda _: corpus.get(path)["status"] in unfinished)
        assert corpus.wait_for(job)["status"] == "succeeded"
        yield Figure("Tuning blog-wide", time.perf_counter() - started, "s")
        yield Figure("The same in CPU time", cpu_seconds(server) - cpu, "s")
        for name, rank in (("median", 50), ("p99", 99), ("slowest", 100)):
            what = f"A small upload meanwhile, against the idle median: {name}"
            yield Figure(what, float(np.percentile(busy, rank)), "ms", idle)
        yield from _outcome("blog-wide", server, _tested(subject, {r["author"] for r in train}))
        after = median(_small_uploads(Wire(server.port), train, lambda done: done < 10))
        yield Figure("A small upload once it is tuned: median", after, "ms", idle)


def small_budget(subject: Subject) -> Iterator[Figure]:
    """A tuning of blog-wide with the memory budget at 2 GiB."""
    train = share_of_authors(subject.data.rows("blog-wide-train"), subject.share)
    with subject.serving(memory_budget_bytes=2 << 30) as server:
        Wire(server.port).upload("c", lines_of(train))
        Corpus(server.client, "c").run("/tunings")
        tested = _tested(subject, {row["author"] for row in train})
        yield from _outcome("blog-wide within 2 GiB", server, tested)


def stand_in(subject: Subject) -> Iterator[Figure]:
    """A tuning of a stand-in for the whole Blog corpus, with a memory budget of 10 GiB."""
    with subject.serving(memory_budget_bytes=10 << 30) as server:
        corpus, authors, size, posts = Corpus(server.client, "c"), set(), 0, 0
        rows = (row for own in whole_blog(subject.data, subject.share) for row in own)
        for part in batches(rows, lambda row: len(row["text"]), 50_000_000):
            Wire(server.port).upload("c", lines_of(part))
            authors |= {row["author"] for row in part}
            size, posts = size + sum(map(len, texts_of(part))), posts + len(part)
        test = _tested(subject, authors)
        yield Figure("The stand-in's authors", len(authors), "")
        yield Figure("Its posts", posts, "")
        yield Figure("Its size", size / 1e6, "million characters")
        right = accuracy(corpus.attribute_all(texts_of(test), top=1), test)
        yield Figure("Accuracy before tuning the stand-in", right, "")
        cpu = cpu_seconds(server)
        yield Figure("Tuning the stand-in", timed(lambda: corpus.run("/tunings"))[0], "s")
        yield Figure("The same in CPU time", cpu_seconds(server) - cpu, "s")
        yield from _outcome("the stand-in", server, test)


def novels(subject: Subject) -> Iterator[Figure]:
    """The paper's own task on the English novels."""
    lines = subject.data.raw("english")
    with subject.serving() as server:
        corpus, cpu = Corpus(server.client, "c"), cpu_seconds(server)
        corpus.configure(tokens={"kind": "osf", "n": 9})
        upload, _ = timed(lambda: Wire(server.port).upload("c", lines))
        evaluation, _ = timed(lambda: corpus.run("/evaluations"))
        yield Figure("Upload and leave-one-out of english, osf 9", upload + evaluation, "s")
        yield Figure("The upload alone", upload, "s")
        yield Figure("Both in CPU time", cpu_seconds(server) - cpu, "s")


def long_text(subject: Subject) -> Iterator[Figure]:
    """The memory that one text of 19 million characters takes, each time in a fresh server."""
    novels = subject.data.rows("english")
    text = " ".join(texts_of(novels[40:]))[:19_000_000]
    known = [{**row, "text": row["text"][:50_000]} for row in novels[:40]]
    for views, explain in product((0, 5, 12), (False, True)):
        blend = {"views": [{"kind": "char", "n": 2 + n} for n in range(views)], "linear": False}
        with subject.serving() as server:
            corpus = Corpus(server.client)
            corpus.add(known)
            corpus.configure(blend=blend if views else None)
            seconds, _ = timed(partial(corpus.attribute, text, explain=explain))
            what = f"A long text under {views or 'no'} blended views{', explained' * explain}"
            yield Figure(f"{what}: peak memory", peak_mib(server), "MiB")
            yield Figure(f"{what}: time", seconds, "s")


def newcomer(subject: Subject) -> Iterator[Figure]:
    """What a new author costs the others, before anything is learnt again."""
    train, test = (subject.data.rows(f"email-{part}") for part in ("train", "test"))
    known = {row["author"] for row in train}
    outsiders = [row for row in subject.data.rows("email-open") if row["author"] not in known]
    [(name, _)] = Counter(row["author"] for row in outsiders).most_common(1)
    with subject.serving() as server:
        corpus = Corpus(server.client)
        corpus.add(train)
        corpus.run("/tunings")
        for when in ("after a tuning", "once a new author is added"):
            right = accuracy(corpus.attribute_all(texts_of(test), top=1), test)
            yield Figure(f"Accuracy on the emails {when}", right, "")
            corpus.add([row for row in outsiders if row["author"] == name])


def _seconds_to_probabilities(ask: Callable[[], Row], most: float = 60) -> float:
    started = time.perf_counter()
    while not ask()["calibration"] and time.perf_counter() < started + most:
        time.sleep(0.2)
    return time.perf_counter() - started


def learning(subject: Subject) -> Iterator[Figure]:
    """How long a new corpus waits for probabilities. The wait is given up after a minute."""
    emails = subject.data.rows("email-train")
    few = share_of_authors(emails, 0.1)
    text, numbers = long_enough(few)[0], count()
    with subject.serving(**_USUAL_SETTLING) as server:
        steady = Corpus(server.client)
        steady.add(few[::2])

        def write_and_ask() -> Row:
            steady.add([few[1::2][next(numbers) % (len(few) // 2)]])
            return steady.attribute(text)

        what = "Wait for probabilities under five writes a second"
        yield Figure(what, _seconds_to_probabilities(write_and_ask), "s")
        wire, small = Wire(server.port), lines_of(few[:: len(few) // 20])
        for number in range(1000):
            wire.upload(f"small-{number}", small)
        last = Corpus(server.client, "small-999")
        what = "Wait for probabilities in the last of 1,000 new corpora"
        yield Figure(what, _seconds_to_probabilities(lambda: last.attribute(text)), "s")


def deletion(subject: Subject) -> Iterator[Figure]:
    """Deleting an author: the purge that follows, and what readers and writers notice of it."""
    for name in ("email", "blog50", "blog-wide"):
        train, posts = subject.data.rows(f"{name}-train"), subject.data.rows(f"{name}-test")
        with subject.serving(**_USUAL_SETTLING) as server:
            corpus, asked = Corpus(server.client, "c"), cycle(long_enough(posts))
            corpus.add(lines_of([*train, {"author": "Gone", "text": "A short note."}]))
            corpus.run("/tunings" if name == "email" else "/calibrations")
            with subject.server(server.database_url) as replica:
                wires = Wire(server.port), Wire(replica.port)
                wires[1].attribute("c", next(asked))
                corpus.call("DELETE", "/authors/Gone")
                started, slowest = time.perf_counter(), [0.0, 0.0]
                while query(server.database_url, _PURGES) != 0:
                    taken = [wire.latencies("c", [next(asked)])[0] for wire in wires]
                    slowest = list(map(max, slowest, taken, strict=False))
                    time.sleep(0.05)
                seconds = time.perf_counter() - started
            yield Figure(f"From a deletion in {name} to the end of its purge", seconds, "s")
            for place, wait in zip(("the server", "a replica"), slowest, strict=True):
                yield Figure(f"The slowest attribution on {place} meanwhile, {name}", wait, "s")
            yield Figure(f"Peak memory, {name} uploaded and purged", peak_mib(server), "MiB")


GROUPS = {
    "novels": novels,
    "learning": learning,
    "newcomer": newcomer,
    "long-text": long_text,
    "tuning": tuning,
    "small-budget": small_budget,
    "deletion": deletion,
    "stand-in": stand_in,
}


def main(arguments: list[str] | None = None) -> None:
    compare(__doc__, GROUPS, arguments, on_request=("stand-in",))


if __name__ == "__main__":
    main()
