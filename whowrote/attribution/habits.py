"""Evidence as a person reads it: whole words and named habits, with each side's rate.

Each character of the text gets a cue. A token counts toward the least trusty cue that it touches,
and its weight is shared among its characters of that cue. A habit weighs what its characters do.
"""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Bytes, Floats, Ids
from whowrote._native.kernel import lean_kernel
from whowrote._native.supervision import supervisor
from whowrote.attribution import phrases
from whowrote.attribution.blend import TokenWeights
from whowrote.attribution.phrases import NAMED_HABITS, is_unspaced, is_word
from whowrote.comparison.ridge import TINY
from whowrote.settings import Json
from whowrote.text.function_words import function_words
from whowrote.text.normalisation import normalise
from whowrote.text.passages import spread_passages
from whowrote.text.salutations import body_span
from whowrote.text.tokenisers import Tokenised

CUES = ("style", "topic", "layout", "salutations")
_NONE, _STYLE, _TOPIC, _LAYOUT, _SALUTATIONS = range(5)
_SEES_LAYOUT = ("char", "written", "shape")

_SAMPLE_CHARACTERS = 200_000
_WORDS_PER_FUNCTION_WORD, _MOST_FUNCTION_WORDS = 30, 250
_LONGEST_FUNCTION_WORD = 8
_TRIED_EACH_WAY, _LISTED_EACH_WAY, _MOST_PLACES = 60, 8, 20
# A habit is listed if one side has it this much more often, and a pair if it outdoes its parts so.
_CLEAR_RATIO = 1.4
_LEAST_USES = 2
PER_WORDS = 1000  # a rate is the uses in so many words
_WORDS_BETWEEN_CHECKS = 50_000

Place = tuple[int, int]


class Sample:
    """Passages from all through one side's known texts, in which habits are counted."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.passages = [
            normalise(passage) for passage in spread_passages(texts, _SAMPLE_CHARACTERS)
        ]
        self._text = "\0".join(self.passages)
        items = phrases.items_of(" ".join(self.passages))
        self._items = Counter(items)
        self._spaced = f" {'  '.join(items)} "
        self.words = sum(count for item, count in self._items.items() if is_word(item))

    def count(self, phrase: str) -> int:
        """Return how often a named habit occurs, or some items with a space between each two."""
        if phrase in NAMED_HABITS:
            return self.matches(NAMED_HABITS[phrase].pattern)
        if " " in phrase:
            return self._spaced.count(f" {phrase.replace(' ', '  ')} ")
        return self._items[phrase]

    def matches(self, pattern: str) -> int:
        """Return how often a regular expression matches."""
        return len(re.findall(pattern, self._text))


class Found(NamedTuple):
    """A habit. Its cue is a place in `CUES`, counted from 1."""

    cue: int
    phrase: str


class Habits:
    """A text's weights by cue and by habit. It takes in one view at a time.

    `known` holds the texts of the two sides, and `keep` the function words. Without it they are
    found in the known texts.
    """

    def __init__(
        self, text: str, known: tuple[Sequence[str], Sequence[str]], keep: frozenset[str] | None
    ) -> None:
        self._text, self._sides = text, (Sample(known[0]), Sample(known[1]))
        self.sampled = [sum(map(len, texts)) > _SAMPLE_CHARACTERS for texts in known]
        common = common_words(self._sides) if keep is None else frozenset(map(phrases.folded, keep))
        self._cues, self._found, self._words = find_habits(text, common, self._sides)
        self._parts, self._weights = np.zeros(len(CUES) + 1), np.zeros(len(text))

    def add(self, view: TokenWeights) -> None:
        """Take in a view's weights."""
        seen, (spec, tokens, weights, _) = np.zeros(len(self._parts), np.uint8), view
        seen[_STYLE] = _STYLE
        if spec.keep is None:
            seen[_TOPIC] = _TOPIC * (spec.kind != "shape")
            seen[_LAYOUT] = _LAYOUT * (spec.kind in _SEES_LAYOUT and not spec.bare)
            seen[_SALUTATIONS] = _SALUTATIONS
        _share_out(tokens, weights, self._cues, seen, self._parts, self._weights)

    def to_json(self) -> Json:
        """Return the evidence's `parts` and `habits`."""
        sides, habits = self._sides, list[Json]()
        totals = {
            habit: _weight_at(np.frombuffer(places, np.int32), self._weights)
            for habit, places in self._found.items()
        }
        for habit in _clearest(totals, sides):
            edges, counts = self._found[habit], [side.count(habit.phrase) for side in sides]
            places = list(zip(edges[::2], edges[1::2], strict=True))
            habits.append(
                {
                    "cue": CUES[habit.cue - 1],
                    "label": label_in(self._text, habit.phrase, places),
                    "phrase": habit.phrase,
                    "count": len(places),
                    "weight": totals[habit],
                    "rate": PER_WORDS * len(places) / max(1, self._words),
                    "author_rate": PER_WORDS * counts[0] / max(1, sides[0].words),
                    "against_rate": PER_WORDS * counts[1] / max(1, sides[1].words),
                    "places": places[:_MOST_PLACES],
                }
            )
        habits.sort(key=lambda habit: -habit["weight"])
        return {"parts": dict(zip(CUES, self._parts[1:].tolist(), strict=True)), "habits": habits}


def common_words(sides: tuple[Sample, Sample]) -> frozenset[str]:
    """Return the function words, folded. Little text shows few: next come its subjects' words."""
    passages = [passage for side in sides for passage in side.passages]
    owners = np.repeat([0, 1], [len(side.passages) for side in sides])
    count = sum(side.words for side in sides) // _WORDS_PER_FUNCTION_WORD
    found = function_words(passages, owners, min(count, _MOST_FUNCTION_WORDS))
    return frozenset(map(phrases.folded, found))


