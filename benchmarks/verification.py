"""Verification on the six sets of cases, through a real server, beside the impostors method."""

import argparse
import time
from collections.abc import Callable
from functools import partial

import numpy as np
import psutil
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from benchmarks.harness import Corpus, Data, Row, Server, serving, timed
from benchmarks.impostors import Impostors
from whowrote.calibration.likelihood_ratio import cllr
from whowrote.model_selection.variants import retyped

SETS = (
    "blog-pairs",
    "email-pairs",
    "pan14-nl-essays",
    "pan14-en-essays",
    "pan14-es-articles",
    "pan15-en",
)
_TIMED_CASES = 20

Figures = dict[str, float]


def _ask(corpus: Corpus, cases: list[Row], cues: str = "all") -> list[Row]:
    asked = [{"text": case["text"], "known": case["known"]} for case in cases]
    return corpus.call("POST", "/verify/batch", json={"cases": asked, "cues": cues})["results"]


def _ratios(results: list[Row]) -> np.ndarray:
    return np.array([result["log10_likelihood_ratio"] for result in results])


def _warned(results: list[Row], *codes: str) -> np.ndarray:
    return np.array([any(w["code"] in codes for w in result["warnings"]) for result in results])


def _cpu_seconds(server: Server, work: Callable[[], object]) -> float:
    """The server's own time, which a busy machine disturbs less than the clock's."""
    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    work()
    return sum(process.cpu_times()[:2]) - before


def _ours(server: Server, corpus: Corpus, cases: list[Row]) -> Figures:
    same, results = np.array([case["same"] for case in cases]), list[Row]()
    first = _cpu_seconds(server, lambda: _ask(corpus, cases[:1]))
    later = _cpu_seconds(server, lambda: results.extend(_ask(corpus, cases)))
    ratios, on_style = _ratios(results), _ratios(_ask(corpus, cases, "style"))
    auc = roc_auc_score(same, ratios)
    return {
        "AUC": auc,
        "Cllr": cllr(ratios, same),
        "own estimate of Cllr": np.mean([result["validation"]["cllr"] for result in results]),
        "others given 100 to 1": np.mean(ratios[~same] >= 2),
        "others given 10 to 1": np.mean(ratios[~same] >= 1),
        "same given 10 to 1": np.mean(ratios[same] >= 1),
        "unlike_corpus": np.mean(_warned(results, "unlike_corpus")),
        "shared_kind": np.mean(_warned(results, "shared_kind")),
        # Every case is answered, so c@1 is the accuracy.
        "AUC x c@1": auc * np.mean((ratios > 0) == same),
        "style: AUC": roc_auc_score(same, on_style),
        "style: Cllr": cllr(on_style, same),
        "first call, CPU s": first,
        "later case, CPU ms": 1000 * later / len(cases),
    }


def _peer(reference: list[Row], cases: list[Row]) -> Figures:
    """Its scores are calibrated on the very cases, which flatters its Cllr."""
    peer = Impostors([row["text"] for row in reference])

    def run(some: list[Row], *, at_once: bool) -> tuple[np.ndarray, float]:
        started = time.process_time()
        scores = [[peer.score(case["text"], case["known"], at_once=at_once)] for case in some]
        return np.array(scores), 1000 * (time.process_time() - started) / len(some)

    same, (scores, quick) = np.array([case["same"] for case in cases]), run(cases, at_once=True)
    logistic = LogisticRegression(alpha=0.01, class_weight="balanced").fit(scores, same)
    return {
        "impostors: AUC": roc_auc_score(same, scores[:, 0]),
        "impostors: Cllr": cllr(logistic.decision_function(scores) / np.log(10), same),
        "impostors, CPU ms": run(cases[:: len(cases) // _TIMED_CASES], at_once=False)[1],
        "impostors at once, CPU ms": quick,
    }


def _against_blogs(server: Server, data: Data) -> None:
    """Other-author cases of other kinds, against a reference that does not suit them."""
    corpus, articles = Corpus(server.client), data.rows("news-cases")
    corpus.add(data.raw("blog-pairs-reference"))
    kinds = {
        name: [case for case in data.rows(f"{name}-cases") if not case["same"]][:100]
        for name in ("email-pairs", "pan14-en-essays", "pan15-en")
    }
    pairs = np.random.default_rng(0).choice(articles, (110, 2))
    kinds["news"] = [
        {"text": one["text"], "known": [other["text"]]}
        for one, other in pairs
        if one["author"] != other["author"]
    ][:100]
    for name, cases in kinds.items():
        on_one_line = [
            {"text": retyped(case["text"]), "known": list(map(retyped, case["known"]))}
            for case in cases
        ]
        for form, asked, cues in (
            ("as sent", cases, "all"),
            ("retyped", on_one_line, "all"),
            ("on style", cases, "style"),
        ):
            ratios = _ratios(_ask(corpus, asked, cues))
            shares = (
                f"{np.mean(ratios >= 2):.2f} given 100 to 1, {np.mean(ratios >= 1):.2f} given 10"
            )
            print(f"Strangers of {name} against blogs, {form}: {shares}")


def _against_tuning(server: Server, reference: bytes, case: Row) -> None:
    corpus, took = Corpus(server.client), {}
    corpus.add(reference)
    steps = {"first call": partial(_ask, corpus, [case]), "tuning": partial(corpus.run, "/tunings")}
    for name, work in steps.items():
        took[name] = timed(partial(_cpu_seconds, server, work))
    for name, (seconds, of_cpu) in took.items():
        print(f"{SETS[0]}, {name}: {seconds:.1f} s, and {of_cpu:.1f} s of CPU")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    parser.add_argument("--sets", nargs="+", default=SETS, help="NAME of NAME-cases, to run")
    parser.add_argument("--no-peers", action="store_true", help="skip the impostors and the tuning")
    options = parser.parse_args(arguments)
    data, columns = Data(options.data), []
    with serving() as server:
        for name in options.sets:
            corpus, cases = Corpus(server.client), data.rows(f"{name}-cases")
            reference = data.rows(f"{name}-reference")
            corpus.add(reference)
            columns.append(_ours(server, corpus, cases))
            if not options.no_peers:
                columns[-1] |= _peer(reference, cases)
        print(f"| | {' | '.join(options.sets)} | mean |\n|{' --- |' * (len(columns) + 2)}")
        for figure in columns[0]:
            row = [column[figure] for column in columns]
            print(f"| {figure} | {' | '.join(f'{x:.3f}' for x in (*row, np.mean(row)))} |")
        _against_blogs(server, data)
        if not options.no_peers:
            first = data.rows(f"{SETS[0]}-cases")[0]
            _against_tuning(server, data.raw(f"{SETS[0]}-reference"), first)


if __name__ == "__main__":
    main()
