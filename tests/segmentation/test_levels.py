"""A second hand under a shift of the whole text."""

import numpy as np

from whowrote.attribution.segmentation.decoding import decode
from whowrote.attribution.segmentation.hands import USUAL_COSTS
from whowrote.attribution.segmentation.levels import shifted

CANDIDATES = np.arange(2)


def evidence_with(leads):
    noisy = leads + np.random.default_rng(0).normal(size=len(leads))
    return np.column_stack([noisy, -noisy]) / 2


def test_two_levels_are_two_hands_though_one_author_always_leads():
    truth = np.repeat([0, 1, 0, 1], 60)
    evidence = evidence_with(np.where(truth, 2.0, 3.4))
    assert not decode(evidence, USUAL_COSTS, np.zeros(2)).any()
    even, path = shifted(evidence, 0, CANDIDATES, USUAL_COSTS)
    assert np.mean(path == truth) > 0.95
    assert (even[truth == 1, 1] - even[truth == 1, 0]).mean() > 0


def test_one_level_is_one_hand_and_a_short_text_shows_no_large_shift():
    assert shifted(evidence_with(np.full(240, 0.5)), 0, CANDIDATES, USUAL_COSTS) is None
    assert shifted(evidence_with(np.repeat([4.0, 7.0], 12)), 0, CANDIDATES, USUAL_COSTS) is None
