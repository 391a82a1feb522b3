"""Texts to be scored, as types and counts in the terms of an index."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Counts, Hashes, Ids, Ints
from whowrote._native.kernel import kernel
from whowrote._native.supervision import supervisor
from whowrote.index.index import Index
from whowrote.index.profiles import Fits
from whowrote.text.hashing import SALT, first_slot, table_size
from whowrote.text.tokenisers import Streams, tokenise

# The most memory that tokenising and counting a text takes, for one view at a time.
BYTES_PER_CHARACTER = 50


class Bags(NamedTuple):
    """Each text's types, in the order they first occur. The same whatever the corpus."""

    bounds: Ints  # text i has the types from bounds[i] to bounds[i + 1]
    hashes: Hashes
    counts: Ids  # k: how often each type occurs in its text
    token_bounds: Ints
    sequence: Ids  # for each token, its type's number within its text


class Owners(NamedTuple):
    """For held-out texts: each one's author as they would be without it."""

    columns: Ints
    counts: Counts  # of each type of the bags
    fits: Fits
    mass: Ints  # Σ c(z) over the types they keep, the text's own tokens counted


class Query(NamedTuple):
    """Texts' types, with the ids and frequencies that they have in one index."""

    bags: Bags
    ids: Ids  # of each type; UNKNOWN if the corpus never had it
    frequencies: Ints  # c: each type's count in the corpus plus its own text
    totals: Ints  # N: for each text, the sum of all c
    owners: Owners | None = None

    @property
    def texts(self) -> int:
        """The number of texts."""
        return len(self.totals)

    @property
    def tokens(self) -> Ints:
        """Each text's number of tokens."""
        return self.bags.token_bounds[1:] - self.bags.token_bounds[:-1]

    @property
    def types(self) -> Ints:
        """Each text's number of types."""
        return self.bags.bounds[1:] - self.bags.bounds[:-1]

    def types_of(self, text: int) -> slice:
        """Return where one text's types lie in the arrays by type."""
        return slice(self.bags.bounds[text], self.bags.bounds[text + 1])

    def sequence_of(self, text: int) -> Ids:
        """Return one text's tokens in order, each as its type's number within the text."""
        return self.bags.sequence[self.bags.token_bounds[text] : self.bags.token_bounds[text + 1]]


def bag(hashes: Hashes, token_bounds: Ints) -> Bags:
    """Return the types and counts of some texts, given their tokens' hashes."""
    supervisor().need("text", BYTES_PER_CHARACTER * len(hashes))
    bounds, distinct = np.zeros(len(token_bounds), np.int64), np.empty(len(hashes), np.uint64)
    counts, sequence = np.empty(len(hashes), np.int32), np.empty(len(hashes), np.int32)
    _bag(hashes, SALT, Bags(bounds, distinct, counts, token_bounds, sequence))
    types = bounds[-1]
    return Bags(bounds, distinct[:types].copy(), counts[:types].copy(), token_bounds, sequence)


def bags_of(index: Index, texts: Sequence[str], streams: Streams | None = None) -> Bags:
    """Tokenise texts as an index does, and return their types and counts."""
    supervisor().need("text", BYTES_PER_CHARACTER * sum(map(len, texts)))
    pieces = tokenise(index.tokens, texts, made=streams)
    return bag(pieces.hashes, pieces.bounds)


def query_of(index: Index, bags: Bags) -> Query:
    """Return the query for texts that are not in the corpus. Each is counted on top of it alone."""
    ids = index.vocabulary.ids_of(bags.hashes)
    tokens = bags.token_bounds[1:] - bags.token_bounds[:-1]
    frequencies = index.frequencies.of(ids) + bags.counts
    return Query(bags, ids, frequencies, index.frequencies.total + tokens)


@kernel
def _bag(hashes: Hashes, salt: int, out: Bags) -> None:
    longest = 0
    for text in range(len(out.bounds) - 1):
        longest = max(longest, out.token_bounds[text + 1] - out.token_bounds[text])
    # Entries from before `first` belong to other texts, and count as empty.
    table, types = np.full(table_size(longest), -1, np.int32), 0
    for text in range(len(out.bounds) - 1):
        start, end, first = out.token_bounds[text], out.token_bounds[text + 1], types
        mask = table_size(end - start) - 1
        for token in range(start, end):
            slot = first_slot(hashes[token], salt, mask)
            while table[slot] >= first and out.hashes[table[slot]] != hashes[token]:
                slot = (slot + 1) & mask
            if table[slot] < first:
                table[slot], out.hashes[types], out.counts[types] = types, hashes[token], 0
                types += 1
            out.counts[table[slot]] += 1
            out.sequence[token] = table[slot] - first
        out.bounds[text + 1] = types
