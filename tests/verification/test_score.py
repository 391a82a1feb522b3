"""The score against its formula, written out with plain vectors."""

import numpy as np
import pytest

from whowrote.comparison.ridge import penalty_for
from whowrote.comparison.whitening import Whitening


@pytest.mark.parametrize("without", [[], [2], [0, 4]])
def test_whitening_is_the_formula_on_the_authors_who_are_left(without):
    random = np.random.default_rng(0)
    owners = np.repeat(np.arange(6), [3, 1, 4, 2, 5, 3])
    vectors, sides = random.random((len(owners), 40)), random.random((2, 40))
    whitening = Whitening(vectors @ vectors.T, owners)
    whitened = whitening.whiten(whitening.project(sides @ vectors.T), np.array(without, np.int64))

    groups = [vectors[owners == owner] for owner in range(6) if owner not in without]
    contrasts = np.vstack([group - group.mean(axis=0) for group in groups])
    ridge = penalty_for(len(owners), vectors.var(axis=0).sum())
    metric = np.linalg.inv(np.eye(40) + contrasts.T @ contrasts / ridge)
    means = np.array([group.mean(axis=0) for group in groups])
    across = (means @ metric @ means.T)[~np.eye(len(means), dtype=bool)].mean()
    known, questioned = sides @ metric @ means.mean(axis=0)
    score = sides[0] @ metric @ sides[1] - known * questioned / across

    assert sides[0] @ sides[1] - whitened.corrections[0, 1] == pytest.approx(score)
    assert (sides[0] - whitening.removed(whitened, 0) @ vectors) @ sides[1] == pytest.approx(score)
