"""The distances, against their definitions."""

import re
from collections import Counter

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform
from sklearn.decomposition import PCA

from tests.prose import library, passage
from whowrote import group_texts
from whowrote.comparison.views import Views
from whowrote.grouping.similarity import blend_of
from whowrote.text.passages import excerpt

TEXTS = [row["text"] for row in library(words=400)]


def z_scores(texts, words):
    counts = [Counter(re.findall(r"[^\W\d_]+", text.lower())) for text in texts]
    ranked = sum(counts, Counter()).most_common()
    assert ranked[words - 1][1] > ranked[words][1], "a tie would leave the list open"
    rates = np.array([[c[word] / c.total() for word, _ in ranked[:words]] for c in counts])
    return (rates - rates.mean(axis=0)) / rates.std(axis=0, ddof=1)


def test_delta_is_the_cosine_of_z_scores_joined_by_ward():
    scores = z_scores(TEXTS, 10)
    expected = pdist(scores, "cosine")
    found = group_texts(TEXTS, distance="delta", words=10, distances=True)
    assert np.array(found.distances) == pytest.approx(squareform(expected), abs=1e-12)
    assert np.array(found.tree.linkage) == pytest.approx(linkage(expected, "ward"))

    pca = PCA(2)
    places = pca.fit_transform(scores / np.linalg.norm(scores, axis=1, keepdims=True))
    assert np.abs([[item.x, item.y] for item in found.items]) == pytest.approx(np.abs(places))
    assert found.axes == pytest.approx(pca.explained_variance_ratio_)


def test_delta_reads_every_word_of_a_long_text():
    texts = [passage(author, 0, 60_000) for author in "ABC"]
    assert min(map(len, texts)) > 250_000
    found = group_texts(texts, distance="delta", words=20, distances=True)
    assert squareform(found.distances) == pytest.approx(pdist(z_scores(texts, 20), "cosine"))


def test_the_blocks_of_types_sum_to_the_whole():
    views = Views("all", frozenset())
    whole, parts = (blend_of(TEXTS, views, 100, blocks) for blocks in (1, 3))
    assert parts.sum(axis=0) == pytest.approx(whole[0], abs=1e-3)


@pytest.mark.parametrize("distance", ["blend", "delta"])
def test_the_order_of_the_texts_changes_no_distance(distance):
    forth, back = (
        np.array(group_texts(texts, distance=distance, words=150, distances=True).distances)
        for texts in (TEXTS, TEXTS[::-1])
    )
    assert forth == pytest.approx(back[::-1, ::-1], abs=1e-4)


@pytest.mark.parametrize("distance", ["blend", "delta"])
def test_style_is_blind_to_layout_and_salutations(distance):
    def table(texts, cues):
        return np.array(group_texts(texts, cues=cues, distance=distance, distances=True).distances)

    changed = [f"Hi Bob,\n\n{text.replace(' ', '  ')}\n\nBest,\nAl" for text in TEXTS[:5]]
    changed += TEXTS[5:]
    assert table(changed, "style") == pytest.approx(table(TEXTS, "style"), abs=1e-4)
    assert table(changed, "all") != pytest.approx(table(TEXTS, "all"), abs=1e-2)


def test_an_excerpt_comes_from_all_of_a_text():
    text = "".join(letter * 10_000 for letter in "abcd")
    assert excerpt(text, 8000).split() == [letter * 2000 for letter in "abcd"]
    assert excerpt(text, 40_000) == text
