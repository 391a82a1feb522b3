"""Answers against a background: python -m benchmarks.background FOLDER"""

import random
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from benchmarks.harness import Corpus, Data, Line, Row, cases_of, print_table, serving, timed
from benchmarks.method import Verdicts, tuned
from benchmarks.verification import SETS
from whowrote import AuthorClassifier, Verifier
from whowrote.calibration.likelihood_ratio import auc, cllr

_CASES_OF_A_SET = 100
_FIGURES = "AUC {:.3f}, Cllr {:.2f}, strangers at 10 to 1 {:.3f}"


def _texts(rows: list[Row]) -> list[str]:
    return [row["text"] for row in rows]


def _right(results: list[Any], rows: list[Row]) -> list[bool]:
    return [result.author == row["author"] for result, row in zip(results, rows, strict=True)]


def disguises(data: Data) -> Iterator[Line]:
    found = defaultdict(list)
    for case in cases_of(data, "disguise-cases"):
        known, others = case["known"], _texts(case["background"])
        plain = AuthorClassifier(tune=None).fit(_texts(known), [row["author"] for row in known])
        for name, model in (("tuned", tuned(known)), ("untuned", plain)):
            for role in ("own", "outsider"):
                found[f"{name}, {role}"].append(Verdicts.of(model, case[role], background=others))
    yield from ((f"Disguises, {role}", str(Verdicts.joined(own))) for role, own in found.items())


def classes(data: Data) -> Iterator[Line]:
    apart, together = [], []
    for case in cases_of(data, "class-cases"):
        model, own = tuned(case["known"]), case["own"]
        others = _texts(case["outsider"])
        apart += _right(model.attribute_batch(_texts(own), background=others).results, own)
        together += _right(model.attribute_batch(_texts(own), together=True).results, own)
    yield "Classes, the outsiders as background", f"right {np.mean(apart):.3f}"
    yield "Classes, together", f"right {np.mean(together):.3f}"


def _verified(data: Data, verifier: Verifier) -> Iterator[Line]:
    """Each case has 25 texts that are drawn from its set's reference."""
    figures, draws = [], random.Random(0)
    for name in SETS:
        pool, cases = _texts(data.rows(f"{name}-reference")), data.rows(f"{name}-cases")
        cases = draws.sample(cases, min(len(cases), _CASES_OF_A_SET))
        answers = [
            verifier.verify(case["text"], known=case["known"], background=draws.sample(pool, 25))
            for case in cases
        ]
        ratios = np.array([answer.log10_likelihood_ratio for answer in answers])
        same = np.array([case["same"] for case in cases])
        figures.append((auc(ratios, same), cllr(ratios, same), np.mean(ratios[~same] >= 1)))
        yield name, _FIGURES.format(*figures[-1])
    yield "Mean", _FIGURES.format(*np.mean(figures, 0))


def verification(data: Data) -> Iterator[Line]:
    return _verified(data, Verifier())


def beside_blogs(data: Data) -> Iterator[Line]:
    return _verified(data, Verifier().fit(data.rows("blog-pairs-reference")))


def templates(data: Data) -> Iterator[Line]:
    """Strangers' blog posts, with a notice of 300 characters or a footer of 600 on them."""
    rows, cases = data.rows("blog-pairs-reference"), data.rows("blog-pairs-cases")
    cases = [case for case in cases if not case["same"]][:_CASES_OF_A_SET]
    words = data.rows("federalist-known")[0]["text"][2000:]
    plain, notice, footer = Verifier().fit(rows), f"{words[:300]}\n\n", f"\n\n{words[:600]}"
    footed = Verifier().fit([row | {"text": row["text"] + footer} for row in rows])
    for title, verifier, head, foot in (
        ("As they are", plain, "", ""),
        ("A notice on both sides", plain, notice, ""),
        ("A footer on every text", footed, "", footer),
    ):
        answers = [
            verifier.verify(
                head + case["text"] + foot, known=[head + t + foot for t in case["known"]]
            )
            for case in cases
        ]
        sure = np.mean([answer.log10_likelihood_ratio >= 1 for answer in answers])
        lost = np.mean([len(answer.reference.left_out) for answer in answers])
        yield title, f"strangers at 10 to 1 {sure:.3f}, authors left out {lost:.2f}"


def times(data: Data) -> Iterator[Line]:
    """Through a real server, by turns: an essay of the first class, with 25 others or without."""
    case = cases_of(data, "class-cases")[0]
    with serving() as server:
        corpus, stored = Corpus(server.client), Corpus(server.client, "others")
        corpus.add({"author": row["author"], "text": row["text"]} for row in case["known"])
        stored.add({"author": row["author"], "text": row["text"]} for row in case["outsider"])
        corpus.run("/tunings")
        ways = {"none": {}, "sent": {"background": _texts(case["outsider"])}}
        ways["stored"] = {"background_corpus": stored.name}
        seconds = defaultdict(list)
        for row, path, (way, options) in product(
            case["own"], ("/attribute", "/verify"), ways.items()
        ):
            body = {"text": row["text"], **options}
            body |= {"author": row["author"]} if path == "/verify" else {}
            seconds[path, way].append(timed(partial(corpus.call, "POST", path, json=body))[0])
    for (path, way), own in seconds.items():
        ratio = np.median(own) / np.median(seconds[path, "none"])
        yield f"`{path}`, background {way}", f"{1000 * np.median(own):.1f} ms, {ratio:.1f} times"


PARTS = {
    part.__name__: part
    for part in (disguises, classes, verification, beside_blogs, templates, times)
}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
