"""The score against its formula, written out with plain sets and vectors."""

import numpy as np
import pytest

from tests.prose import passage
from whowrote.settings import TokenSpec
from whowrote.verification.similarity import PassageIndex
from whowrote.verification.views import bags_in
from whowrote.verification.whitening import Whitening


def test_cosines_are_those_of_sets_for_common_and_rare_types():
    held = [passage(author, 0, words=60) for author in range(30)]
    asked = [passage("new", 0) + " unseen", "", held[3]]
    spec = TokenSpec("symbol", 1)
    cosines = PassageIndex(bags_in(spec, held)).cosines(bags_in(spec, asked))
    expected = [
        [len(a & b) / max(1, len(a) * len(b)) ** 0.5 for b in (set(t.split()) for t in held)]
        for a in (set(text.split()) for text in asked)
    ]
    assert cosines == pytest.approx(np.array(expected))


@pytest.mark.parametrize("without", [[], [2], [0, 4]])
def test_whitening_is_the_formula_on_the_authors_who_are_left(without):
    random = np.random.default_rng(0)
    owners = np.repeat(np.arange(6), [3, 1, 4, 2, 5, 3])
    vectors, sides = random.random((len(owners), 40)), random.random((2, 40))
    whitening = Whitening(vectors @ vectors.T, owners)
    whitened = whitening.whiten(whitening.project(sides @ vectors.T), np.array(without, np.int64))

    groups = [vectors[owners == owner] for owner in range(6) if owner not in without]
    contrasts = np.vstack([group - group.mean(axis=0) for group in groups])
    ridge = 0.05 * vectors.var(axis=0).sum()
    metric = np.linalg.inv(np.eye(40) + contrasts.T @ contrasts / ridge)
    means = np.array([group.mean(axis=0) for group in groups])
    across = (means @ metric @ means.T)[~np.eye(len(means), dtype=bool)].mean()
    known, questioned = sides @ metric @ means.mean(axis=0)
    score = sides[0] @ metric @ sides[1] - known * questioned / across

    assert sides[0] @ sides[1] - whitened.corrections[0, 1] == pytest.approx(score)
    assert (sides[0] - whitening.removed(whitened, 0) @ vectors) @ sides[1] == pytest.approx(score)
