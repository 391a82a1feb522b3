"""Screening a class, two essays swapped at a time: python -m benchmarks.classes FOLDER"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Data, Line, cases_of, print_table
from whowrote.calibration.likelihood_ratio import auc
from whowrote.verification.screening import screen

_DRAWS, _RATE, _DEFAULT_RATE = 12, 0.05, 0.02


def swaps(
    data: Data, students: int = 25, earlier: int = 3, most: int | None = None
) -> Iterator[Line]:
    """`most` cuts every essay to so many characters."""
    found, random = defaultdict(list), np.random.default_rng(0)
    for case in cases_of(data, "class-cases"):
        for draw in range(_DRAWS):
            role = "rewritten" if draw % 3 == 2 else "outsider"
            rows = [case["own"][at] for at in random.permutation(len(case["own"]))[:students]]
            names, texts = [row["author"] for row in rows], [row["text"] for row in rows]
            known = defaultdict(list)
            for at in random.permutation(len(case["known"])):
                known[case["known"][at]["author"]].append(case["known"][at]["text"][:most])
            offers = [row for row in case[role] if role == "outsider" or row["author"] in names]
            roles = ["honest"] * students
            for place, at in enumerate(random.permutation(len(offers))[:2]):
                place = place if role == "outsider" else names.index(offers[at]["author"])
                texts[place], roles[place] = offers[at]["text"], role
            known = {name: known[name][:earlier] for name in names}
            screening = screen(known, [text[:most] for text in texts], names, _RATE, "all")
            for role, each in zip(roles, screening.texts, strict=True):
                if each:
                    found[role].append((each.score, each.rarity or 1))
    honest, title = np.array(found["honest"]), f"{students} students, {earlier} earlier"
    title += f", cut to {most:,} characters" if most else ""
    for role, own in (
        (role, np.array(found[role])) for role in ("honest", "outsider", "rewritten")
    ):
        scores = np.append(honest[:, 0], own[:, 0])
        apart = auc(scores, np.arange(len(scores)) < len(honest))
        flagged = (f"{np.mean(own[:, 1] <= rate):.3f} at {rate}" for rate in (_RATE, _DEFAULT_RATE))
        yield (
            f"{title}: {len(own):,} {role}",
            f"AUC {apart:.3f}, " * (role != "honest") + f"flagged {', '.join(flagged)}",
        )


PARTS = {
    "whole": swaps,
    "ten": partial(swaps, students=10),
    "one-earlier": partial(swaps, earlier=1),
    "short": partial(swaps, most=1200),
}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
