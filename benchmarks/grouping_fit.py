"""Fit the models that choose the number of groups, and print their weights."""

import argparse
from typing import NamedTuple

import numpy as np
from sklearn.linear_model import LogisticRegression

from benchmarks.harness import Data
from benchmarks.piles import Pile, drawn_piles, given_piles
from whowrote.grouping.answer import evidence_of
from whowrote.grouping.choice import TELLS_ONE_AUTHOR, Evidence
from whowrote.grouping.distances import measure_of
from whowrote.grouping.pile import read_pile
from whowrote.grouping.similarity import masked_texts
from whowrote.grouping.structure import shared_neighbours
from whowrote.schemas.grouping import GroupingOptions

# The benchmark draws with another seed.
SEED = 1
# For the model of pairs. Most piles are PAN's, and one author's has no pair to tell apart.
_WEIGHTS = {"pan17": 0.4, "one author": 0.0, "all different": 0.3}


class Measured(NamedTuple):
    pile: Pile
    evidence: Evidence
    similarity: np.ndarray


def measured(pile: Pile) -> Measured:
    read = read_pile(pile.texts, np.array([len(text) for text in pile.texts]), every_word=False)
    masked, everyone = masked_texts(read.excerpts), np.arange(len(pile.texts))
    similarity = measure_of(read, masked, everyone, GroupingOptions()).similarity(everyone)
    lengths = np.array([len(text) for text in read.excerpts])
    return Measured(pile, evidence_of(similarity, masked, lengths), similarity)


def fit(piles: list[Measured]) -> dict[str, np.ndarray]:
    """Return each model's weights, as `whowrote.grouping.choice` holds them."""
    long = [each for each in piles if each.evidence.characters >= TELLS_ONE_AUTHOR]
    one = _logistic(
        [each.evidence.for_one_author for each in long],
        [each.pile.shape == "one author" for each in long],
    )
    different = _logistic(
        [each.evidence.for_all_different for each in piles],
        [each.pile.shape == "all different" for each in piles],
    )
    pairs = _logistic(*map(np.concatenate, zip(*map(_pairs, piles), strict=True)))
    return {
        "_ONE_AUTHOR": one,
        "_ALL_DIFFERENT": different,
        "_PAIR_SLOPE": pairs[:3],
        "_PAIR_OFFSET": pairs[3:],
    }


def _pairs(each: Measured) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A sample of a pile's pairs: their features, whether each has one author, and its weight."""
    authors, of_pile = np.array(each.pile.authors), each.evidence.for_pairs
    pairs = np.random.default_rng(0).permutation(np.transpose(np.triu_indices(len(authors), 1)))
    one, other = pairs[: max(600, 20 * len(authors))].T
    alike = shared_neighbours(each.similarity)[one, other]
    features = np.hstack([np.outer(alike, [*of_pile[:2], 1]), np.tile(of_pile, (len(alike), 1))])
    weight = _WEIGHTS.get(each.pile.source, 1) * _WEIGHTS.get(each.pile.shape, 1)
    weights = np.full(len(alike), weight * np.sqrt(len(authors)) / len(alike))
    return features, authors[one] == authors[other], weights


def _logistic(features, labels, weights=None) -> np.ndarray:
    model = LogisticRegression(C=30, solver="newton-cholesky").fit(features, labels, weights)
    return np.append(model.coef_, model.intercept_)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="the folder of corpora")
    data = Data(parser.parse_args(arguments).data)
    piles = [measured(pile) for pile in (*given_piles(data), *drawn_piles(data, SEED))]
    for name, weights in fit(piles).items():
        print(f"{name} = np.array({weights.round(2).tolist()})")


if __name__ == "__main__":
    main()
