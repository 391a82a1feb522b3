"""Costly requests under a memory budget of 512 MiB: python -m benchmarks.budget FOLDER"""

import argparse
import random
from collections.abc import Iterator

from benchmarks.harness import Corpus, Data, Row, peak_mib, serving, timed

_BUDGET = 512 << 20

# What is asked, the stored texts, the route and the body.
Request = tuple[str, list[Row], str, Row]


def _requests(data: Data) -> Iterator[Request]:
    posts = random.Random(0).sample(data.rows("blog50-train"), 6000)
    novels = [row["text"] for row in data.rows("english")]
    footed = [
        {"author": row["author"], "text": f"{row['text'][:500]}\n{novels[0][50_000:50_616]}"}
        for row in posts
    ]
    stored, known = footed[:5000], [row["text"] for row in footed[5000:]]
    for count in (1000, 100):
        case = {"text": known[0], "known": known[-count + 1 :]}
        yield f"{count:,} known texts and 5,000 stored, with one footer", stored, "/verify", case
    yield "5,000 posts", [], "/group", {"texts": [row["text"] for row in posts[:5000]]}
    yield "100 novels", [], "/group", {"texts": novels}
    case = {"text": " ".join(novels)[:19_000_000], "known": known[:1]}
    yield "19 million characters", stored[:500], "/verify", case
    yield "100 novels as known", stored[:500], "/verify", {"text": known[0], "known": novels}


def main(arguments: list[str] | None = None) -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    print("| Request | Status | Seconds | Idle MiB | Peak MiB |\n| --- | --- | --- | --- | --- |")
    for name, stored, route, body in _requests(Data(parser.parse_args(arguments).data)):
        with serving(memory_budget_bytes=_BUDGET) as server:
            corpus = Corpus(server.client)
            corpus.add([{"author": "idle", "text": "A server that has begun."}])
            idle = peak_mib(server)
            if stored:
                corpus.add(stored)
            seconds, answer = timed(lambda: corpus.request("POST", route, json=body))  # noqa: B023
            figures = f"{answer.status_code} | {seconds:.1f} | {idle:.0f} | {peak_mib(server):.0f}"
            print(f"| `{route}`: {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
