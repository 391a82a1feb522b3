"""Open sets, related texts and whole books: python -m benchmarks.cases FOLDER"""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from sklearn.metrics import f1_score

from benchmarks.harness import Data, Line, Row, cases_of, print_table
from benchmarks.method import Verdicts, tuned
from benchmarks.rivals import cosine_delta
from whowrote.dataset import Dataset
from whowrote.model_selection.relatives import find_relatives

_BOOK_DRAWS, _BOOK_AUTHORS = 2, 8


def _mean(values: Any) -> str:
    return f"{np.mean(list(values)):.3f}"


def _named(model: Any, row: Row) -> str:
    """The first author, if their claim exceeds the chance of an outsider."""
    answer = model.attribute(row["text"], top=1)
    unknown = answer.unknown_probability
    return answer.author if answer.ranking[0].probability * (1 - unknown) > unknown else ""


def lone_candidate(data: Data) -> Iterator[Line]:
    """Each of five journalists as the only candidate."""
    claims = defaultdict(list)
    for case in cases_of(data, "news-cases"):
        model = tuned(case["known"])
        for role in ("as-sent", "outsider"):
            for name in sorted({row["author"] for row in case["known"]}):
                rows = [row for row in case[role] if role == "outsider" or row["author"] == name]
                claims[role] += list(
                    Verdicts.of(model, rows, candidates=[name], unknown_prior=0.5).claim
                )
    for role, found in claims.items():
        yield f"News, one candidate, {role}", f"claims over 0.5: {_mean(c > 0.5 for c in found)}"


def open_fanfic(data: Data) -> Iterator[Line]:
    """As in PAN 2019: nine known authors, and the others' texts to be given to nobody."""
    scores = []
    for case in cases_of(data, "fanfic-cases"):
        names = sorted({row["author"] for row in case["known"]})
        if len(names) > 9:
            known = sorted(np.random.default_rng(0).permutation(names)[:9].tolist())
            model = tuned([row for row in case["known"] if row["author"] in known])
            said = [_named(model, row) for row in case["asked"]]
            truths = [row["author"] for row in case["asked"]]
            present = sorted(set(truths) & set(known))
            scores.append(f1_score(truths, said, labels=present, average="macro", zero_division=0))
    yield "Fan fiction, nine authors known", f"macro F1 {_mean(scores)}"


def relatives(data: Data) -> Iterator[Line]:
    """Chunks of Latin works should be noticed, and whole Japanese works should not."""
    for name in ("latin", "japanese"):
        rows = data.rows(name)
        found = find_relatives(
            Dataset.of([row["text"] for row in rows], [row["author"] for row in rows])
        )
        yield f"{name.title()} without work", f"{len(found.related)} of {len(rows)} seem related"


def books(data: Data) -> Iterator[Line]:
    """Eight authors with two known novels each, beside cosine Delta."""
    for name in ("english", "polish"):
        by_author, ours, theirs = defaultdict(list), [], []
        for row in data.rows(name):
            by_author[row["author"]].append(row)
        random = np.random.default_rng(1)
        shelves = [rows for rows in by_author.values() if len(rows) > 2]
        for draw in random.permutation(len(shelves))[: _BOOK_DRAWS * _BOOK_AUTHORS].reshape(
            _BOOK_DRAWS, -1
        ):
            drawn = [[shelves[at][book] for book in random.permutation(3)] for at in draw]
            known, asked = [row for rows in drawn for row in rows[:2]], [rows[2] for rows in drawn]
            ours += list(Verdicts.of(tuned(known), asked).right > 0)
            authors = np.array([row["author"] for row in known + asked])
            places, predict = (
                np.arange(len(authors)),
                cosine_delta([row["text"] for row in known + asked]),
            )
            theirs += list(
                predict(places[: len(known)], authors[: len(known)], places[len(known) :])
                == authors[len(known) :]
            )
        yield f"{name.title()} novels", f"{sum(ours)} of {len(ours)}, cosine Delta {sum(theirs)}"


PARTS = {part.__name__: part for part in (lone_candidate, open_fanfic, relatives, books)}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
