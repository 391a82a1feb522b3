"""Screening a class: which of a batch's texts are unusual for the authors who handed them in.

The ridge model regresses each author against the rest on the earlier texts. A new text's score
for its author is standardised against the other new texts' scores for that author, which takes out
what the assignment does to everybody, and then against its own scores for the other authors.

Honest scores are skewed, so the threshold is conformal (Vovk, Gammerman and Shafer 2005): each
earlier assignment in turn plays the batch, and the new texts take its place among the known ones.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from whowrote import notices
from whowrote._native.arrays import Floats, Ints
from whowrote._native.supervision import supervisor
from whowrote.comparison import ridge
from whowrote.comparison.background import FEWEST_TEXTS, deviations_of
from whowrote.comparison.copies import CopyIndex
from whowrote.comparison.shared import TEMPLATE_HOLDERS, without_shared
from whowrote.comparison.similarity import Space
from whowrote.comparison.vectors import readings_of
from whowrote.comparison.views import views_for
from whowrote.errors import Notice
from whowrote.index.query import BYTES_PER_CHARACTER
from whowrote.settings import Cues
from whowrote.text.function_words import function_words
from whowrote.text.passages import PASSAGE, evenly, excerpt

# Each held-out assignment costs the cube of the texts. These bound that, and the reading.
_MOST_EARLIER, _MOST_OF_EACH = 6, 4 * PASSAGE
_BYTES_PER_PAIR = 40
_NOBODY = -1


class Screened(NamedTuple):
    """One text of a batch."""

    score: float  # how like its author it is, in deviations
    rarity: float | None  # the share of honest texts that score as low, if that can be learnt
    is_unusual: bool


class Screening(NamedTuple):
    """A batch's texts, with None for one that has nothing to be compared with."""

    texts: list[Screened | None]
    expected_false_alarms: float
    warnings: list[Notice]


def screen(
    earlier: Mapping[str, Sequence[str]],
    texts: Sequence[str],
    authors: Sequence[str | None],
    rate: float,
    cues: Cues,
    masked_words: frozenset[str] = frozenset(),
) -> Screening:
    """Flag the texts that at most the share `rate` of honest ones would look as unusual as."""
    claimed = sorted(earlier.keys() & authors, key=lambda n: sorted(earlier[n]))
    numbers = {name: at for at, name in enumerate(claimed)}
    known = sorted(
        (text, numbers[n]) for n in claimed for text in evenly(sorted(earlier[n]), _MOST_EARLIER)
    )
    rows = [
        *known,
        *((text, numbers.get(n or "", _NOBODY)) for text, n in zip(texts, authors, strict=True)),
    ]
    bodies = [excerpt(text.strip(), _MOST_OF_EACH) for text, _ in rows]
    bodies, owners = without_shared(bodies, TEMPLATE_HOLDERS), np.array([at for _, at in rows], int)
    used = _distinct(bodies)
    old, new = used[used < len(known)], used[used >= len(known)]
    owners[~np.isin(owners, owners[old])] = _NOBODY
    found: list[Screened | None] = [None] * len(texts)
    if min(len(new), len(np.unique(owners[old]))) <= FEWEST_TEXTS:
        return Screening(found, 0.0, [notices.small_class(rate)])

    gram = _similarities(bodies, cues, masked_words)
    asked = new[owners[new] != _NOBODY]
    scores = _scores(gram, owners, old, new)
    held = [own for own in _assignments(gram, owners, old) if len(own) > FEWEST_TEXTS]
    honest = [_scores(gram, owners, np.setdiff1d(used, own), own) for own in held]
    usual = np.concatenate([[], *honest])
    theirs = np.concatenate([[], *(owners[own] for own in held)])
    promised = 0
    for at, score in zip(asked.tolist(), scores[owners[new] != _NOBODY].tolist(), strict=True):
        # An author's own held-out scores rest on this very text.
        others = np.sort(usual[(theirs != owners[at]) & np.isfinite(usual)])
        ranks, rarity = np.arange(1, len(others) + 1) / (len(others) + 1), None
        if len(others) and ranks[0] <= rate:
            rarity, promised = float(np.interp(score, others, ranks, right=1)), promised + 1
        found[at - len(known)] = Screened(score, rarity, rarity is not None and rarity <= rate)
    warnings = notices.raised((notices.small_class(rate), promised < max(1, len(asked))))
    return Screening(found, rate * promised, warnings)


def _distinct(bodies: list[str]) -> Ints:
    """The texts that are neither empty nor copies of one before, which would drown all else."""
    pairs = CopyIndex.of(bodies).within().near()
    firsts = {body: at for at, body in reversed(list(enumerate(bodies))) if body}
    return np.setdiff1d(np.array(list(firsts.values()), int), pairs.asked)


def _similarities(bodies: list[str], cues: Cues, masked_words: frozenset[str]) -> Floats:
    """A type that one text has shows no likeness, and one that few have shows the most."""
    characters = sum(map(len, bodies))
    supervisor().need(
        "class", _BYTES_PER_PAIR * len(bodies) ** 2 + BYTES_PER_CHARACTER * characters
    )
    views = views_for(cues, function_words(sorted(bodies)) - masked_words, wide=True)
    readings = readings_of(bodies)
    space = Space.of(views, readings)
    holders = sum(
        np.bincount(space.rows(reading).ids, minlength=space.size) for reading in readings
    )
    space.scales = np.where(holders > 1, np.sqrt(1 + np.log(len(bodies) / holders)), 0.0)
    return ridge.gram_of([space.rows(reading) for reading in readings], space.size)


def _scores(gram: Floats, owners: Ints, known: Ints, batch: Ints) -> Floats:
    """Each text's score for its author, or NaN if they have no known text."""
    among, authors = gram[np.ix_(known, known)], np.setdiff1d(owners[known], _NOBODY)
    inverse = ridge.inverse_of(among)
    table = gram[np.ix_(batch, known)] @ (inverse @ (owners[known, None] == authors))
    found = np.full(len(batch), np.nan)
    for at, owner in enumerate(owners[batch]):
        others, is_own = np.delete(table, at, axis=0), authors == owner
        if is_own.any() and len(authors) > 2:
            each = (table[at] - others.mean(axis=0)) / deviations_of(others)
            found[at] = (each[is_own][0] - each[~is_own].mean()) / (
                each[~is_own].std() + ridge.TINY
            )
    return found


def _assignments(gram: Floats, owners: Ints, left: Ints) -> Iterator[Ints]:
    """Deal the earlier texts into sets of one by each author, with like texts together."""
    while len(left):
        near = gram[np.ix_(left, left)]
        near = near - near.mean(axis=0) - near.mean(axis=1)[:, None] + near.mean()
        groups = [np.flatnonzero(owners[left] == owner) for owner in np.unique(owners[left])]
        # [seed, author]: the author's text that is most like each text in turn.
        sets = np.column_stack([own[near[:, own].argmax(axis=1)] for own in groups])
        np.fill_diagonal(near, 0)
        centre = near[max(sets, key=lambda own: near[np.ix_(own, own)].sum())].mean(axis=0)
        chosen = [own[centre[own].argmax()] for own in groups]
        yield left[chosen]
        left = np.delete(left, chosen)
