"""A habit of printing that both sides of a case have, and other people's texts have not."""

from collections.abc import Sequence

import numpy as np

from whowrote.attribution.editions import MIXED, MOST_EACH, PASSAGE, Editions
from whowrote.text.passages import equal_passages, evenly, excerpt, middle
from whowrote.verification.case import Case


def shared_habit(case: Case, others: Sequence[str]) -> int | None:
    """Return such a habit, or the lack of one. All the others count as one author."""
    known = (excerpt(text, MOST_EACH * PASSAGE) for text in evenly(case.known, MOST_EACH))
    own = evenly([part for text in known for part in equal_passages(text, PASSAGE)], MOST_EACH)
    theirs = [middle(text, PASSAGE) for text in evenly(others, MOST_EACH)]
    editions = Editions.of([*own, *theirs], np.repeat([0, 1], [len(own), len(theirs)]))
    if editions is None:
        return None
    asked = excerpt(case.text.strip(), MOST_EACH * PASSAGE)
    (leaning,), (habit,) = editions.leaning(lambda _: asked, np.zeros(1, np.int64), np.arange(2))
    return int(habit) if leaning >= MIXED else None
