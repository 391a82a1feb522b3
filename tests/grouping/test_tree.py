"""Cuts, support, Newick, and the measures that choose a cut."""

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster
from scipy.spatial.distance import pdist, squareform
from sklearn.metrics import adjusted_rand_score, silhouette_score

from whowrote.grouping.structure import silhouette
from whowrote.grouping.tree import cut, linkage_of, newick_of, support_of

PAIRS = np.array([[0, 1, 1, 2], [2, 3, 2, 2], [4, 5, 5, 4]], float)
CHAIN = np.array([[0, 1, 1, 2], [4, 2, 2, 3], [5, 3, 5, 4]], float)


@pytest.mark.parametrize("groups", [2, 7, 29])
def test_cuts_and_silhouettes_agree_with_scipy_and_scikit_learn(groups):
    distances = squareform(pdist(np.random.default_rng(0).random((30, 3))))
    linkage = linkage_of(distances, "average")
    found = cut(linkage, groups)
    assert adjusted_rand_score(found, fcluster(linkage, groups, "maxclust")) == 1
    expected = silhouette_score(distances, found, metric="precomputed")
    assert silhouette(distances, found) == pytest.approx(expected)


def test_a_cut_through_ties_has_as_many_groups_as_asked():
    assert cut(linkage_of(1 - np.eye(6), "average"), 4).max() == 3


def test_support_is_the_share_of_trees_with_the_branch():
    assert support_of(PAIRS, [PAIRS, CHAIN, CHAIN, CHAIN]).tolist() == [1, 0.25, 1]


def test_any_name_stays_a_name_in_newick():
    names = ["O'Brien", "a,b:(c);", "two\nlines", "[x]_y"]
    assert newick_of(PAIRS, names, np.array([0.9, 0.25, 1])) == (
        "(('O''Brien':1.000000,'a,b:(c);':1.000000)0.90:4.000000,"
        "('two lines':2.000000,'[x]_y':2.000000)0.25:3.000000);"
    )
