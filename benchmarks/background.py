"""Answers against a background: python -m benchmarks.background FOLDER"""

import random
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import Data, Line, Row, cases_of, print_table
from benchmarks.method import Verdicts, tuned
from benchmarks.verification import SETS
from whowrote import AuthorClassifier, Verifier
from whowrote.calibration.likelihood_ratio import auc, cllr

_CASES_OF_A_SET = 100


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


def verification(data: Data) -> Iterator[Line]:
    """Each case has 25 texts that are drawn from its set's reference."""
    figures, draws = [], random.Random(0)
    for name in SETS:
        pool, cases = _texts(data.rows(f"{name}-reference")), data.rows(f"{name}-cases")
        cases = draws.sample(cases, min(len(cases), _CASES_OF_A_SET))
        answers = [
            Verifier().verify(case["text"], known=case["known"], background=draws.sample(pool, 25))
            for case in cases
        ]
        ratios = np.array([answer.log10_likelihood_ratio for answer in answers])
        same = np.array([case["same"] for case in cases])
        figures.append((auc(ratios, same), cllr(ratios, same), np.mean(ratios[~same] >= 1)))
        yield name, "AUC {:.3f}, Cllr {:.2f}, strangers at 10 to 1 {:.3f}".format(*figures[-1])
    yield (
        "Mean",
        "AUC {:.3f}, Cllr {:.2f}, strangers at 10 to 1 {:.3f}".format(*np.mean(figures, 0)),
    )


PARTS = {part.__name__: part for part in (disguises, classes, verification)}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
