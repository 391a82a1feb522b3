"""The method's headline figures, by the public library alone: python -m benchmarks.method FOLDER

So the same file measures an earlier release, with that release first on PYTHONPATH.
"""

import resource
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from benchmarks.harness import Data, Line, Row, cases_of, print_table
from whowrote import AuthorClassifier

_SURE = 0.9
_PASSAGE_WORDS, _PASSAGES_EACH = 100, 60


class Verdicts(NamedTuple):
    """What was said of some texts."""

    right: np.ndarray
    right_on_style: np.ndarray
    probability: np.ndarray
    claim: np.ndarray

    @classmethod
    def of(cls, model: Any, rows: list[Row], **options: Any) -> Verdicts:
        found = []
        for row in rows:
            answer = model.attribute(row["text"], top=1, **options)
            chance = answer.ranking[0].probability
            authors = answer.author, answer.style and answer.style.author
            right = (author == row["author"] for author in authors)
            found.append((*right, chance, chance * (1 - answer.unknown_probability)))
        return cls(*np.array(found).T)

    @classmethod
    def joined(cls, parts: list[Verdicts]) -> Verdicts:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def __str__(self) -> str:
        sure = self.claim >= _SURE
        bins = np.minimum(10 * self.probability, 9).astype(int)
        error = np.abs(np.bincount(bins, self.probability - self.right)).sum() / len(sure)
        return (
            f"right {self.right.mean():.3f}, on style {self.right_on_style.mean():.3f}, "
            f"sure and right {np.mean(sure * self.right):.3f}, "
            f"sure and wrong {np.mean(sure * (1 - self.right)):.3f}, calibration error {error:.3f}"
        )


def tuned(known: list[Row], *, works: bool = False) -> AuthorClassifier:
    """Return a classifier after one default tuning."""
    texts, authors = [row["text"] for row in known], [row["author"] for row in known]
    with warnings.catch_warnings(action="ignore"):
        return AuthorClassifier().fit(
            texts, authors, [row["work"] for row in known] if works else None
        )


def cases(name: str, roles: tuple[str, ...], data: Data, *, works: bool = False) -> Iterator[Line]:
    """The tuning's estimate is set against the truth on the first role."""
    found, seconds, errors, held = defaultdict(list), [], [], 0
    for case in cases_of(data, name):
        started = time.process_time()
        model = tuned(case["known"], works=works)
        seconds.append(time.process_time() - started)
        for role in roles:
            found[role].append(Verdicts.of(model, case[role]))
        estimate, truth = model.tuning_["estimate"], found[roles[0]][-1].right.mean()
        errors.append(estimate["accuracy"] - truth)
        held += estimate["interval"][0] <= truth <= estimate["interval"][1]
    name += " with work" * works
    yield from ((f"{name}, {role}", str(Verdicts.joined(found[role]))) for role in roles)
    yield (
        f"{name}, tuning",
        f"median {np.median(seconds):.1f} s of CPU; estimate less truth {np.mean(errors):+.3f}, "
        f"worst {max(errors, key=abs):+.3f}; the interval holds {held} of {len(errors)}",
    )


def split(name: str, data: Data) -> Iterator[Line]:
    """A text without tokens counts as wrong. The peak is the process's: run one part at a time."""
    known, test = data.rows(f"{name}-train"), data.rows(f"{name}-test")
    started = time.perf_counter()
    model = tuned(known)
    seconds, peak = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF)
    yield f"{name}-train, tuning", f"{seconds:.0f} s, peak {peak.ru_maxrss / 1024:.0f} MiB"
    yield f"{name}-test", _in_a_batch(model, test)
    times = []
    for text in [row["text"] for row in test if len(row["text"]) >= 50][:500]:
        started = time.perf_counter()
        model.attribute(text)
        times.append(time.perf_counter() - started)
    yield f"{name}-test, one attribution", f"median {1000 * np.median(times):.2f} ms"


def _in_a_batch(model: Any, rows: list[Row]) -> str:
    sure, right = [], []
    for start in range(0, len(rows), 500):
        some = rows[start : start + 500]
        table = model.predict_proba([row["text"] for row in some])
        sure += table.max(axis=1).tolist()
        right += (model.classes_[table.argmax(axis=1)] == [row["author"] for row in some]).tolist()
    gaps = np.array(sure) - right
    error = np.abs(np.bincount(np.minimum(10 * np.array(sure), 9).astype(int), gaps)).sum()
    return f"right {np.mean(right):.3f}, calibration error {error / len(rows):.3f}"


def novels(name: str, data: Data) -> Iterator[Line]:
    """One novel of each author is held out, and asked about whole and in passages."""
    rows, random = data.rows(name), np.random.default_rng(0)
    held = sorted({rows[at]["author"]: at for at in random.permutation(len(rows))}.values())
    model, asked = tuned([row for at, row in enumerate(rows) if at not in held]), []
    for at in held:
        words = rows[at]["text"].split(" ")
        for start in random.integers(len(words) - _PASSAGE_WORDS, size=_PASSAGES_EACH):
            asked.append({**rows[at], "text": " ".join(words[start : start + _PASSAGE_WORDS])})
    yield f"{name} novels, whole", _in_a_batch(model, [rows[at] for at in held])
    yield f"{name} novels, 100-word passages", _in_a_batch(model, asked)


def random_labels(data: Data) -> Iterator[Line]:
    """One blogger's posts, dealt to five authors by lot."""
    rows, estimates = data.rows("blog50-train"), []
    texts = [row["text"] for row in rows if row["author"] == rows[0]["author"]]
    for seed in range(20):
        drawn = np.random.default_rng(seed).permutation(len(texts))[:50]
        known = [{"text": texts[at], "author": place % 5} for place, at in enumerate(drawn)]
        estimates.append(tuned(known).tuning_["estimate"]["accuracy"])
    yield "Five random labels", f"the estimate is {np.mean(estimates):.3f}"


_EMAILS = ("as-sent", "rewrapped", "retyped", "recast", "forged", "outsider")
PARTS: dict[str, Callable[[Data], Iterator[Line]]] = {
    "fanfic": partial(cases, "fanfic-cases", ("asked",)),
    "chapters": partial(cases, "english-chapters", ("asked",), works=True),
    "loose-chapters": partial(cases, "english-chapters", ("asked",)),
    "class": partial(cases, "class-cases", ("own", "outsider")),
    "disguise": partial(cases, "disguise-cases", ("own", "outsider")),
    "emails": partial(cases, "email-cases", _EMAILS),
    "news": partial(cases, "news-cases", ("as-sent", "outsider")),
    "random": random_labels,
    **{name: partial(split, name) for name in ("email", "blog50", "blog-wide")},
    **{name: partial(novels, name) for name in ("polish", "english")},
}
main = partial(print_table, PARTS, __doc__)

if __name__ == "__main__":
    main()
