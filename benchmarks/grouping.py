"""Grouping beside cosine Delta with Ward's linkage: BCubed F, speed and memory."""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np
from scipy.cluster.hierarchy import cut_tree, linkage
from scipy.spatial.distance import pdist, squareform
from sklearn.feature_extraction.text import CountVectorizer

from benchmarks.harness import Data, peak_mib, serving, timed
from benchmarks.piles import Pile, drawn_piles, given_piles
from whowrote import Client, group_texts
from whowrote.grouping.structure import silhouette

Method = Callable[[list[str]], Iterable[int]]

_MOST_GROUPS = 100


def bcubed_f(groups: Iterable[int], authors: list[str]) -> float:
    """The harmonic mean of BCubed precision and recall, as PAN computes it."""
    together, same = (np.equal.outer(each, each) for each in (list(groups), np.array(authors)))
    both = (together & same).sum(axis=1)
    precision, recall = np.mean(both / together.sum(axis=1)), np.mean(both / same.sum(axis=1))
    return 2 * precision * recall / (precision + recall)


def delta_and_ward(texts: list[str]) -> Iterable[int]:
    """The peer: cosine Delta on 1,000 words, Ward's linkage, and the best silhouette."""
    counts = CountVectorizer(token_pattern=r"[^\W\d_]+").fit_transform(texts)
    commonest = np.argsort(-counts.sum(axis=0).A1, kind="stable")[:1000]
    rates = counts[:, commonest].toarray() / np.maximum(counts.sum(axis=1).A, 1)
    distances = pdist((rates - rates.mean(axis=0)) / (rates.std(axis=0) + 1e-12), "cosine")
    numbers = range(2, max(3, min(len(texts), _MOST_GROUPS)))
    cuts = cut_tree(linkage(distances, "ward"), list(numbers)).T
    table = squareform(distances)
    return max(cuts, key=lambda groups: silhouette(table, groups))


def ours(**options: str) -> Method:
    return lambda texts: [item.group for item in group_texts(texts, **options).items]


def compare(piles: Iterable[Pile], key: Callable[[Pile], str], methods: dict[str, Method]) -> None:
    """Print each method's mean BCubed F by `key`, and how often ours finds the true number."""
    rows = defaultdict(list)
    for pile in piles:
        found = [list(method(pile.texts)) for method in methods.values()]
        exact = len(set(found[0])) == len(set(pile.authors))
        rows[key(pile)].append([*(bcubed_f(groups, pile.authors) for groups in found), exact])
    means = {f"{name} ({len(row)})": np.mean(row, axis=0) for name, row in rows.items()}
    means["mean"] = np.mean(list(means.values()), axis=0)
    print(f"\n| Piles | {' | '.join(methods)} | Number exact |\n|{' --- |' * (len(methods) + 2)}")
    for name, figures in means.items():
        print(f"| {name} | {' | '.join(f'{figure:.3f}' for figure in figures)} |", flush=True)


def quality(data: Data) -> None:
    methods = {
        "Default": ours(),
        "`cues=style`": ours(cues="style"),
        "`distance=delta`": ours(distance="delta"),
        "Delta and Ward": delta_and_ward,
    }
    compare(given_piles(data), lambda pile: pile.source, methods)


def shapes(data: Data) -> None:
    def key(pile: Pile) -> str:
        is_short = np.median([len(text) for text in pile.texts]) < 2000
        return f"{pile.shape}, {'short' if is_short else 'long'}"

    piles = sorted(drawn_piles(data, seed=2), key=key)
    compare(piles, key, {"Default": ours(), "Delta and Ward": delta_and_ward})


def speed(data: Data) -> None:
    rows = data.rows("english")
    texts, authors = [row["text"] for row in rows], [row["author"] for row in rows]
    print("\n| 100 English novels | Seconds | CPU seconds | BCubed F |\n| --- | --- | --- | --- |")
    for name, method in (("Default", ours()), ("Delta and Ward", delta_and_ward)):
        method([text[:5000] for text in texts[:9]])  # Neither pays for loading its code.
        before = time.process_time()
        seconds, groups = timed(lambda method=method: method(texts))
        busy = time.process_time() - before
        print(f"| {name} | {seconds:.1f} | {busy:.1f} | {bcubed_f(groups, authors):.3f} |")


def memory(data: Data) -> None:
    rows = data.rows("blog50-train")
    rows = [rows[at] for at in np.random.default_rng(0).permutation(len(rows))[:5000]]
    with serving() as server, Client(server.url) as client:
        seconds, found = timed(lambda: client.group(row["text"] for row in rows))
        score = bcubed_f([item.group for item in found.items], [row["author"] for row in rows])
        print(
            f"\n5,000 posts by 50 authors: the server's peak is {peak_mib(server):,.0f} MiB, "
            f"{seconds:.0f} s, {found.groups} groups, BCubed F {score:.3f}"
        )


def main(arguments: list[str] | None = None) -> None:
    parts = {part.__name__: part for part in (quality, shapes, speed, memory)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args(arguments)
    for name in options.only:
        parts[name](Data(options.data))


if __name__ == "__main__":
    main()
