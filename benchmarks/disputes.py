"""Editions, an author's own range and joint works: python -m benchmarks.disputes FOLDER"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import Case, Data, Line, Row, cases_of, print_table
from benchmarks.method import tuned
from benchmarks.segmentation import by_character
from whowrote import Verifier

_SURE = 0.9
_HABITS: dict[str, Callable[[str], str]] = {
    "a long s": partial(re.sub, r"s(?=[a-z])", "ſ"),
    "/ for commas": lambda text: text.replace(",", " /"),
    "u and v by position": lambda text: re.sub(r"(?<=[a-z])v", "u", re.sub(r"\bu", "v", text)),
    "no capitals": str.lower,
}


def _famous(data: Data, name: str) -> Case:
    return next(case for case in cases_of(data, "famous-cases") if case["known"][0]["case"] == name)


def _answers(model: Any, rows: list[Row], **options: Any) -> list[Any]:
    return model.attribute_batch([row["text"] for row in rows], top=1, **options).results


def _warns(answer: Any, *codes: str) -> bool:
    return any(warning.code in codes for warning in answer.warnings)


def _claim(answer: Any) -> float:
    return float(answer.ranking[0].probability * (1 - answer.unknown_probability))


def fletcher(data: Data) -> Iterator[Line]:
    case = _famous(data, "fletcher")
    model = tuned(case["known"], works=True)
    for cues in ("all", "style", "words"):
        pairs = zip(_answers(model, case["asked"], cues=cues), case["asked"], strict=True)
        wrong = [answer for answer, row in pairs if answer.author != row["author"]]
        warned = sum(_warns(answer, "mixed_editions") for answer in wrong)
        yield (
            f"Fletcher, `{cues}`",
            f"right {len(case['asked']) - len(wrong)} of {len(case['asked'])}; of the wrong, "
            f"{sum(_claim(answer) >= _SURE for answer in wrong)} sure and {warned} warned of",
        )


def caesar(data: Data) -> Iterator[Line]:
    case = _famous(data, "caesar")
    model = tuned(case["known"], works=True)
    columns = ([row[field] for row in case["known"]] for field in ("text", "author", "work"))
    verifier = Verifier().fit(*columns)
    for row, answer in zip(case["asked"], _answers(model, case["asked"]), strict=True):
        verified = verifier.verify(row["text"], author="Caesar")
        said = (", outside his range" * _warns(a, "outside_own_range") for a in (answer, verified))
        yield (
            row["name"],
            f"{answer.author} at {_claim(answer):.2f}{next(said)}; "
            f"{10**verified.log10_likelihood_ratio:.0f} to 1{next(said)}",
        )


def printers(data: Data) -> Iterator[Line]:
    """One author's known chapters, and the others' questioned ones, are given a habit."""
    misled, warned = defaultdict(list), defaultdict(list)
    for case in cases_of(data, "english-chapters"):
        pairs = zip(
            _answers(tuned(case["known"], works=True), case["asked"]), case["asked"], strict=True
        )
        for answer, _ in pairs:
            for code in ("mixed_editions", "outside_own_range"):
                warned[code].append(_warns(answer, code))
        names = sorted({row["author"] for row in case["known"]})
        for author, (habit, printed) in zip(names, _HABITS.items(), strict=False):
            known = [
                r | {"text": printed(r["text"])} if r["author"] == author else r
                for r in case["known"]
            ]
            asked = [{"text": printed(r["text"])} for r in case["asked"] if r["author"] != author]
            misled[habit] += [
                each.author == author
                and (_claim(each) >= _SURE or not _warns(each, "mixed_editions"))
                for each in _answers(tuned(known, works=True), asked)
            ]
    for habit, found in misled.items():
        yield f"Chapters with {habit}", f"surely or unwarned to that author {np.mean(found):.3f}"
    for code, found in warned.items():
        yield f"Chapters as they stand, `{code}`", f"{np.mean(found):.3f}"


def joint(data: Data) -> Iterator[Line]:
    for name, whole in (("psyche", "Psyché"), ("fletcher", "H8"), ("fletcher", "TNK")):
        case = _famous(data, name)
        parts = [row for row in case["asked"] if row["name"].startswith(whole)]
        truth = np.repeat([row["author"] for row in parts], [len(row["text"]) + 2 for row in parts])
        model, text = tuned(case["known"], works=True), "".join(f"{r['text']}\n\n" for r in parts)
        for cues in ("all", "words"):
            found = model.segment(text, candidates=sorted(set(truth)), cues=cues)
            right = np.mean(by_character([*map(vars, found.segments)], "author") == truth)
            hands = ", ".join(f"{hand.author} {hand.share:.2f}" for hand in found.hands)
            warned = "; `mixed_editions`" * _warns(found, "mixed_editions")
            yield f"{whole}, `{cues}`", f"{hands}; characters right {right:.2f}{warned}"


PARTS = {part.__name__: part for part in (fletcher, caesar, printers, joint)}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
