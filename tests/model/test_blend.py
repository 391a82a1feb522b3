import numpy as np
import pytest

from tests.model.corpora import (
    BLENDED,
    PLAIN,
    dataset_of,
    predicted,
    texts_of,
    truths_of,
    with_ids,
    written_by,
)
from whowrote.attribution import overlap
from whowrote.comparison.delta import Delta
from whowrote.comparison.vectors import Reading
from whowrote.index.query import bags_of
from whowrote.settings import TokenSpec


def accuracy(table, rows):
    return np.mean(table.argmax(axis=1) == truths_of(rows))


def test_a_blend_beats_plain_cp2d(fits, known, fresh):
    blended = predicted(BLENDED, fits[BLENDED], known, texts_of(fresh)).score
    plain = predicted(PLAIN, fits[PLAIN], known, texts_of(fresh)).probability
    assert accuracy(blended, fresh) > accuracy(plain, fresh) + 0.1


def test_a_blend_ranks_before_anything_is_learnt(known, fresh):
    found = predicted(BLENDED, None, known, texts_of(fresh))
    assert accuracy(found.score, fresh) > 0.5
    assert found.probability is None


def test_a_new_author_is_found_before_anything_is_learnt_of_them(fits, fresh):
    grown, theirs = dataset_of(written_by(range(13), 25)), written_by([12], 50, seed=1)
    assert accuracy(predicted(BLENDED, fits[BLENDED], grown, texts_of(theirs)).score, theirs) > 0.6


def test_a_new_author_changes_little_among_the_others(fits, known, fresh):
    grown = dataset_of(written_by(range(13), 25))
    before, after = (
        predicted(BLENDED, fits[BLENDED], d, texts_of(fresh)).score for d in (known, grown)
    )
    assert np.mean(before.argmax(axis=1) == after[:, :12].argmax(axis=1)) > 0.97


def test_weights_follow_authors_whose_names_change_their_order(fits, known, fresh):
    rows = written_by(range(12), 25)
    renamed = dataset_of([(f"{99 - int(author)}", text) for author, text in rows])
    with_ids(renamed, known.authors.ids[::-1])
    texts = texts_of(fresh[::40])
    before, after = (predicted(BLENDED, fits[BLENDED], d, texts).score for d in (known, renamed))
    assert after[:, ::-1] == pytest.approx(before, abs=1e-9)


@pytest.mark.parametrize("case", ["fitted", "unlearnt", "one more author", "one fewer"])
@pytest.mark.parametrize("words", [2, 50, 3000])
def test_evidence_adds_up_to_the_difference_in_score(case, words, fits):
    authors = {"one more author": range(13), "one fewer": range(1, 12)}.get(case, range(12))
    dataset = dataset_of(written_by(authors, 25))
    with_ids(dataset, authors)
    fitted = None if case == "unlearnt" else fits[BLENDED]
    text = "\ufeff Ne\u0301w 李白\r\n" + written_by([4], 1, seed=3, words=words)[0][1]
    (score,) = predicted(BLENDED, fitted, dataset, [text]).score
    found = list(dataset.model(BLENDED, fitted).token_weights(text, 4, -1 % dataset.width))
    total = sum(view.baseline + view.weights.sum() for view in found)
    assert total == pytest.approx(score[4] - score[-1], abs=1e-9)
    for _, tokens, weights, _ in found:
        assert len(weights) == len(tokens.places())
        assert tokens.places().max() < len(text)


@pytest.mark.parametrize("authors", [3, 60])
def test_the_walk_of_the_index_gives_the_terms_that_were_learnt_from(authors):
    index = dataset_of(written_by(range(authors), 2)).index(BLENDED.blend.views[1])
    vectors = Reading(texts_of(written_by([0], 2, seed=1))).vectors(index.tokens)
    scores = np.zeros((2, authors))
    weights = np.random.default_rng(0).normal(size=(2, overlap.TERMS))
    overlap.Overlap(index).add(vectors, weights, scores)
    for text, terms in enumerate(
        overlap.Overlap(index).terms(vectors, np.tile(index.ranked, (2, 1)))
    ):
        assert scores[text] == pytest.approx(terms @ weights[text], abs=1e-5)


@pytest.mark.parametrize("count", [1, 2, 255, 256, 70_000])
def test_a_rare_type_is_worth_the_same_in_the_walk_as_in_the_evidence(count):
    index = dataset_of([("0", "a " * count), ("1", "b")]).index(TokenSpec("symbol", 1))
    vectors, scores = Reading(["a"]).vectors(index.tokens), np.zeros((1, 2))
    weights = np.random.default_rng(0).normal(size=(1, overlap.TERMS))
    weights[:, overlap.TYPE_TERMS :] = 0
    overlap.Overlap(index).add(vectors, weights, scores)
    assert scores[0, 0] != 0
    assert (
        scores.tolist()
        == overlap.Overlap(index).by_type(vectors, weights, index.ranked)[0].tolist()
    )


def test_delta_is_the_cosine_of_z_scores():
    known, asked = ["a a a b c", "a b b c c d", "a b c c c d d"], "a a d x"
    index = dataset_of(list(zip("012", known, strict=True))).index(TokenSpec("word", 1))
    rates = [
        [text.split().count(word) / len(text.split()) for word in "abcd"]
        for text in (*known, asked)
    ]
    roots = np.sqrt(rates)
    variances = roots[:3].var(axis=0)
    z = (roots - roots[:3].mean(axis=0)) / np.sqrt(variances + 0.3 * variances.mean())
    z /= np.linalg.norm(z, axis=1, keepdims=True)
    assert Delta(index).scores(bags_of(index, [asked]))[0] == pytest.approx(z[:3] @ z[3])
