"""Noticing a case that is unlike the reference in language or kind.

Two such texts share all that sets them apart from the reference, and so score high whoever wrote
them. The sign of it is that they are less like the population than the reference's own texts are.
"""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.verification.pairs import Pieces

# The spread, as a share of the median, is trusted only within these limits. Another language has
# about 0.3 of the median on the development sets, and another kind of text 0.7 to 0.9.
_LEAST_SPREAD, _MOST_SPREAD = 0.04, 0.1


class Familiarity(NamedTuple):
    """How like the other authors a piece of the reference usually is, by its length."""

    log_lengths: Floats
    medians: Floats
    spreads: Floats

    @classmethod
    def of(cls, pieces: Pieces, owners: Ints, to_authors: Floats) -> "Familiarity":
        """Return the usual similarity, given each piece's similarity to each author."""
        rows = np.unique(pieces.ladder)
        own = pieces.owned_by(owners)[rows]
        to_others = (to_authors[rows].sum(axis=1) - to_authors[rows, own]) / owners.max()
        logs = np.log2(pieces.lengths[rows])
        octaves, table = logs.round(), []
        for octave in np.unique(octaves):
            near = octaves == octave
            low, median, high = np.quantile(to_others[near], (0.16, 0.5, 0.84)) + 1e-9
            spread = np.clip((high - low) / (2 * median), _LEAST_SPREAD, _MOST_SPREAD)
            table.append((np.median(logs[near]), median, spread))
        return cls(*np.array(table).T)

    def strangeness(self, to_population: Floats, weights: Floats, lengths: Ints) -> float:
        """Return by how many spreads both sides fall short of the usual, or half of one side's.

        `weights` is [side, passage], and `lengths` those of the passages.
        """
        medians, spreads = (
            weights @ np.interp(np.log2(lengths), self.log_lengths, values)
            for values in (self.medians, self.spreads)
        )
        # About half of the variance is the author's, and the rest averages out over passages.
        spreads *= np.sqrt((1 + (weights**2).sum(axis=1)) / 2)
        shortfalls = (1 - to_population / medians) / spreads
        return float(max(shortfalls.min(), shortfalls.max() / 2))
