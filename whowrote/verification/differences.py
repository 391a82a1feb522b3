"""What a questioned text does that the suspect's known texts don't, and the reverse.

Habits of style and layout are ranked by G², Dunning's log-likelihood ratio of their two rates. In
a class, a difference must also stand once the whole class's change is allowed for, since a new
assignment moves everybody's rates.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from whowrote.attribution.habits import (
    CUES,
    PER_WORDS,
    Found,
    Place,
    Sample,
    common_words,
    find_habits,
    label_in,
)
from whowrote.attribution.phrases import folded
from whowrote.settings import Json
from whowrote.text.function_words import function_words

_TELLING_CUES = ("style", "layout")
# G² at p = 0.01, for one degree of freedom.
_LEAST_G2 = 6.63
_LISTED_EACH_WAY = 6
# Further down a class's list come the words of its subjects.
_FUNCTION_WORDS = 100
_CONTEXT, _LONGEST_MATCH = 50, 2000  # characters


class Assignment:
    """How a whole class's new essays differ from its earlier ones."""

    def __init__(self, essays: Sequence[str], earlier: Sequence[str]) -> None:
        self._sides = sides = Sample(essays), Sample(earlier)
        words = function_words(sorted([*essays, *earlier]), count=_FUNCTION_WORDS)
        self.common = frozenset(map(folded, words))
        self._counts = cache(lambda phrase: [side.count(phrase) for side in sides])

    def shift(self, habit: Found, own: Sequence[_Uses]) -> float:
        """Return how many times as often the others have a habit now, with one use added."""
        rates = []
        for count, side, uses in zip(self._counts(habit.phrase), self._sides, own, strict=True):
            if side.words <= uses.words:
                return 1.0
            rates.append((max(0, count - uses.count_of(habit)) + 1) / (side.words - uses.words))
        return rates[0] / rates[1]


class _Uses(NamedTuple):
    """One side's habits: how often each occurs, and its first and last place in each text."""

    sample: Sample
    found: Counter[Found]
    places: dict[Found, list[tuple[str, Place, Place]]]

    @classmethod
    def of(cls, side: Sample, common: frozenset[str], sides: tuple[Sample, Sample]) -> _Uses:
        counts, places = Counter[Found](), defaultdict[Found, list[tuple[str, Place, Place]]](list)
        for text in side.passages:
            for habit, edges in find_habits(text, common, sides)[1].items():
                if CUES[habit.cue - 1] in _TELLING_CUES:
                    counts[habit] += len(edges) // 2
                    places[habit].append((text, (edges[0], edges[1]), (edges[-2], edges[-1])))
        return cls(side, counts, places)

    @property
    def words(self) -> int:
        return max(1, self.sample.words)

    def count_of(self, habit: Found) -> int:
        """The sample also counts a greeting's words and marks, but would be slow for every pair."""
        return self.found[habit] if " " in habit.phrase else self.sample.count(habit.phrase)

    def rate(self, habit: Found) -> float:
        return PER_WORDS * self.count_of(habit) / self.words

    def shown(self, habit: Found) -> Json:
        """A habit's label, with its first and its last use."""
        (text, first, _), (other, _, last) = self.places[habit][0], self.places[habit][-1]
        uses = dict.fromkeys([(text, first), (other, last)])
        # A word that opens a sentence has a capital that is no part of the habit.
        text, place = max(uses, key=lambda use: use[0][slice(*use[1])].islower())
        label = label_in(text, habit.phrase, [place])
        return {"label": label, "examples": [in_context(*use) for use in uses]}


def differences(
    text: str, known: Sequence[str], assignment: Assignment | None = None
) -> list[Json]:
    """Return the habits that the text has more often, then those that it has less often."""
    sides = Sample([text]), Sample(known)
    common = assignment.common if assignment else common_words(sides)
    asked, own = uses = [_Uses.of(side, common, sides) for side in sides]
    strengths = {}
    for habit in sorted(asked.found.keys() | own.found.keys()):
        counts = asked.count_of(habit), own.count_of(habit)
        strength = _g2(*counts, asked.words / own.words)
        if assignment and abs(strength) >= _LEAST_G2:
            shifted = _g2(*counts, assignment.shift(habit, uses) * asked.words / own.words)
            strength = min(strength, shifted, key=abs) if strength * shifted > 0 else 0.0
        # What few of the known texts do belongs to their subjects, and is no habit.
        is_usual = 2 * len(own.places[habit]) >= len(own.sample.passages)
        if asked.places[habit] if strength > 0 else is_usual:
            strengths[habit] = strength
    return [
        {
            "cue": CUES[habit.cue - 1],
            "phrase": habit.phrase,
            "count": asked.count_of(habit),
            "rate": asked.rate(habit),
            "author_count": own.count_of(habit),
            "author_rate": own.rate(habit),
            **side.shown(habit),
        }
        for sign, side in ((1, asked), (-1, own))
        for habit in _clearest({habit: sign * value for habit, value in strengths.items()})
    ]


def in_context(text: str, place: Place) -> Json:
    """Return a stretch of a text with the words around it. A long one loses its middle."""
    (start, end), half = place, _LONGEST_MATCH // 2
    is_long = end - start > _LONGEST_MATCH
    match = (
        f"{text[start : start + half]} […] {text[end - half : end]}" if is_long else text[start:end]
    )
    before, after = text[max(0, start - _CONTEXT) : start], text[end : end + _CONTEXT]
    # A word that the context's end would cut is left out.
    before = re.sub(r"\A\S* ", "", before) if start > _CONTEXT else before
    after = re.sub(r" \S*\Z", "", after) if end + _CONTEXT < len(text) else after
    return {"before": before, "match": match, "after": after}


def _g2(count: int, other: int, odds: float) -> float:
    """G² of two counts that should stand at these odds. It is negative if the first falls short."""
    expected = (count + other) * odds / (1 + odds)
    cells = (count, expected), (other, count + other - expected)
    total = 2 * sum(seen * math.log(seen / due) for seen, due in cells if seen)
    return math.copysign(total, count - expected)


def _clearest(strengths: dict[Found, float]) -> Iterator[Found]:
    """Yield the strongest habits, less those that share a word or a mark with a stronger one."""
    told, listed = set[str](), 0
    for habit in sorted(strengths, key=lambda habit: -strengths[habit]):
        if strengths[habit] < _LEAST_G2 or listed == _LISTED_EACH_WAY:
            return
        if told.isdisjoint(pieces := habit.phrase.split()):
            told.update(pieces)
            listed += 1
            yield habit
