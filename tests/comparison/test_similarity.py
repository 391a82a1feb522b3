"""The vectors and their similarity, against their definitions."""

import numpy as np
import pytest

from tests.prose import passage
from whowrote.comparison.similarity import PassageIndex, Space
from whowrote.comparison.vectors import WINDOW, Reading
from whowrote.settings import TokenSpec
from whowrote.text.passages import covering_passages

WORDS, LETTERS = TokenSpec("symbol", 1), TokenSpec("char", 1)


def test_a_value_is_the_root_of_the_share_of_windows_that_hold_the_type():
    text = f"{passage('Ash', 0, 500)} Q {passage('Ash', 1, 500)} 7 {passage('Ash', 2, 100)} 7"
    ring = f" {text} "
    windows = [set((ring + ring)[start : start + WINDOW]) for start in range(len(ring))]
    shares = [np.mean([letter in held for held in windows]) for letter in dict.fromkeys(ring)]
    assert min(shares) < 0.5
    assert Reading([text]).vectors(LETTERS).values == pytest.approx(
        np.sqrt(shares / np.sum(shares))
    )


def test_short_texts_have_the_weighted_cosines_of_their_sets():
    held = [passage(author, 0, words=60) for author in range(30)]
    asked = [passage("new", 0) + " unseen", "", held[3]]
    space = Space.of([WORDS, TokenSpec("symbol", 2)], [Reading(held)])
    blocks = [space.rows(Reading(part)) for part in (held[:7], held[7:])]

    def cosine(one, other, n):
        a, b = ({*zip(*(t.split()[at:] for at in range(n)), strict=False)} for t in (one, other))
        return len(a & b) / max(1, len(a) * len(b)) ** 0.5

    expected = [[space.weights @ [cosine(a, b, 1), cosine(a, b, 2)] for b in held] for a in asked]
    found = PassageIndex(blocks, space.size).similarities(space.rows(Reading(asked)))
    assert found == pytest.approx(np.array(expected), abs=1e-5)


@pytest.mark.parametrize("length", [3, 100, 101, 199, 200, 350])
def test_covering_passages_share_a_text_out(length):
    spans = covering_passages("x" * length, 100)
    assert (spans[0][0], spans[-1][1]) == (0, length)
    assert sum((end - start) * share for start, end, share in spans) == pytest.approx(length)
