"""Reasons to doubt support for a suspect, which other people's texts can show."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from whowrote import notices
from whowrote.attribution import editions
from whowrote.comparison import ridge
from whowrote.comparison.own_range import OUTSIDE, range_of
from whowrote.comparison.similarity import Space
from whowrote.comparison.vectors import readings_of
from whowrote.comparison.views import Views
from whowrote.errors import Notice
from whowrote.settings import Cues
from whowrote.text.passages import PASSAGE, equal_passages, evenly, excerpt, middle
from whowrote.verdicts import LEAST_SUPPORT
from whowrote.verification.case import UNNAMED, Case

# The ratio for the same author from which a shared kind or edition is warned of.
WORTH_A_WARNING = math.log10(5)
# Two works show no spread of their own.
_FEWEST_WORKS = 3
# These bound the time: the works, the passages of each, and others' texts for each work.
_MOST_WORKS, _MOST_EACH, _OTHERS_EACH = 12, 6, 12


def about_suspect(
    case: Case,
    cues: Cues,
    ratio: float,
    others: Sequence[str],
    keep: frozenset[str],
    on_words: Callable[[], float],
) -> Iterator[Notice]:
    """Yield the reasons to doubt support for the suspect, given other people's texts.

    `on_words` gives the ratio on words alone.
    """
    habit = cues == "all" and ratio > WORTH_A_WARNING and _shared_habit(case, others)
    if habit and on_words() <= WORTH_A_WARNING:
        yield notices.mixed_editions(habit)
    if ratio > LEAST_SUPPORT and _shortfall(case, others, keep) >= OUTSIDE:
        yield notices.outside_own_range(UNNAMED)


def _shared_habit(case: Case, others: Sequence[str]) -> int | None:
    """A habit of printing that both sides have, and the others, taken as one author, have not."""
    most, length = editions.MOST_EACH, editions.PASSAGE
    known = (excerpt(text, most * length) for text in evenly(case.known, most))
    own = evenly([part for text in known for part in equal_passages(text, length)], most)
    theirs = [middle(text, length) for text in evenly(others, most)]
    found = editions.Editions.of([*own, *theirs], np.repeat([0, 1], [len(own), len(theirs)]))
    if found is None:
        return None
    asked = excerpt(case.text.strip(), most * length)
    (leaning,), (habit,) = found.leaning(lambda _: asked, np.zeros(1, np.int64), np.arange(2))
    return int(habit) if leaning >= editions.MIXED else None


def _shortfall(case: Case, others: Sequence[str], keep: frozenset[str]) -> float:
    """How many deviations the text falls short of the suspect's own range. Too few works give 0.

    The ridge model regresses "is the suspect's" on style alone, over passages of one length. Each
    of the suspect's works is held out in turn.
    """
    by_work = defaultdict[object, list[str]](list)
    for text in case.known:
        by_work[case.works.get(text, text)].append(case.shared.removed(text))
    if len(by_work) < _FEWEST_WORKS:
        return 0.0
    views, asked_text = Views("style", keep), case.shared.removed(case.text)
    groups = [*evenly(list(by_work.values()), _MOST_WORKS), [asked_text]]
    groups += [[text] for text in evenly(others, _OTHERS_EACH * (len(groups) - 1))]
    sizes = [len(text) for own in groups for text in own]
    length = max(1, int(min(2 * PASSAGE, len(asked_text), np.median(sizes))))
    count, passages, works = min(len(by_work), _MOST_WORKS), list[str](), list[int]()
    for work, own in enumerate(groups):
        most = _MOST_EACH * (1 + (work == count)) if work <= count else 1
        sample = [excerpt(text, most * length) for text in evenly(own, most)]
        cut = [part[:length] for text in sample for part in equal_passages(text, length)]
        passages += evenly(cut, most)
        works += [work] * (len(passages) - len(works))

    readings = readings_of(views.prepared(passages))
    space, owners = Space.of(views.specs, readings), np.array(works)
    gram = ridge.gram_of([space.rows(reading) for reading in readings], space.size)
    inverse = ridge.inverse_of(gram)
    targets, is_asked = (owners < count).astype(np.float64), owners == count
    duals = inverse @ targets

    def score(work: int) -> float:
        held = is_asked | (owners == work)
        misses = ridge.misses_of(inverse, duals, held)
        return float((targets[held] - misses)[owners[held] == work].mean())

    *own_scores, asked = map(score, range(count + 1))
    noise = np.var((duals / inverse.diagonal())[owners > count])
    mean, deviation = range_of(np.array(own_scores), float(noise) * count / np.sum(owners < count))
    return (mean - asked) / deviation
