"""The likeliest sequence of hands, given each window's evidence and what a change costs."""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.kernel import kernel

# The costs are learnt for texts of about so many windows, and segments of about so many.
USUAL_WINDOWS, USUAL_SEGMENT = 24, 8
_RUNNERS_UP = 3


class Costs(NamedTuple):
    """The evidence, in nats, that it takes to change hands, and to bring in a further hand."""

    change: float
    hand: float

    def for_windows(self, windows: int) -> Costs:
        """Return the costs in a text of so many. A longer one gives chance more places to try."""
        excess = float(np.log(windows / USUAL_WINDOWS))
        change = self.change * (1 + 2 * max(0.0, excess - np.log(2)))
        return Costs(change, self.hand * (1 + max(0.0, excess)))


def decode(evidence: Floats, costs: Costs, doubts: Floats) -> Ints:
    """Return each window's state. `doubts` is what each state costs more than a candidate.

    Viterbi's algorithm gives the best path for the cost of a change. A hand that does not earn its
    own cost is then dropped, the smallest first.
    """
    change, hand = costs.for_windows(len(evidence))
    return _pruned(evidence, change, doubts + hand)


def posteriors(evidence: Floats, change: float) -> Floats:
    """Return each state's chance in each window, given all the windows (forward-backward)."""
    likelihoods = np.exp(evidence - evidence.max(axis=1, keepdims=True))
    return _posteriors(np.ascontiguousarray(likelihoods), float(np.exp(-change)))


def warm_up() -> None:
    """Load the kernels."""
    posteriors(np.eye(2), 1.0)
    _viterbi(np.eye(2), np.arange(2), 1.0)


def _pruned(evidence: Floats, change: float, prices: Floats) -> Ints:
    def best(states: Ints) -> tuple[float, Ints]:
        total, path = _viterbi(evidence, states, float(change))
        return total - prices[np.unique(path)].sum(), path

    alone = evidence.sum(axis=0) - prices
    score, path = best(np.flatnonzero(np.isfinite(alone)))
    states = np.union1d(path, np.argsort(-alone)[:_RUNNERS_UP])
    dropped = True
    while dropped and path.min() < path.max():
        hands, sizes = np.unique(path, return_counts=True)
        dropped = False
        for hand in hands[np.argsort(sizes, kind="stable")]:
            rest = states[states != hand]
            if len(rest) and (without := best(rest))[0] > score:
                (score, path), states, dropped = without, rest, True
    return path if score > alone.max() else np.full(len(path), alone.argmax())


@kernel
def _viterbi(evidence: Floats, states: Ints, change: float) -> tuple[float, Ints]:
    windows, totals = len(evidence), np.zeros(len(states))
    changed, leaders = np.zeros((windows, len(states)), np.bool_), np.zeros(windows, np.int64)
    leader = 0
    for window in range(windows):
        leaders[window], fresh = leader, totals[leader] - change
        for place in range(len(states)):
            changed[window, place] = fresh > totals[place]
            totals[place] = max(totals[place], fresh) + evidence[window, states[place]]
        leader = int(totals.argmax())
    path, place = np.empty(windows, np.int64), leader
    for window in range(windows - 1, -1, -1):
        path[window] = states[place]
        place = leaders[window] if changed[window, place] else place
    return totals[leader], path


@kernel
def _posteriors(likelihoods: Floats, leak: float) -> Floats:
    windows, states = likelihoods.shape
    chances = np.ones((windows, states))
    for forwards in (True, False):
        belief = np.ones(states)
        for step in range(windows):
            window, total = step if forwards else windows - 1 - step, 0.0
            for state in range(states):
                chances[window, state] *= belief[state] * (
                    likelihoods[window, state] if forwards else 1
                )
                belief[state] *= likelihoods[window, state]
                total += belief[state]
            for state in range(states):
                belief[state] = (1 - leak) * belief[state] / total + leak
    for window in range(windows):
        total = chances[window].sum()
        for state in range(states):
            chances[window, state] /= total
    return chances
