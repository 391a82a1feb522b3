"""Texts with one hand or two: the development set, and seeded splices of other corpora."""

import random
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from benchmarks.harness import Data, Row

_PLAIN_QUOTES = str.maketrans("‘’“”", "''\"\"")


class Case(NamedTuple):
    """Known texts, and questioned ones whose `hands` are the true segments."""

    known: list[Row]
    asked: list[Row]


def retyped(text: str) -> str:
    """Return a text on one line with plain quotation marks, so that layout shows no seam."""
    return " ".join(text.translate(_PLAIN_QUOTES).split())


def english(data: Data, *, as_they_stand: bool = False) -> list[Case]:
    """Five novelists with two known books each. The questioned texts are from a third."""
    cases = _cases(data, "english-splices", "asked", str if as_they_stand else retyped)
    return [Case(known, asked) for known, asked in cases]


def news(data: Data) -> list[Case]:
    """Five journalists with 40 known articles each. A hand runs over several further articles."""
    cases = _cases(data, "news-cases", "as-sent")[:2]
    return [Case(known, _spliced(asked, 1200, 3000)) for known, asked in cases]


def polish(data: Data) -> list[Case]:
    """As the English cases are made, from Polish novels."""
    books = defaultdict(list)
    for row in data.rows("polish"):
        books[row["author"]] += [row] * (len(row["text"]) > 150_000)
    authors = random.Random(0).sample(sorted(name for name in books if len(books[name]) > 2), 5)
    known = [
        {**book, "work": book["name"], "text": retyped(book["text"][start : start + 10_000])}
        for author in authors
        for book in books[author][:2]
        for start in range(10_000, 140_000, 17_000)
    ]
    return [Case(known, _spliced([books[author][2] for author in authors], 2200, 4500))]


def _cases(
    data: Data, name: str, role: str, typed: Callable[[str], str] = retyped
) -> list[tuple[list[Row], list[Row]]]:
    cases = defaultdict(lambda: ([], []))
    for row in data.rows(name):
        if row["role"] == "known":
            cases[row["case"]][0].append({**row, "text": typed(row["text"])})
        elif row["role"] == role:
            cases[row["case"]][1].append(row)
    return list(cases.values())


def _spliced(rows: list[Row], shortest: int, longest: int) -> list[Row]:
    """Twelve texts of one hand, and 24 in which two hands take two to four turns."""
    rng, pool = random.Random(0), defaultdict(str)
    for row in rows:
        pool[row["author"]] += retyped(row["text"]) + " "
    texts = []
    for number in range(36):
        pair, text, hands = rng.sample(sorted(pool), 2), "", []
        sizes = [rng.randint(shortest, longest) for _ in range(rng.randint(2, 4))]
        for turn, size in enumerate(sizes if number % 3 else [sum(sizes)]):
            author, source = pair[turn % 2], pool[pair[turn % 2]]
            start = source.index(". ", rng.randrange(len(source) - size - 2000)) + 2
            part = source[start : source.index(". ", start + size) + 2]
            hands.append({"start": len(text), "end": len(text + part), "author": author})
            text += part
        texts.append({"text": text, "hands": hands})
    return texts
