"""Habits of printing or typing that set some authors' texts cleanly apart from others'.

Such a habit may be the author's own or an edition's, and the texts can't tell which. The habits
are found in the texts' outlines: all that `cues=words` is blind to, with every other letter as a,
each capital as A and each digit as 0. A habit is one character of an outline, or two in a row.
"""

import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote.attribution.linear import Linear
from whowrote.comparison.vectors import Reading
from whowrote.settings import TokenSpec
from whowrote.text.bare import FORMS
from whowrote.text.passages import excerpt
from whowrote.text.streams import CAPITAL, DIGIT, LETTER, character_classes, to_codes, to_text
from whowrote.text.tokenisers import stream_for

# The passages of one author that are looked at, and their length.
MOST_EACH, PASSAGE = 40, 2500
# An author's usual rates are those of all but this share of their passages, at either end.
_EXCEPTIONS = 0.1
# A mark or two in a short text is its greeting, and no habit of printing.
_FEWEST_PASSAGES, _LEAST_USES = 4, 3
# A habit sets two authors apart if one has it so often, and so many times as often as the other.
_LEAST_RATE, _CLEAN = 0.001, 10
# The shares of the rivals from which doubt begins, and at which it is full. Any two writers may
# differ in some habit. These were chosen on the development sets.
_RULED_OUT = (0.3, 0.7)
# The numbers of rivals left between which it fades. No habit helps an author to beat those.
_LEFT = (4, 12)
# The leads on words alone between which the doubt fades, in its unit.
_CLEAR_LEAD = (0.0, 0.9)
# The doubt from which an answer is warned of. It then can't be sure.
MIXED = 0.3
_MOST_HABITS, _MOST_READ = 64, 20_000
_SHIFT = 21  # the bits of a code point
_CLASSES = {"a": "a letter", "A": "a capital", "0": "a digit", " ": "a space", "\n": "a line break"}


class Editions(NamedTuple):
    """Some habits, with each author's usual rates of them. An author of few passages has none."""

    author_ids: Ints  # rising
    habits: Ints  # one code point, or two
    lowest: Floats  # [author, habit]
    highest: Floats

    @classmethod
    def of(cls, passages: Sequence[str], author_ids: Ints) -> Self | None:
        """Return the habits that set any two of the passages' authors apart, if there are any."""
        ids, counts = np.unique(author_ids, return_counts=True)
        ids = ids[counts >= _FEWEST_PASSAGES]
        if len(ids) < 2:
            return None
        features = [np.sort(_features(passage)) for passage in passages]
        found = [np.unique(own, return_counts=True) for own in features]
        often = [
            own[n >= _LEAST_RATE * len(p)] for (own, n), p in zip(found, passages, strict=True)
        ]
        habits, holders = np.unique(np.concatenate(often), return_counts=True)
        habits = habits[holders >= _FEWEST_PASSAGES]
        rates = np.array([_rates(habits, own) for own in features])
        bounds = [
            np.quantile(rates[author_ids == at], [_EXCEPTIONS, 1 - _EXCEPTIONS], 0) for at in ids
        ]
        lowest, highest = np.array(bounds).transpose(1, 0, 2)
        lengths = np.array([len(passage) for passage in passages])
        lowest *= lowest * [[np.median(lengths[author_ids == at])] for at in ids] >= _LEAST_USES
        clean = np.flatnonzero(_are_apart(lowest.max(axis=0), highest.min(axis=0)))
        # The commonest first, so that ſ is named before any pair that holds it.
        kept = clean[np.argsort(-lowest.max(axis=0)[clean], kind="stable")[:_MOST_HABITS]]
        return cls(ids, habits[kept], lowest[:, kept], highest[:, kept]) if len(kept) else None

    def leaning(
        self, read: Callable[[int], str], firsts: Ints, candidates: Ints
    ) -> tuple[Floats, Ints]:
        """Return how far habits decide each text, from 0 to 1, and the habit that does most.

        That follows how many of its first author's rivals they rule out. Authors are given
        by id, and `read` gives a text by its place.
        """
        doubts, habits = np.zeros(len(firsts)), np.zeros(len(firsts), np.int64)
        rivals, count = np.isin(self.author_ids, candidates), max(1, len(candidates) - 1)
        present = np.flatnonzero(np.isin(self.author_ids, firsts))
        # [first author, rival, habit]
        have = _are_apart(self.lowest[present, None], self.highest[rivals])
        lack = _are_apart(self.lowest[rivals], self.highest[present, None])
        may_lean = _doubt((have | lack).any(axis=2).sum(axis=1), count) > 0
        for own, has, lacks in zip(present[may_lean], have[may_lean], lack[may_lean], strict=True):
            usual = np.where(has, self.lowest[own], self.lowest[rivals]) + _LEAST_RATE
            for at in np.flatnonzero(firsts == self.author_ids[own]).tolist():
                # A text sides with those who have a habit by degrees, up to half their rate. A
                # short one may lack it by chance.
                rates = _rates(self.habits, np.sort(_features(text := read(at))))
                shown = np.minimum(1, 2 * rates / usual)
                sides = has * shown + lacks * (1 - shown) * -np.expm1(-usual * len(text))
                doubts[at] = _doubt(sides.max(axis=1).sum(), count)
                is_seen = has.any(axis=0) & (rates > 0)  # and so easier to point to
                habits[at] = self.habits[(sides.sum(axis=0) * (1 + is_seen)).round().argmax()]
        return doubts, habits


