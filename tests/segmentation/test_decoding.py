"""Windows, the decoder against brute force, and the costs that are learnt."""

from itertools import pairwise, product

import numpy as np
import pytest

from tests.segmentation.splices import AUTHORS, prose
from whowrote import AuthorClassifier
from whowrote.attribution.segmentation.decoding import Costs, decode, posteriors
from whowrote.text.passages import sentence_ends, window_edges

PATHS = np.array(list(product(range(3), repeat=6)))
CHANGES = np.count_nonzero(np.diff(PATHS), axis=1)


@pytest.mark.parametrize("seed", range(5))
def test_the_best_path_and_the_posteriors_are_those_of_brute_force(seed):
    evidence = np.random.default_rng(seed).normal(0, 2, (6, 3))
    totals = evidence[np.arange(6), PATHS].sum(axis=1) - 1.5 * CHANGES
    assert decode(evidence, Costs(1.5, 0), np.zeros(3)).tolist() == PATHS[totals.argmax()].tolist()
    weights = np.exp(totals) / np.exp(totals).sum()
    assert posteriors(evidence, 1.5) == pytest.approx(np.tensordot(weights, np.eye(3)[PATHS], 1))


def test_a_further_hand_must_earn_its_cost():
    evidence = np.array([[3.0, 0]] * 5 + [[0, 3.0]] * 2)
    assert decode(evidence, Costs(2, 3.9), np.zeros(2)).tolist() == [0] * 5 + [1] * 2
    assert decode(evidence, Costs(2, 4.1), np.zeros(2)).tolist() == [0] * 7
    assert decode(evidence, Costs(2, 3.9), np.array([0, 0.2])).tolist() == [0] * 7


@pytest.mark.parametrize(
    "marked",
    [
        'Mr. Lee met Mrs. J. Day. |"Who?" she said. |"Me!" |It cost 3.50, e.g. in Rome.',
        "A Heading\r\n\r\n|then a paragraph.\n|Of two lines. |Yes",
        "„Geh!“ rief er. |Sie ging… |Это А. С. Пушкин. |Да",
        "吾輩は猫である。|「名前は？」|まだ無い。",
        "so tired. |went home. |lol",
    ],
)
def test_sentences_end_where_a_reader_would_say(marked):
    text = marked.replace("|", "")
    edges = [0, *sentence_ends(text), len(text)]
    assert [text[start:end] for start, end in pairwise(edges)] == marked.split("|")


@pytest.mark.parametrize("unit", ["a line of verse\n", "word ", "字"])
def test_a_text_without_sentences_is_still_cut(unit):
    edges = window_edges(unit * 3000, 400)
    assert 300 < np.median(np.diff(edges)) < 400
    assert not (edges % len(unit)).any()


@pytest.mark.parametrize("size", [0, 1, 2])
def test_the_smallest_windows_still_cover_a_text(size):
    edges = window_edges("One. Two words, and 字字字字字字字字字字", size)
    assert (edges[0], edges[-1], np.diff(edges).min()) == (0, 30, 1)


def test_a_corpus_whose_authors_drift_teaches_higher_costs():
    def costs(text_of):
        texts = [text_of(at, number) for at in range(4) for number in range(8)]
        model = AuthorClassifier(tune=None).fit(texts, np.repeat(AUTHORS, 8))
        return model.segment(prose("Ash", 9, 80) + prose("Birch", 9, 80)).costs

    def drifting(at, number):
        other = AUTHORS[(at + 1 + number % 3) % 4]
        return prose(AUTHORS[at], number, 70) + prose(other, f"as {at} {number}", 22)

    steady, unsteady = costs(lambda at, number: prose(AUTHORS[at], number, 90)), costs(drifting)
    assert unsteady.change + unsteady.hand > steady.change + steady.hand + 2
