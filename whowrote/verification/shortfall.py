"""How far a questioned text falls short of its suspect's own range.

The ridge model regresses "is the suspect's" on style alone, over passages of one length. Each of
the suspect's works is held out in turn.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from whowrote._native.threads import batches
from whowrote.comparison import ridge
from whowrote.comparison.own_range import range_of
from whowrote.comparison.similarity import Space
from whowrote.comparison.vectors import BLOCK, Reading
from whowrote.comparison.views import Views
from whowrote.text.passages import PASSAGE, equal_passages, evenly, excerpt
from whowrote.verification.case import Case

# Two works show no spread of their own.
_FEWEST_WORKS = 3
# These bound the time: the works, the passages of each, and others' texts for each work.
_MOST_WORKS, _MOST_EACH, _OTHERS_EACH = 12, 6, 12


def shortfall(case: Case, others: Sequence[str], keep: frozenset[str]) -> float:
    """Return it in deviations, given other people's texts. Too few works give 0."""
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

    readings = [Reading(run) for run in batches(views.prepared(passages), len, BLOCK)]
    space, owners = Space.of(views.specs, readings), np.array(works)
    gram = ridge.gram_of([space.rows(reading) for reading in readings], space.size)
    inverse = ridge.inverse_of(gram)
    targets, is_asked = (owners < count).astype(np.float64), owners == count
    duals = inverse @ targets

    def score(work: int) -> float:
        held = is_asked | (owners == work)
        misses = np.linalg.solve(inverse[np.ix_(held, held)], duals[held])
        return float((targets[held] - misses)[owners[held] == work].mean())

    *own_scores, asked = map(score, range(count + 1))
    noise = np.var((duals / inverse.diagonal())[owners > count])
    mean, deviation = range_of(np.array(own_scores), float(noise) * count / np.sum(owners < count))
    return (mean - asked) / deviation