def find_habits(
    text: str, common: frozenset[str], sides: tuple[Sample, Sample]
) -> tuple[Bytes, dict[Found, array[int]], int]:
    """Return each character's cue, where each habit starts and ends, and the number of words."""
    marked, found = bytearray(len(text)), defaultdict[Found, "array[int]"](lambda: array("i"))
    body_start, body_end = body_span(text)
    words, before, cue_before, start_before = 0, "", _NONE, 0
    for match in phrases.item_pattern().finditer(phrases.folded(text)):
        item, (start, end) = normalise(match[0]), match.span()
        if not item:
            continue
        word = is_word(item)
        words += word
        if words % _WORDS_BETWEEN_CHECKS == 0:
            supervisor().check()
        cue = _TOPIC if word and not _is_function_word(item, common) else _STYLE
        if not body_start <= start < body_end:
            cue = _SALUTATIONS
        marked[start:end] = bytes([cue]) * (end - start)
        if word or cue == _STYLE:
            found[Found(cue, item)].extend((start, end))
        if word and cue == cue_before and (cue == _STYLE or is_unspaced(item)):
            found[Found(cue, f"{before} {item}")].extend((start_before, end))
        before, cue_before, start_before = item, cue, start

    cues = np.frombuffer(marked, np.uint8)
    for gap in re.finditer(r"\s{2,}|[^\S ]", text):
        cues[gap.start() : gap.end()] = _LAYOUT
    for name, habit in NAMED_HABITS.items():
        supervisor().check()
        places = array(
            "i", (at for match in re.finditer(habit.pattern, text) for at in match.span())
        )
        if places and (habit.among is None or _typed_differently(name, habit.among, sides)):
            cue = CUES.index(habit.cue) + 1
            found[Found(cue, name)] = places
            for start, end in zip(places[::2], places[1::2], strict=True) if cue == _LAYOUT else ():
                cues[start:end] = _LAYOUT
    return cues, found, words


def _is_function_word(word: str, common: frozenset[str]) -> bool:
    """A long word is common only where all write on one subject. A contraction is grammar."""
    if len(word) > _LONGEST_FUNCTION_WORD:
        return False
    return word in common or word.partition("'")[0] in common or word.endswith("n't")


def _typed_differently(name: str, among: str, sides: tuple[Sample, Sample]) -> bool:
    """Where both sides type an apostrophe alike, it shows their grammar and not layout."""
    totals = [side.matches(among) for side in sides]
    first, second = (side.count(name) / max(1, n) for side, n in zip(sides, totals, strict=True))
    return min(totals) >= _LEAST_USES and abs(first - second) > 0.5


@lean_kernel
def _share_out(
    tokens: Tokenised, of_tokens: Floats, cues: Bytes, seen: Bytes, parts: Floats, weights: Floats
) -> None:
    """Add each token's weight to a cue and its characters. `seen` has 0 for a cue that is not."""
    origins = tokens.stream.origins
    for token in range(len(of_tokens)):
        own = range(
            origins[tokens.starts[token]], min(origins[tokens.ends[token] - 1] + 1, len(cues))
        )
        cue = touched = 0
        for place in own:
            cue = max(cue, seen[cues[place]])
        # A token that touches no cue is the shape or the ending of a word.
        parts[cue or _STYLE] += of_tokens[token]
        if cue:
            for place in own:
                touched += cues[place] == cue
            share = of_tokens[token] / touched
            for place in own:
                weights[place] += share if cues[place] == cue else 0.0


@lean_kernel
def _weight_at(edges: Ids, weights: Floats) -> float:
    total = 0.0
    for at in range(0, len(edges), 2):
        for place in range(edges[at], edges[at + 1]):
            total += weights[place]
    return total


def _clearest(totals: dict[Found, float], sides: tuple[Sample, Sample]) -> Iterator[Found]:
    """Yield each cue's weightiest habits, each way, that the known texts bear out."""

    def ratio(phrase: str, own: Sample, other: Sample) -> float:
        unseen = 1 / max(1, own.words, other.words)
        mine, theirs = (side.count(phrase) / max(1, side.words) for side in (own, other))
        return mine / (theirs + unseen / 2)

    def is_clear(habit: Found, own: Sample, other: Sample) -> bool:
        if own.count(habit.phrase) < _LEAST_USES:
            return False
        pieces = habit.phrase.split() if " " in habit.phrase else []
        least = max([1, *(ratio(piece, own, other) for piece in pieces)])
        return ratio(habit.phrase, own, other) > _CLEAR_RATIO * least

    for sign, (own, other) in zip((1, -1), pairwise((*sides, sides[0])), strict=True):
        falling = sorted(totals, key=lambda habit: -sign * totals[habit])
        for cue in range(1, len(CUES) + 1):
            tried = [habit for habit in falling if habit.cue == cue and sign * totals[habit] > TINY]
            clear = [habit for habit in tried[:_TRIED_EACH_WAY] if is_clear(habit, own, other)]
            yield from clear[:_LISTED_EACH_WAY]


def label_in(text: str, phrase: str, places: list[Place]) -> str:
    """Return a phrase in plain words, as the questioned text most often writes it."""
    if phrase in NAMED_HABITS:
        return NAMED_HABITS[phrase].label
    ((written, _),) = Counter(text[start:end] for start, end in places).most_common(1)
    items = phrases.item_pattern().finditer(phrases.folded(written))
    shown = [piece for item in items if normalise(piece := written[item.start() : item.end()])]
    return phrases.label_of(tuple(phrase.split(" ")), shown)
