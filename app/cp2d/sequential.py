"""Each token's own share of ln P, which is what evidence is made of.

After t tokens of D_t types, the author's and then the fragment's so far:

    a token seen n times:  (n − α) / (θ + t)
    a new token:           (θ + α·D_t) / (θ + t) · δ · P0(y)
"""

import math

import numpy as np

from app.cp2d.index import Index
from app.cp2d.kernel import Floats, kernel
from app.cp2d.query import Query
from app.cp2d.settings import Settings
from app.cp2d.tables import Table, fragments_in, table_of


def token_log_probabilities(
    index: Index, query: Query, text: int, column: int, settings: Settings
) -> Floats:
    """They sum to the author's `log_probability`."""
    table = table_of(index, query, text, np.array([column]))
    fragments = int(fragments_in(query.tokens, settings.fragment_size)[text])
    room = table.total if settings.p0 == "corpus" else int(table.room[0])
    return _follow(table, fragments, room, settings.p0 == "history", float(settings.delta))


@kernel
def _follow(table: Table, fragments: int, room: int, history: bool, delta: float) -> Floats:
    alpha, theta, tokens = table.fits.alpha[0], table.fits.theta[0], len(table.sequence)
    met, out = np.zeros(len(table.frequencies), np.int32), np.empty(tokens)
    for fragment in range(fragments):
        start, end = fragment * tokens // fragments, (fragment + 1) * tokens // fragments
        types, left = table.fits.types[0], room
        for token in range(start, end):
            kind = table.sequence[token]
            numerator = table.counts[kind, 0] + met[kind] - alpha
            if numerator < 0:
                numerator = (theta + alpha * types) * delta * table.frequencies[kind] / left
                types += 1
                left -= table.frequencies[kind] if history else 0
            out[token] = math.log(numerator / (theta + table.fits.tokens[0] + token - start))
            met[kind] += 1
        for token in range(start, end):
            met[table.sequence[token]] = 0
    return out
