"""Changes of hand on splices, beside the timeline of an attribution and rolling cosine Delta."""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.metrics.pairwise import cosine_similarity

from benchmarks import splices
from benchmarks.harness import Data, Row
from benchmarks.splices import Case
from whowrote import AuthorClassifier

# A text to its segments, each with `start`, `end` and `author`.
Method = Callable[[str], Iterable[Row]]

_SURE = 0.9
_SLICE, _STEP = 3000, 500


def fitted(known: list[Row], **parameters: object) -> AuthorClassifier:
    columns = ([row.get(field) for row in known] for field in ("text", "author", "work"))
    return AuthorClassifier(**parameters).fit(*columns)


def segmenting(model: AuthorClassifier, **options: object) -> Method:
    return lambda text: map(vars, model.segment(text, **options).segments)


def timeline(model: AuthorClassifier) -> Method:
    return lambda text: map(vars, model.attribute(text, explain=True).evidence.timeline)


def rolling_delta(known: list[Row]) -> Method:
    """The peer: each step goes to the author whose centroid is nearest to the slice around it."""
    counter = CountVectorizer(token_pattern=r"[^\W\d_]+", max_features=1000)
    counter.fit(row["text"] for row in known)

    def rates(texts: list[str]) -> np.ndarray:
        return counter.transform(texts).toarray() / [[len(text.split())] for text in texts]

    table, authors = rates([row["text"] for row in known]), np.array([r["author"] for r in known])
    mean, deviation, names = table.mean(axis=0), table.std(axis=0), np.unique(authors)
    centroids = [(table[authors == name].mean(axis=0) - mean) / deviation for name in names]

    def method(text: str) -> Iterable[Row]:
        steps = list(pairwise([*range(0, len(text), _STEP), len(text)]))
        starts = np.clip(
            [a + (_STEP - _SLICE) // 2 for a, _ in steps], 0, max(0, len(text) - _SLICE)
        )
        scores = (rates([text[start : start + _SLICE] for start in starts]) - mean) / deviation
        nearest = names[cosine_similarity(scores, centroids).argmax(axis=1)]
        return [
            {"start": a, "end": b, "author": n} for (a, b), n in zip(steps, nearest, strict=True)
        ]

    return method


def by_character(segments: list[Row], field: str) -> np.ndarray:
    values = np.array([segment.get(field) for segment in segments], object)
    return np.repeat(values, [segment["end"] - segment["start"] for segment in segments])


def score(method: Method, asked: list[Row], figures: dict[str, list]) -> None:
    """Add each text's figures. `null` counts as wrong, and as a hand."""
    for row in asked:
        found = list(method(row["text"]))
        right = by_character(found, "author") == by_character(row["hands"], "author")
        figures["right"] += [right]
        figures["sure and wrong"] += [_is_sure(found) & ~right]
        if len(row["hands"]) == 1:
            figures["one hand taken for several"] += [[len({s["author"] for s in found}) > 1]]


def score_missing(
    method_without: Callable[[str], Method], asked: list[Row], figures: dict[str, list]
) -> None:
    """Add what becomes of each text's second hand when it cannot be named."""
    for row in asked:
        if len(row["hands"]) > 1:
            missing = row["hands"][1]["author"]
            found = list(method_without(missing)(row["text"]))
            theirs = by_character(row["hands"], "author") == missing
            figures["surely given to somebody"] += [_is_sure(found)[theirs]]
            figures["given to `null`"] += [np.equal(by_character(found, "author"), None)[theirs]]


def _is_sure(segments: list[Row]) -> np.ndarray:
    flagged = [
        {**s, "sure": s["author"] and (s.get("probability") or 0) >= _SURE} for s in segments
    ]
    return by_character(flagged, "sure").astype(bool)


def print_figures(title: str, table: dict[str, dict[str, list]]) -> None:
    columns = list(next(iter(table.values())))
    print(f"\n| {title} | {' | '.join(columns)} |\n|{' --- |' * (len(columns) + 1)}")
    for name, figures in table.items():
        cells = (f"{np.concatenate(figures[column]).mean():.3f}" for column in columns)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def compare(name: str, cases: list[Case]) -> None:
    present, missing = (defaultdict(lambda: defaultdict(list)) for _ in range(2))
    for known, asked in cases:
        tuned, plain = fitted(known), fitted(known, tune=None)
        methods = {
            "Tuned": segmenting(tuned),
            "Tuned, `cues=style`": segmenting(tuned, cues="style"),
            "Untuned": segmenting(plain),
            "The tuned timeline": timeline(tuned),
            "Rolling Delta": rolling_delta(known),
        }
        for label, method in methods.items():
            score(method, asked, present[label])
        others = {author: set(tuned.classes_) - {author} for author in tuned.classes_}
        left_out = {a: segmenting(tuned, candidates=list(rest)) for a, rest in others.items()}
        absent = {
            author: segmenting(fitted([r for r in known if r["author"] != author], tune=None))
            for author in others
        }
        score_missing(left_out.get, asked, missing["Left out of `candidates`, tuned"])
        score_missing(absent.get, asked, missing["Not in the corpus, untuned"])
    print_figures(name, present)
    print_figures("The missing hand's characters", missing)


def whole_novels(data: Data) -> None:
    """Each known author's third book, whole, and a tenth of the longest, to see the time grow."""
    ((known, _), _), books = splices.english(data), data.rows("english")
    model, works = fitted(known), {row["work"] for row in known}
    books = [b for b in books if b["author"] in model.classes_ and b["name"] not in works]
    print("\n| Novel | Characters | Segments | Hands | Right | Answer, kB | CPU seconds |")
    print(f"|{' --- |' * 7}")
    longest = max(books, key=lambda book: len(book["text"]))
    tenth = {**longest, "name": "a tenth", "text": longest["text"][: len(longest["text"]) // 10]}
    for book in [*books, tenth]:
        text, before = splices.retyped(book["text"]), time.process_time()
        found = model.segment(text)
        right = sum(hand.share for hand in found.hands if hand.author == book["author"])
        print(
            f"| {book['name']} | {len(text):,} | {len(found.segments)} | {len(found.hands)} "
            f"| {right:.3f} | {len(found.model_dump_json()) / 1000:.0f} "
            f"| {time.process_time() - before:.1f} |"
        )


def federalist(data: Data) -> None:
    model = fitted(data.rows("federalist-known"))
    print("\n| Paper | Cues | Segments |\n| --- | --- | --- |")
    for row in data.rows("federalist-joint"):
        for cues in ("all", "style"):
            parts = (
                f"{each.start:,} to {each.end:,}: {each.author}, {each.probability:.2f}"
                for each in model.segment(row["text"], cues=cues).segments
            )
            print(f"| {row['name']} | `{cues}` | {'; '.join(parts)} |")
    for row in data.rows("federalist-disputed"):
        others = [each for each in model.segment(row["text"]).segments if each.author != "Madison"]
        for each in others:
            print(f"| {row['name']}, disputed | `all` | {each.author}, {each.probability:.2f} |")


def main(arguments: list[str] | None = None) -> None:
    parts = {
        "english": lambda data: compare("`english-splices`", splices.english(data)),
        "as-they-stand": lambda data: compare(
            "The same, known chapters as they stand", splices.english(data, as_they_stand=True)
        ),
        "news": lambda data: compare("News", splices.news(data)),
        "polish": lambda data: compare("Polish novels", splices.polish(data)),
        "novels": whole_novels,
        "federalist": federalist,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args(arguments)
    for name in options.only:
        parts[name](Data(options.data))


if __name__ == "__main__":
    main()
