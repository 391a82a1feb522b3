"""Accuracy, calibration and outsiders after one default tuning, beside a tf-idf SVM."""

import argparse
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC

from benchmarks.blend_cost import blended_and_views
from benchmarks.harness import Corpus, Data, Row, Server, accuracy, peak_mib, serving, timed
from benchmarks.rivals import accuracy_on_folds, cosine_delta
from benchmarks.small_corpora import SMALL_CORPORA

# What was measured, our figure, and what to set it against.
Line = tuple[str, str, str]

_PASSAGE_WORDS, _PASSAGES_EACH = 100, 60
_DRAWS = 3


def svm(train: list[Row], test: list[Row]) -> tuple[float, float]:
    """The seconds to fit, and the accuracy."""
    common = {"sublinear_tf": True, "min_df": 2}
    characters = TfidfVectorizer(analyzer="char", ngram_range=(2, 4), lowercase=False, **common)
    views = make_union(characters, TfidfVectorizer(ngram_range=(1, 2), **common))
    peer = make_pipeline(views, LinearSVC(random_state=0))
    seconds, _ = timed(lambda: peer.fit(_column(train, "text"), _column(train, "author")))
    return seconds, peer.score(_column(test, "text"), _column(test, "author"))


def calibration_error(results: list[Row], rows: list[Row], bins: int = 10) -> float:
    """The first author's probability against how often they are right, in bins of equal width."""
    answered = [pair for pair in zip(results, rows, strict=True) if "error" not in pair[0]]
    sure = np.array([result["ranking"][0]["probability"] for result, _ in answered])
    right = np.array([result["author"] == row["author"] for result, row in answered])
    places = np.minimum((sure * bins).astype(int), bins - 1)
    return float(np.abs(np.bincount(places, sure - right)).sum() / len(sure))


def _column(rows: list[Row], field: str) -> list[str]:
    return [row[field] for row in rows]


def _ask(corpus: Corpus, rows: list[Row]) -> list[Row]:
    return corpus.attribute_all(_column(rows, "text"), top=1)


def _calibrated(server: Server, rows: list[Row] | bytes) -> Corpus:
    corpus = Corpus(server.client)
    corpus.add(rows)
    corpus.run("/calibrations")
    return corpus


def _figures(name: str, before: list[Row], after: list[Row], rows: list[Row]) -> Iterator[Line]:
    for what, measure in (("accuracy", accuracy), ("calibration error", calibration_error)):
        yield (
            f"{name}, {what}",
            f"{measure(after, rows):.3f}",
            f"untuned {measure(before, rows):.3f}",
        )


def split(name: str, server: Server, data: Data, peers: bool) -> Iterator[Line]:
    corpus, test = _calibrated(server, data.raw(f"{name}-train")), data.rows(f"{name}-test")
    before = _ask(corpus, test)
    tuning, _ = timed(lambda: corpus.run("/tunings"))
    seconds, after = timed(lambda: _ask(corpus, test))
    yield from _figures(f"{name}-test", before, after, test)
    yield f"{name}-test, tuned, each text in a batch", f"{seconds / len(test) * 1000:.2f} ms", ""
    if name == "email":
        yield _outsiders(corpus, data)
    peer = ""
    # On 18,708 authors the SVM's weights alone would take hundreds of gigabytes.
    if peers and name != "blog-wide":
        fit, right = svm(data.rows(f"{name}-train"), test)
        peer = f"SVM's fit {fit:.0f} s ({fit / tuning:.1f}× ours), its accuracy {right:.3f}"
    yield f"{name}-train, tuning", f"{tuning:.0f} s, peak {peak_mib(server):.0f} MiB", peer


def _outsiders(corpus: Corpus, data: Data) -> Line:
    known, rows = set(_column(data.rows("email-train"), "author")), data.rows("email-open")
    answered = [
        pair for pair in zip(_ask(corpus, rows), rows, strict=True) if "error" not in pair[0]
    ]
    outside = [row["author"] not in known for _, row in answered]
    ours = roc_auc_score(outside, [result["unknown_probability"] for result, _ in answered])
    top = roc_auc_score(outside, [-result["ranking"][0]["probability"] for result, _ in answered])
    return "email-open, outsiders, AUROC", f"{ours:.3f}", f"the top probability {top:.3f}"


