"""What must not matter, and copies, on real texts: python -m benchmarks.invariances FOLDER

Like `benchmarks.method`, it uses the public library alone.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.grouping import bcubed_f
from benchmarks.harness import Data, Line, Row, cases_of, print_table
from benchmarks.method import tuned
from benchmarks.splices import retyped
from whowrote import Verifier, group_texts


def _verifier(rows: list[Row]) -> Any:
    return Verifier().fit([row["text"] for row in rows], [row["author"] for row in rows])


def _ratio(verifier: Any, text: str, known: list[str], **options: Any) -> float:
    return verifier.verify(text, known=known, **options).log10_likelihood_ratio


def _claims(model: Any, rows: list[Row], **options: Any) -> np.ndarray:
    answers = [model.attribute(row["text"], top=1, **options) for row in rows]
    return np.array([a.ranking[0].probability * (1 - a.unknown_probability) for a in answers])


def _renamed(rows: list[Row]) -> list[Row]:
    return [row | {"author": row["author"][::-1]} for row in reversed(rows)]


def _groups(texts: list[str]) -> list[int]:
    return [item.group for item in group_texts(texts).items]


def attribution(data: Data) -> Iterator[Line]:
    case = cases_of(data, "english-chapters")[0]
    known, asked = case["known"], case["asked"]
    model = tuned(known, works=True)
    moved = _claims(tuned(_renamed(known), works=True), asked) - _claims(model, asked)
    yield "Chapters, other names and order", f"a claim moves by {np.abs(moved).max():.5f}"
    printed = [
        row | {"text": row["text"].replace("s", "ſ")}
        if row["author"] == known[0]["author"]
        else row
        for row in known
    ]
    moved = _claims(tuned(printed, works=True), asked, cues="style")
    moved -= _claims(model, asked, cues="style")
    yield "One author's long s, on style", f"a claim moves by {np.abs(moved).max():.5f}"


def verification(data: Data) -> Iterator[Line]:
    rows, cases = data.rows("pan14-nl-essays-reference"), data.rows("pan14-nl-essays-cases")
    plain, renamed = _verifier(rows), _verifier(_renamed(rows))
    changes: dict[str, Callable[[Row], float]] = {
        "other names and order": lambda c: _ratio(renamed, c["text"], c["known"]),
        "3,000 spaces": lambda c: _ratio(plain, c["text"] + " " * 3000, c["known"]),
    }
    before = np.array([_ratio(plain, case["text"], case["known"]) for case in cases])
    for name, changed in changes.items():
        factor = 10 ** np.abs([changed(case) for case in cases] - before).max()
        yield f"Dutch essays, {name}", f"a ratio changes {factor:.3f}-fold"
    blogs, steps = _verifier(data.rows("blog-pairs-reference")), []
    long = [case for case in data.rows("pan14-en-essays-cases") if len(case["text"]) > 4500]
    long = [case for case in long if not case["same"]]
    for case in long[:4]:
        ratios = [
            _ratio(blogs, retyped(case["text"])[:n], case["known"][:1])
            for n in range(1500, 4500, 10)
        ]
        steps.append(np.abs(np.diff(ratios)).max())
    yield "Essays against blogs, ten more characters", f"at most {10 ** max(steps):.2f}-fold"


def piles(data: Data) -> Iterator[Line]:
    by_author, draws = defaultdict(list), random.Random(0)
    for row in data.rows("english"):
        by_author[row["author"]].append(row["text"][20_000:60_000])
    shelves = [texts for texts in by_author.values() if len(texts) > 2]
    figures = []
    for _ in range(12):
        drawn = draws.sample(shelves, draws.randint(3, 6))
        texts = [text for own in drawn for text in own[:3]]
        authors = [at for at in range(len(drawn)) for _ in range(3)]
        short, longer = (_groups([text[:n] for text in texts]) for n in (1995, 2005))
        mixed = _groups([text[: 4000 if at % 2 else None] for at, text in enumerate(texts)])
        cut = _groups([text[:4000] for text in texts])
        scores = bcubed_f(short, longer), bcubed_f(mixed, authors), bcubed_f(cut, authors)
        figures.append((*scores, max(_groups(texts)) == 0))
    stay, mixed, cut, ones = np.array(figures).T
    yield (
        "Piles, ten more characters",
        f"the groups agree {stay.mean():.3f}, least {stay.min():.3f}",
    )
    yield "Half of the texts ten times as long", f"F {mixed.mean():.3f}; all short {cut.mean():.3f}"
    yield "9 to 18 long texts by 3 to 6 authors", f"one group in {ones.sum():.0f} of {len(ones)}"


def copies(data: Data) -> Iterator[Line]:
    def share(answers: list[Any]) -> str:
        warned = [any(w.code == "near_duplicate" for w in answer.warnings) for answer in answers]
        return f"{sum(warned)} of {len(warned)} warned of"

    known = data.rows("federalist-known")
    model, texts = tuned(known), [row["text"] for row in known]
    yield "1,500 characters of a known paper", share([model.attribute(t[2000:3500]) for t in texts])
    joined = [" ".join(texts[at - step][2000:2500] for step in (0, 20, 40)) for at in range(70)]
    yield "Passages of three", share([model.attribute(text) for text in joined])
    others = [row["text"] for row in known if row["author"] != "Jay"]
    yield "By no candidate", share([model.attribute(t, candidates=["Jay"]) for t in others])
    fresh = [row["text"] for row in data.rows("federalist-disputed")]
    yield "Fresh papers", share([model.attribute(t[at:][:1500]) for t in fresh for at in (0, 3000)])
    rows = data.rows("blog-pairs-reference")
    verifier, stored = _verifier(rows), [row for row in rows if row["author"] != rows[0]["author"]]
    answers = [verifier.verify(row["text"], author=rows[0]["author"]) for row in stored[::5][:100]]
    yield "Another's stored post, in a verification", share(answers)


PARTS = {part.__name__: part for part in (attribution, verification, piles, copies)}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
