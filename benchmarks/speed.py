"""Speed and memory of a real server, each against a peer or a baseline in the same run."""

import argparse
import gc
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import cycle, takewhile
from statistics import fmean, median

import numpy as np
import orjson

from benchmarks.harness import (
    NO_LEARNING,
    Corpus,
    Data,
    Row,
    Server,
    accuracy,
    naive_bayes,
    peak_mib,
    serving,
    timed,
)
from benchmarks.sparse_product import scoring_and_product
from benchmarks.wire import Wire

# What was measured, ours, the peer's or the baseline, and their ratio.
Line = tuple[str, str, str, str]


def lines_of(rows: list[Row]) -> bytes:
    return b"\n".join(map(orjson.dumps, rows))


def texts_of(rows: list[Row]) -> list[str]:
    return [row["text"] for row in rows]


def long_enough(rows: list[Row]) -> list[str]:
    return [text for text in texts_of(rows) if len(text.strip()) >= 50]


def share_of_authors(rows: list[Row], share: float) -> list[Row]:
    names = sorted({row["author"] for row in rows})
    kept = set(np.random.default_rng(0).permutation(names)[: round(share * len(names))].tolist())
    return [row for row in rows if row["author"] in kept]


def faster(what: str, ours: float, theirs: float) -> Line:
    return what, f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}× faster"


def times(what: str, ours: float, baseline: float) -> Line:
    return what, f"{ours * 1000:.2f} ms", f"{baseline * 1000:.2f} ms", f"{ours / baseline:.1f}×"


def blog50(data: Data, postgres: str | None) -> Iterator[Line]:
    train, test = data.raw("blog50-train"), data.rows("blog50-test")
    fit, predict = naive_bayes(data.rows("blog50-train"), test)
    # Or parsing the answers would be timed with collections of all that the peer has imported.
    gc.freeze()
    posts = long_enough(test)[:2000]
    with serving(postgres) as server:
        wire = Wire(server.port)
        upload, _ = timed(
            lambda: (wire.upload("blog50", train), wire.attribute("blog50", posts[0]))
        )
        yield faster("Upload blog50, against naive Bayes' fit", upload, fit)
        # As a user finds it a few seconds later: with probabilities.
        Corpus(server.client, "blog50").run("/calibrations")
        for top in (1, 20):
            batch, results = timed(
                lambda top=top: wire.attribute_all("blog50", texts_of(test), top)
            )
            what = f"Attribute blog50-test (top {top}, accuracy {accuracy(results, test):.3f})"
            yield faster(f"{what}, against its predict", batch, predict)
        one, health = [], []
        for post in posts:
            one += wire.latencies("blog50", [post])
            health.append(timed(lambda: wire.send("GET", "/health"))[0])
        yield times("One /attribute, against /health (medians)", median(one), median(health))

        idle, wide = wire.latencies("blog50", posts), data.raw("blog-wide-train")
        with ThreadPoolExecutor(1) as beside:
            bulk = beside.submit(Wire(server.port).upload, "wide", wide)
            busy = wire.latencies("blog50", takewhile(lambda _: not bulk.done(), cycle(posts)))
            bulk.result()
        what = "p99 during blog-wide's upload, against idle"
        yield times(what, float(np.percentile(busy, 99)), float(np.percentile(idle, 99)))


def _rate(port: int, posts: list[str]) -> float:
    return len(posts) / sum(Wire(port).latencies("wide", posts))


def _one_client_and_two(port: int, second_port: int, posts: list[str]) -> tuple[float, float]:
    """Attributions a second, in alternate rounds so that both meet the same machine."""
    alone, both = [], []
    with ProcessPoolExecutor(2) as clients:
        for part in (posts[start::10] for start in range(10)):
            alone.append(clients.submit(_rate, port, part).result())
            both.append(sum(clients.map(_rate, [port, second_port], [part, part[::-1]])))
    return fmean(alone), fmean(both)


def _start_to_first_answer(server: Server, post: str) -> float:
    server.stop()
    return timed(lambda: (server.start(), Wire(server.port).attribute("wide", post)))[0]


