"""Noticing that a text is largely a copy of a known one.

The index already says how many of a text's types are new to each author, and a copy has far fewer
than α and θ predict. Only then are that author's texts read, and their fingerprints compared.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from whowrote.attribution.model import Model, Prediction
from whowrote.attribution.surprise import surprises
from whowrote.index.index import Index
from whowrote.index.query import bags_of
from whowrote.text.fingerprints import FEWEST, NEAR_COPY, Fingerprints, containment, fingerprints_of

# The most that a copy may have of the new types expected. Reading a large author's texts takes
# longer than an attribution, so there the sign must be clearer.
_SUSPECT, _SUSPECT_IF_LARGE, _LARGE_TOKENS = 0.6, 0.3, 50_000
# A near copy has half of its passages from one text, and so about half of its rare types or more.
_FEWEST_RARE, _MOST_RARE, _RARE_SHARE = 8, 48, 0.3
_MOST_BYTES = 32 << 20

# An author's column to their texts, each after the words by which a message names it.
Reader = Callable[[int], tuple[Sequence[str], Sequence[str]]]


def may_be_copies(index: Index, texts: Sequence[str]) -> list[int]:
    """Return the places of the texts whose rarest known types are largely one author's.

    Among many authors this is far quicker than an attribution, and spares most texts from one.
    """
    bags, places = bags_of(index, texts), []
    ids = index.vocabulary.ids_of(bags.hashes)
    frequencies = index.frequencies.of(ids)
    for at, (start, end) in enumerate(pairwise(bags.bounds.tolist())):
        known = start + np.flatnonzero(frequencies[start:end])
        count = min(max(_FEWEST_RARE, len(known) // 8), _MOST_RARE)
        rarest = ids[known[np.argsort(frequencies[known], kind="stable")[:count]]]
        if len(rarest) and index.holders(rarest).max() >= _RARE_SHARE * len(rarest):
            places.append(at)
    return places


class KnownTexts:
    """A corpus's texts by author, with the fingerprints of those that were read lately."""

    def __init__(self, read: Reader) -> None:
        self.read = read
        self._kept: dict[int, tuple[Sequence[str], Fingerprints]] = {}

    @property
    def nbytes(self) -> int:
        """The memory that the kept fingerprints take."""
        return sum(prints.hashes.nbytes for _, prints in list(self._kept.values()))

    def copied(self, model: Model, texts: Sequence[str], found: Prediction) -> dict[int, str]:
        """Return the places of the texts that copy one of their first author's, with its name."""
        columns = found.candidates[found.ranking[:, :1]]
        shares = np.exp(surprises(model.index, found.cp2d, columns)[:, 0])
        copies = {}
        for at in np.flatnonzero(shares < _SUSPECT).tolist():
            column = int(columns[at, 0])
            if shares[at] < _SUSPECT_IF_LARGE or model.index.fits.tokens[column] < _LARGE_TOKENS:
                own = fingerprints_of([texts[at]]).hashes
                if len(own) < FEWEST:
                    continue
                names, known = self._of_author(column)
                held = containment(own, known)
                if held.max(initial=0) >= NEAR_COPY:
                    copies[at] = names[int(held.argmax())]
        return copies

    def _of_author(self, column: int) -> tuple[Sequence[str], Fingerprints]:
        if (kept := self._kept.get(column)) is None:
            if self.nbytes > _MOST_BYTES:
                self._kept = {}
            names, texts = self.read(column)
            kept = self._kept[column] = names, fingerprints_of(texts)
        return kept
