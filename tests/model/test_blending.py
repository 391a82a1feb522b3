"""The choice of a blend, and the kinds of token that only blends use."""

import numpy as np
import pytest
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.pipeline import make_pipeline, make_union
from sklearn.svm import LinearSVC

from tests.model.corpora import BLENDED, HAN, dataset_of, predicted, texts_of, truths_of, written_by
from whowrote._native.progress import no_progress
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.trainer import fit
from whowrote.model_selection.tuning import train_blend, tune
from whowrote.settings import TokenSpec
from whowrote.text.tokenisers import tokenise


@pytest.mark.parametrize("script", [{}, {"letters": HAN, "gap": ""}], ids=["spaced", "unspaced"])
def test_five_short_texts_each_get_a_blend_that_matches_the_svm(script):
    rows, asked = (written_by(range(15), n, seed=n, difference=0.6, **script) for n in (5, 30))
    dataset = dataset_of(rows)
    trainer = train_blend(BLENDED, Splitter(dataset), no_progress)
    settings, held_out = trainer.settings, trainer.counted().right.mean()
    scores = predicted(settings, fit(settings, dataset), dataset, texts_of(asked)).score
    accuracy = np.mean(scores.argmax(axis=1) == truths_of(asked))

    characters = TfidfVectorizer(analyzer="char", ngram_range=(2, 4), sublinear_tf=True, min_df=2)
    words = TfidfVectorizer(ngram_range=(1, 2), sublinear_tf=True, min_df=2)
    peer = make_pipeline(make_union(characters, words), LinearSVC(random_state=0))
    peer.fit(texts_of(rows), truths_of(rows))
    assert accuracy >= peer.score(texts_of(asked), truths_of(asked))
    assert held_out == pytest.approx(accuracy, abs=0.2)


def test_the_estimate_on_random_labels_is_chance():
    corpora = (written_by(range(5), 8, seed=seed, difference=0) for seed in range(12))
    right = [tune(dataset_of(rows), "all").right.mean() for rows in corpora]
    assert np.mean(right) == pytest.approx(0.2, abs=0.05)


def test_no_blend_is_chosen_from_too_few_texts():
    dataset = dataset_of(written_by([0], 2) + written_by([1], 1))
    assert train_blend(BLENDED, Splitter(dataset), no_progress) is None


@pytest.mark.parametrize(
    ("text", "outline"),
    [
        (" Hi BOB,\r\nit's  42! ", "␂Aa A,\na'a  0!␃"),
        ("Žluťoučký «кот» ٣٤", "␂Aa «a» 0␃"),
        ("李白，你好。", "␂a，a。␃"),
        (" ", ""),
    ],
)
def test_shape_keeps_everything_but_the_words(text, outline):
    pieces = tokenise(TokenSpec("shape", 1), [text])
    assert "".join(map(pieces.spelling, range(len(pieces.hashes)))) == outline
