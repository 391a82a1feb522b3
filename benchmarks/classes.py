"""Screening a class, two essays swapped at a time: python -m benchmarks.classes FOLDER"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Data, Line, cases_of, print_table, timed
from whowrote import Verifier
from whowrote.calibration.likelihood_ratio import auc
from whowrote.verification.screening import screen

_RATE, _DEFAULT_RATE = 0.05, 0.02
_SWAPPED = ("outsider", "rewritten")


def swaps(
    data: Data, students: int = 25, earlier: int = 3, most: int | None = None
) -> Iterator[Line]:
    """`most` cuts every essay to so many characters."""
    found, random = defaultdict(list), np.random.default_rng(0)
    for case in cases_of(data, "class-cases"):
        pairs = [
            (role, case[role][at : at + 2])
            for role in _SWAPPED
            for at in range(0, len(case[role]), 2)
        ]
        for role, offers in pairs:
            wanted = [row["author"] for row in offers]
            rows = [case["own"][at] for at in random.permutation(len(case["own"]))]
            rows = sorted(rows, key=lambda row: row["author"] not in wanted)[:students]
            names, texts = [row["author"] for row in rows], [row["text"] for row in rows]
            known = defaultdict(list)
            for at in random.permutation(len(case["known"])):
                known[case["known"][at]["author"]].append(case["known"][at]["text"][:most])
            roles = ["honest"] * students
            for place, row in enumerate(offers):
                place = place if role == "outsider" else names.index(row["author"])
                texts[place], roles[place] = row["text"], role
            known = {name: known[name][:earlier] for name in names}
            screening = screen(known, [text[:most] for text in texts], names, _RATE, "all")
            for role, each in zip(roles, screening.texts, strict=True):
                if each:
                    found[role].append((each.score, each.rarity or 1))
    honest, title = np.array(found["honest"]), f"{students} students, {earlier} earlier"
    title += f", cut to {most:,} characters" if most else ""
    for role, own in ((role, np.array(found[role])) for role in ("honest", *_SWAPPED)):
        scores = np.append(honest[:, 0], own[:, 0])
        apart = auc(scores, np.arange(len(scores)) < len(honest))
        flagged = (f"{np.mean(own[:, 1] <= rate):.3f} at {rate}" for rate in (_RATE, _DEFAULT_RATE))
        yield (
            f"{title}: {len(own):,} {role}",
            f"AUC {apart:.3f}, " * (role != "honest") + f"flagged {', '.join(flagged)}",
        )


def whole_way(data: Data) -> Iterator[Line]:
    """Through `verify_batch`: copies, and the time of a class that is pooled from several."""
    cases = cases_of(data, "class-cases")
    copied = []
    for case in cases:
        rows = [dict(row) for row in case["own"]]
        earlier = next(row for row in case["known"] if row["author"] == rows[1]["author"])
        rows[0]["text"], rows[2]["text"] = earlier["text"], rows[3]["text"]
        results = Verifier().fit(case["known"]).verify_batch(rows, together=True).results
        copied += [results[at].flagged for at in (0, 2)]
    yield "Whole copies of a classmate's essay", f"{sum(copied)} of {len(copied)} flagged"
    students = {row["author"]: (row, case) for case in cases for row in case["own"]}
    seconds = {}
    for count in (25, 100):
        chosen = list(students.values())[:count]
        known = [k for row, case in chosen for k in case["known"] if k["author"] == row["author"]]
        ask = partial(Verifier().fit(known).verify_batch, together=True, false_alarm_rate=_RATE)
        seconds[count], batch = timed(partial(ask, [row for row, _ in chosen]))
        flagged, ratio = sum(each.flagged for each in batch.results), seconds[count] / seconds[25]
        yield f"A class of {count}", f"{seconds[count]:.1f} s, {ratio:.1f} times; {flagged} flagged"


PARTS = {
    "whole-way": whole_way,
    "whole": swaps,
    "ten": partial(swaps, students=10),
    "one-earlier": partial(swaps, earlier=1),
    "short": partial(swaps, most=1200),
}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
