"""A text as a vector: which types its windows hold.

Slide a window of WINDOW characters round the text, joined end to start. A type's value is the root
of the share of the windows that hold it, and the vector has length 1. In a text of one window or
less this is the set of its types, so a repeated subject word gains nothing. In a book it follows
the rates of the rarer types. It changes smoothly as a text grows.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ids, Ints
from whowrote._native.kernel import kernel
from whowrote._native.supervision import supervisor
from whowrote._native.threads import batches
from whowrote.index.query import BYTES_PER_CHARACTER, Bags, bag
from whowrote.settings import TokenSpec
from whowrote.text.tokenisers import Streams, Tokenised, tokenise

# From 1,000 to 5,000 makes little difference on the development sets.
WINDOW = 2000
# Many texts are read in blocks of so many characters. Vectors of twice as many are not kept.
BLOCK = 300_000


class Vectors(NamedTuple):
    """Some texts in one view: their types, and each type's value."""

    bags: Bags
    values: Floats

    @classmethod
    def of(cls, tokens: Tokenised) -> Vectors:
        """Return the vectors of some tokenised texts."""
        bags = bag(tokens.hashes, tokens.bounds)
        return cls(bags, _values(bags, tokens.starts, tokens.stream.bounds, WINDOW))

    @property
    def lengths(self) -> Ints:
        """Each text's number of tokens."""
        return self.bags.token_bounds[1:] - self.bags.token_bounds[:-1]


class Reading:
    """Some texts, tokenised in each view when it is first asked for."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts, self._characters = texts, sum(map(len, texts))
        self._streams, self._kept = Streams(), dict[TokenSpec, Vectors]()

    def bags(self, view: TokenSpec) -> Bags:
        """Return the texts' types as an index of this view counts them."""
        supervisor().need("text", BYTES_PER_CHARACTER * self._characters)
        tokens = tokenise(view, self.texts, made=self._streams)
        return bag(tokens.hashes, tokens.bounds)

    def vectors(self, view: TokenSpec) -> Vectors:
        """Return the texts' vectors in a view."""
        view = every_token(view)
        if view in self._kept:
            return self._kept[view]
        supervisor().need("text", BYTES_PER_CHARACTER * self._characters)
        vectors = Vectors.of(tokenise(view, self.texts, made=self._streams))
        if self._characters <= 2 * BLOCK:
            self._kept[view] = vectors
        return vectors


def readings_of(texts: Sequence[str]) -> list[Reading]:
    """Return many texts in blocks."""
    return [Reading(run) for run in batches(texts, len, BLOCK)]


@lru_cache
def every_token(view: TokenSpec) -> TokenSpec:
    """Return a view without `passage`, which only says how an index counts the known texts."""
    return replace(view, passage=None)


@kernel
def _values(bags: Bags, starts: Ids, edges: Ints, window: int) -> Floats:
    """A token is the first of its type in as many windows as it lies behind the one before."""
    values = np.zeros(len(bags.counts))
    firsts, lasts = np.empty(len(values), np.int32), np.empty(len(values), np.int32)
    for text in range(len(edges) - 1):
        first = unseen = bags.bounds[text]
        for token in range(bags.token_bounds[text], bags.token_bounds[text + 1]):
            at = first + bags.sequence[token]
            if at == unseen:
                firsts[at], unseen = starts[token], unseen + 1
            else:
                values[at] += min(starts[token] - lasts[at], window)
            lasts[at] = starts[token]
        total = 0.0
        for at in range(first, unseen):
            values[at] += min(edges[text + 1] - edges[text] - lasts[at] + firsts[at], window)
            total += values[at]
        for at in range(first, unseen):
            values[at] = np.sqrt(values[at] / total)
    return values
