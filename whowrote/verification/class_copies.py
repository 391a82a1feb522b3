"""Which essays of a class are copies, whole or in substantial passages, and of what.

The assignment's own wording is what many essays hold. It is taken out before any are compared.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from whowrote.comparison.copies import CopyIndex
from whowrote.comparison.shared import shared_passages, without_shared
from whowrote.settings import Json
from whowrote.verification.differences import in_context

# A passage is the assignment's wording if a third of the class holds it, within these bounds.
_FEWEST_HOLDERS, _MOST_HOLDERS = 3, 5
# Shared text is substantial from this share of an essay, or in one passage of so many characters.
# Honest essays on one book share several quotations, but shorter ones.
_SHARE, _PARAGRAPH = 0.25, 500
_MOST_SOURCES, _MOST_PASSAGES = 5, 20


class Essay(NamedTuple):
    """A text of the batch, or an earlier one. Texts by one person have the same `owner`."""

    text: str
    owner: Hashable
    author: str | None
    name: str | None
    is_earlier: bool


def copies_among(essays: Sequence[Essay], earlier: Sequence[Essay]) -> list[list[Json]]:
    """Return for each essay its `schemas.verification.Copy`s, others' before its author's own."""
    pool = [*essays, *earlier]
    own_words = _without_wording(pool, len(essays))
    pairs = CopyIndex.of(own_words).overlaps(own_words[: len(essays)])
    shares = pairs.shared / np.minimum(pairs.asked_sizes, pairs.held_sizes)
    candidates = defaultdict[tuple[int, bool], list[tuple[int, float]]](list)
    for at in np.argsort(-pairs.shared, kind="stable").tolist():
        asked, held = int(pairs.asked[at]), int(pairs.held[at])
        if asked != held:
            is_own = pool[asked].owner == pool[held].owner
            candidates[asked, is_own].append((held, float(shares[at])))

    found: list[list[Json]] = [[] for _ in essays]
    for (asked, _), sources in sorted(candidates.items()):
        for held in _substantial(own_words[asked], sources[:_MOST_SOURCES], own_words):
            found[asked].append(_copy(essays[asked], own_words[asked], pool[held]))
    return found


def _substantial(text: str, sources: list[tuple[int, float]], texts: Sequence[str]) -> list[int]:
    """The sources that each give much of a text, or else all, if they do so together.

    Each comes with its share of the fingerprints, many of which a lightly edited copy still has.
    """
    covered, large, small = np.zeros(len(text), np.bool_), [], []
    for held, share in sources:
        spans = [here for here, _ in shared_passages(text, texts[held])]
        for start, end in spans:
            covered[start:end] = True
        if share >= _SHARE or any(end - start >= _PARAGRAPH for start, end in spans):
            large.append(held)
        elif spans:
            small.append(held)
    return large or (small if covered.mean() >= _SHARE else [])


def _without_wording(pool: Sequence[Essay], students: int) -> list[str]:
    holders = min(max(math.ceil(students / 3), _FEWEST_HOLDERS), _MOST_HOLDERS)
    # One who hands in the same text twice holds it once.
    distinct = list(dict.fromkeys((essay.owner, essay.text) for essay in pool))
    left = dict(zip(distinct, without_shared([text for _, text in distinct], holders), strict=True))
    return [left[essay.owner, essay.text] for essay in pool]


def _copy(essay: Essay, own_words: str, source: Essay) -> Json:
    passages = [
        (here, there)
        for here, there in shared_passages(essay.text, source.text)
        if own_words == essay.text or shared_passages(essay.text[slice(*here)], own_words)
    ]
    longest = sorted(passages, key=lambda pair: pair[0][0] - pair[0][1])[:_MOST_PASSAGES]
    return {
        "author": source.author,
        "name": source.name,
        "earlier": source.is_earlier,
        "own": source.owner == essay.owner,
        "share": min(1.0, sum(end - start for (start, end), _ in passages) / len(essay.text)),
        "passages": [
            {"text": in_context(essay.text, here), "source": in_context(source.text, there)}
            for here, there in sorted(longest)
        ],
    }