def blog_wide(data: Data, postgres: str | None) -> Iterator[Line]:
    train, test = data.raw("blog-wide-train"), data.rows("blog-wide-test")
    posts = long_enough(test)
    with serving(postgres) as server:
        wire = Wire(server.port)
        upload, _ = timed(lambda: wire.upload("wide", train))
        right = accuracy(wire.attribute_all("wide", texts_of(test), 20), test)
        what = f"Peak memory, blog-wide uploaded and attributed (accuracy {right:.3f})"
        yield what, f"{peak_mib(server):.0f} MiB", "", ""

        start = median(_start_to_first_answer(server, posts[0]) for _ in range(3))
        yield faster("Start to first answer on blog-wide, against its upload", start, upload)

        wire = Wire(server.port)
        typical = median(wire.latencies("wide", posts[:1000]))
        yield "One /attribute among 18,708 authors (median)", f"{typical * 1000:.2f} ms", "", ""
        with Server(server.database_url, **NO_LEARNING) as replica:
            Wire(replica.port).attribute("wide", posts[0])
            for what, port in (
                ("Attributions a second, two clients against one", server.port),
                ("The same, with a server process for each client", replica.port),
            ):
                alone, both = _one_client_and_two(server.port, port, posts)
                yield what, f"{both:.0f}", f"{alone:.0f}", f"{both / alone:.2f}×"

        tenth = share_of_authors(data.rows("blog-wide-train"), 0.1)
        wire.upload("tenth", lines_of(tenth))
        seconds: dict[str, list[float]] = {"wide": [], "tenth": []}
        for number, row in enumerate(tenth[:1000:5]):
            new = orjson.dumps({"author": row["author"], "text": posts[number]})
            for corpus, taken in seconds.items():
                started = time.perf_counter()
                wire.send("POST", f"/texts?corpus={corpus}", new)
                wire.attribute(corpus, posts[-number - 1])
                taken.append(time.perf_counter() - started)
        what = "One upload and the next attribution, all against a tenth (medians)"
        yield times(what, median(seconds["wide"]), median(seconds["tenth"]))


def scoring(data: Data, _: str | None) -> Iterator[Line]:
    ours, scipy = scoring_and_product(data.rows("blog-wide-train"), data.rows("blog-wide-test"))
    yield faster("Score blog-wide-test on one core, against SciPy's product", ours, scipy)


def growth(data: Data, postgres: str | None) -> Iterator[Line]:
    """A fresh server for each size; memory is what its peak has gained since it started."""
    posts, wide = data.rows("blog50-train"), data.rows("blog-wide-train")
    novel = max(data.rows("english"), key=lambda row: len(row["text"]))
    asked = texts_of(data.rows("blog-wide-test")[:500])
    for what in ("texts of blog50", "authors of blog-wide", "the longest novel"):
        figures = []
        for share in (0.1, 0.5, 1.0):
            rows, questions = posts[: round(share * len(posts))], asked
            if what == "authors of blog-wide":
                rows = share_of_authors(wide, share)
            elif what == "the longest novel":
                questions = [novel["text"][: round(share * len(novel["text"]))]]
                rows = [{**novel, "text": questions[0]}]
            figures.append(_cost(postgres, lines_of(rows), questions))
        for place, measure in enumerate(("upload, s", "attribution, s", "memory, MiB")):
            values = [figure[place] for figure in figures]
            shown = " / ".join(f"{value:.3g}" for value in values)
            yield (
                f"Growth in {what} (10/50/100%): {measure}",
                shown,
                "",
                f"{values[2] / values[0]:.1f}×",
            )


def _cost(postgres: str | None, lines: bytes, questions: list[str]) -> tuple[float, float, float]:
    with serving(postgres) as server:
        wire, before = Wire(server.port), peak_mib(server)
        upload, _ = timed(lambda: wire.upload("growth", lines))
        attribution, _ = timed(lambda: wire.attribute_all("growth", questions, 1))
        return upload, attribution, peak_mib(server) - before


GROUPS = {"blog50": blog50, "blog-wide": blog_wide, "scoring": scoring, "growth": growth}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--postgres", metavar="URL", help="a server to make databases on")
    options = parser.parse_args(arguments)
    print("| Work | Ours | Against | Ratio |\n| --- | --- | --- | --- |")
    for group in options.only:
        for line in GROUPS[group](Data(options.data), options.postgres):
            print("|", " | ".join(line), "|", flush=True)


if __name__ == "__main__":
    main()