class OnWords(NamedTuple):
    """The ridge model of the words alone, which says whether an answer holds without the habits."""

    author_ids: Ints
    unit: Floats  # one number: how far a held-out work's own author usually is above the mean
    linear: Linear

    def leaning(self, texts: Sequence[str], firsts: Ints, candidates: Ints) -> Floats:
        """Return 0 for a text whose first author leads clearly here too, and else up to 1."""
        scores = self.linear.scores(Reading(texts))
        is_first = self.author_ids == firsts[:, None]
        is_rival = np.isin(self.author_ids, candidates) & ~is_first
        own, rival = (np.where(flags, scores, -1).max(axis=1) for flags in (is_first, is_rival))
        return np.asarray(np.interp((own - rival) / self.unit[0], _CLEAR_LEAD, (1, 0)))


def as_read(view: TokenSpec, text: str) -> str:
    """Return a text as a view has it, without the habits that the view is blind to."""
    return to_text(stream_for(view, [excerpt(text.strip(), _MOST_READ)]).codes).strip()


def name_of(habit: int) -> str:
    """Return a habit in plain words."""
    names = []
    for character in map(chr, filter(None, divmod(habit, 1 << _SHIFT))):
        name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
        shown = f"“{character}” ({name})" if character.isprintable() else name
        names.append(_CLASSES.get(character, shown))
    return " followed by ".join(names)


def _doubt(ruled_out: Floats | Ints, rivals: int) -> Floats:
    share, left = ruled_out / rivals, rivals - ruled_out
    return np.asarray(np.interp(share, _RULED_OUT, (0, 1)) * np.interp(left, _LEFT, (1, 0)))


def _are_apart(lowest: Floats, highest: Floats) -> Flags:
    return (lowest >= _LEAST_RATE) & (lowest > _CLEAN * highest)


def _features(text: str) -> Ints:
    codes, places = np.unique(to_codes(text).astype(np.int64), return_inverse=True)
    kinds = character_classes()[codes]
    is_plain = [
        FORMS[code].lstrip() == chr(code) and chr(code) not in "ui" for code in codes.tolist()
    ]
    codes[(kinds == LETTER) & np.array(is_plain, bool)] = ord("a")
    codes[kinds == CAPITAL], codes[kinds == DIGIT] = ord("A"), ord("0")
    outline = codes[places]
    return np.append(outline, outline[:-1] << _SHIFT | outline[1:])


def _rates(habits: Ints, features: Ints) -> Floats:
    """A text has two features for each character. They are sorted."""
    counts = np.searchsorted(features, habits, "right") - np.searchsorted(features, habits)
    return counts / (len(features) // 2 + 1)