def federalist(server: Server, data: Data, peers: bool) -> Iterator[Line]:
    known, disputed = data.rows("federalist-known"), data.rows("federalist-disputed")
    corpus = _calibrated(server, known)
    corpus.run("/tunings")
    ours = round(accuracy(_ask(corpus, disputed), disputed) * len(disputed))
    peer = f"SVM {round(svm(known, disputed)[1] * len(disputed))}" if peers else ""
    yield "Disputed Federalist papers to Madison", f"{ours} of {len(disputed)}", peer


def nested(name: str, server: Server, data: Data, peers: bool) -> Iterator[Line]:
    corpus, rows = Corpus(server.client), data.rows(name)
    corpus.add(rows)
    seconds, result = timed(
        lambda: corpus.run("/evaluations", scheme="k-fold", folds=10, tune="all")
    )
    peer = ""
    if peers:
        fold_of = {(text["author"], text["name"]): text["fold"] for text in result["texts"]}
        folds = np.array([fold_of[row["author"], row["name"]] for row in rows])
        predict, authors = cosine_delta(_column(rows, "text")), np.array(_column(rows, "author"))
        peer = f"cosine Delta {accuracy_on_folds(predict, authors, folds):.3f}"
    yield f"{name}, tuned inside ten folds", f"{result['accuracy']:.3f} in {seconds:.0f} s", peer


def passages(name: str, server: Server, data: Data, _: bool) -> Iterator[Line]:
    """One novel of each author is held out, and passages of it are asked about."""
    rows, random = data.rows(name), np.random.default_rng(0)
    held = set({rows[at]["author"]: at for at in random.permutation(len(rows))}.values())
    corpus, asked = _calibrated(server, [row for at, row in enumerate(rows) if at not in held]), []
    for at in sorted(held):
        words = rows[at]["text"].split(" ")
        for start in random.integers(len(words) - _PASSAGE_WORDS, size=_PASSAGES_EACH):
            asked.append({**rows[at], "text": " ".join(words[start : start + _PASSAGE_WORDS])})
    before = _ask(corpus, asked)
    corpus.run("/tunings")
    yield from _figures(f"{name}, 100-word passages", before, _ask(corpus, asked), asked)


def small(server: Server, data: Data, _: bool) -> Iterator[Line]:
    """The means of a few draws of each shape."""
    for what, draw in SMALL_CORPORA.items():
        figures = []
        for seed in range(_DRAWS):
            train, test = draw(data, np.random.default_rng(seed))
            corpus = Corpus(server.client)
            corpus.add(train)
            corpus.run("/tunings")
            results = _ask(corpus, test)
            peer = svm(train, test)[1]
            figures.append((accuracy(results, test), calibration_error(results, test), peer))
        ours, error, theirs = np.mean(figures, axis=0)
        yield what, f"{ours:.3f}, calibration error {error:.3f}", f"SVM {theirs:.3f}"


def cost(_: Server, data: Data, __: bool) -> Iterator[Line]:
    for name in ("email", "blog50", "blog-wide"):
        texts = [text for text in _column(data.rows(f"{name}-test"), "text") if len(text) >= 50]
        ours, views = blended_and_views(data.rows(f"{name}-train"), texts[:1000])
        against = f"its views added up {views * 1000:.2f} ms ({ours / views:.2f}×)"
        yield f"{name}, one blended attribution (median)", f"{ours * 1000:.2f} ms", against


GROUPS: dict[str, Callable[[Server, Data, bool], Iterator[Line]]] = {
    "federalist": federalist,
    **{name: partial(split, name) for name in ("email", "blog50", "blog-wide")},
    **{f"{name}-passages": partial(passages, name) for name in ("polish", "english")},
    **{name: partial(nested, name) for name in ("polish", "english")},
    "small": small,
    "cost": cost,
}


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    parser.add_argument("--only", nargs="+", choices=GROUPS, default=list(GROUPS))
    parser.add_argument("--no-peers", action="store_true", help="the SVM takes minutes on blog50")
    options = parser.parse_args(arguments)
    print("| Work | Measured | Against |\n| --- | --- | --- |")
    for group in options.only:
        with serving() as server:
            for line in GROUPS[group](server, Data(options.data), not options.no_peers):
                print("|", " | ".join(line), "|", flush=True)


if __name__ == "__main__":
    main()
