"""Leave-one-out under many settings at once: one pass serves every δ, both P0 and both rules.

`Model.predict` scores one setting at a time, and would take hundreds of passes for a grid. The
tests hold every trial here to what it predicts.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles, bounds_of
from whowrote._native.kernel import lean_kernel
from whowrote._native.progress import Progress
from whowrote._native.threads import in_parallel
from whowrote.cp2d.fragments import sweep
from whowrote.cp2d.scores import log_probabilities
from whowrote.cp2d.tables import fragments_in
from whowrote.cp2d.whole import whole_text_terms
from whowrote.index.index import Index
from whowrote.index.query import Bags, Owners, Query
from whowrote.model_selection.held_out import runs_of
from whowrote.model_selection.text_counts import Passage, TextCounts
from whowrote.settings import Base, Rule, Settings

_DELTAS = (1.0, 0.7, 1.4, 0.5, 2.0, 0.3, 3.0, 0.2, 5.0, 0.15, 7.0, 0.1, 10.0, 0.05, 0.02, 0.01)
_BASES: tuple[Base, ...] = ("author", "corpus")
_RULES: tuple[Rule, ...] = ("likelihood", "majority")
# The plainest first, here and in what `try_grid` returns: a full tie goes to the earlier.
_PAIRS = [(base, delta) for delta in _DELTAS for base in _BASES]
_MANY_VOTES = 10
_NO_VOTES = np.zeros((0, 0), np.int64)

_Way = tuple[int | None, Rule]  # a fragment size, and how the fragments decide


class Trial(NamedTuple):
    """How one setting fared on each of some held-out texts."""

    settings: Settings
    correct: Flags
    credit: Singles  # like `correct`, but a near miss and a narrow win both count for part
    on_passages: bool  # some texts were judged by passages of them

    @property
    def accuracy(self) -> float:
        return float(self.correct.mean())

    def on(self, texts: Flags) -> Trial:
        """Return the trial as it would have been on some of its texts."""
        return Trial(self.settings, self.correct[texts], self.credit[texts], self.on_passages)


class _Outcomes(NamedTuple):
    """[text, way, pair]. The first way is the whole text."""

    correct: Flags
    margins: Floats  # the true author's lead over the best other, over √length


def try_grid(
    counts: TextCounts, index: Index, positions: Ints, sizes: Sequence[int], progress: Progress
) -> list[Trial]:
    """Hold out each of these texts of the index, whole and in fragments of each size."""
    # A size that cuts no text in two would only repeat the whole text's trials.
    sizes = [size for size in sizes if 3 * size <= 2 * counts.lengths[positions].max()]
    ways = [(None, _RULES[0]), *((size, rule) for size in sizes for rule in _RULES)]
    _ = index.histograms  # worked out here once, not by each thread

    def outcomes_of(run: Ints) -> _Outcomes:
        shape, columns = (len(run), len(ways), len(_PAIRS)), counts.dataset.columns[run]
        out = _Outcomes(np.zeros(shape, np.bool_), np.full(shape, -np.inf))
        query = counts.held_out_query(index, run)
        _try_whole(index, query, columns, out)
        for text in np.flatnonzero(query.tokens).tolist() if sizes else ():
            part = _query_of_passage(query, text, counts.passages[run[text]])
            _try_fragments(index, part, sizes, out.correct[text], out.margins[text])
        return out

    shape, done = (len(ways), len(_PAIRS), len(positions)), 0
    correct, margins = np.empty(shape, np.bool_), np.empty(shape)
    for out in in_parallel(outcomes_of, runs_of(counts.dataset, positions, index.width)):
        texts = slice(done, done := done + len(out.correct))
        correct[..., texts], margins[..., texts] = (np.moveaxis(table, 0, -1) for table in out)
        progress(done / len(positions))
    return _trials_of(counts, positions, ways, correct, margins)


def _trials_of(
    counts: TextCounts, positions: Ints, ways: Sequence[_Way], correct: Flags, margins: Floats
) -> list[Trial]:
    """The tables are [way, pair, text]."""
    lengths = whole = counts.lengths[positions]
    if len(ways) > 1:
        lengths = np.array([len(counts.passages[position].sequence) for position in positions])
    trials, on_passages = [], bool((lengths < whole).any())
    for pair, (base, delta) in enumerate(_PAIRS):
        for way, (size, rule) in enumerate(ways):
            if rule == "likelihood":
                soft = by_likelihood = _softened(margins[way, pair], len(positions))
            else:
                # A few votes can't tell a narrow win from a wide one, and would flatter the rule.
                soft, many = by_likelihood.copy(), fragments_in(lengths, size) >= _MANY_VOTES
                soft[many] = _softened(margins[way, pair, many], len(positions))
            right = correct[way, pair].copy()
            settings = Settings(counts.tokens, base, delta, size, rule)
            trials.append(
                Trial(
                    settings,
                    right,
                    ((right + soft) / 2).astype(np.float32),
                    on_passages and size is not None,
                )
            )
    return trials


def _softened(margins: Floats, texts: int) -> Floats:
    """A soft step from 0 to 1 in the margin, which sharpens as the texts grow many.

    Its width follows the typical margin, so that votes compare with likelihoods.
    """
    decided = np.abs(margins[np.isfinite(margins) & (margins != 0)])
    typical = float(np.median(decided)) if len(decided) else 1.0
    soft: Floats = (1 + np.tanh(margins / (2 * typical * texts ** (-1 / 3)))) / 2
    return soft


def _try_whole(index: Index, query: Query, columns: Ints, out: _Outcomes) -> None:
    terms, lengths = whole_text_terms(index, query), query.tokens
    for pair, (base, delta) in enumerate(_PAIRS):
        values = log_probabilities(terms, query, base, delta)
        _compare(
            values, _NO_VOTES, columns, lengths, out.correct[:, 0, pair], out.margins[:, 0, pair]
        )


def _try_fragments(
    index: Index, query: Query, sizes: Sequence[int], correct: Flags, margins: Floats
) -> None:
    assert query.owners is not None
    own = np.full(len(_PAIRS), np.searchsorted(index.ranked, query.owners.columns[0]))
    lengths, way = np.full(len(_PAIRS), query.tokens[0]), 1
    for swept in sweep(index, query, 0, sizes, _PAIRS, index.ranked):
        for votes in (_NO_VOTES, swept.votes):
            _compare(swept.log_probability, votes, own, lengths, correct[way], margins[way])
            way += 1


def _query_of_passage(query: Query, text: int, passage: Passage) -> Query:
    """Part of one held-out text. The whole of it stays out of its author."""
    assert query.owners is not None
    kept, one = query.bags.bounds[text] + passage.types, np.array([text])
    bags = Bags(
        bounds_of([len(kept)]),
        query.bags.hashes[kept],
        query.bags.counts[kept],
        bounds_of([len(passage.sequence)]),
        passage.sequence,
    )
    columns, counts, fits, mass = query.owners
    owners = Owners(columns[one], counts[kept], fits.take(one), mass[one])
    return Query(bags, query.ids[kept], query.frequencies[kept], query.totals[one], owners)


@lean_kernel
def _compare(
    values: Floats, votes: Ints, own: Ints, lengths: Ints, correct: Flags, margins: Floats
) -> None:
    """Each row's true author against the best other: by votes if any, then value, then place."""
    for row in range(len(values)):
        true = own[row]
        if not lengths[row] or values[row, true] == -np.inf:
            continue
        rival, most, best = values.shape[1], 0, -np.inf
        for author in range(values.shape[1]):
            won = votes[row, author] if len(votes) else 0
            if author != true and (won > most or (won == most and values[row, author] > best)):
                rival, most, best = author, won, values[row, author]
        lead = values[row, true] - best
        ahead = votes[row, true] - most if len(votes) else 0
        correct[row] = ahead > 0 or (ahead == 0 and (lead > 0 or (lead == 0 and true < rival)))
        margins[row] = (ahead if len(votes) else lead) / math.sqrt(lengths[row])
