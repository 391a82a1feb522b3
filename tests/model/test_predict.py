from dataclasses import replace

import numpy as np
import pytest

from tests.model.corpora import (
    BLENDED,
    GREEK,
    dataset_of,
    figures_of,
    predicted,
    texts_of,
    truths_of,
    written_by,
)
from whowrote.attribution.model import NOBODY
from whowrote.model_selection.trainer import fit
from whowrote.settings import Settings, TokenSpec


def test_probabilities_sum_to_one_and_are_as_often_right_as_they_say(settings, fits, known, fresh):
    chances = predicted(settings, fits[settings], known, texts_of(fresh)).probability
    right, sure = chances.argmax(axis=1) == truths_of(fresh), chances.max(axis=1)
    assert chances.sum(axis=1) == pytest.approx(1)
    assert 0.3 < right.mean() < 0.98
    for half in (sure < np.median(sure), sure >= np.median(sure)):
        assert sure[half].mean() == pytest.approx(right[half].mean(), abs=0.1)


def test_a_passage_of_a_long_text_gets_the_doubt_that_it_deserves(settings):
    books = dataset_of(written_by(range(8), 4, words=2500, difference=0.25))
    fitted = fit(settings, books)
    for words, least, most in ((15, 0.1, 0.6), (2500, 0.9, 1)):
        rows = written_by(range(8), 5 if words > 100 else 60, seed=1, words=words, difference=0.25)
        chances = predicted(settings, fitted, books, texts_of(rows)).probability
        right = np.mean(chances.argmax(axis=1) == truths_of(rows))
        assert least < chances.max(axis=1).mean() < most
        assert chances.max(axis=1).mean() == pytest.approx(right, abs=0.12)


@pytest.mark.parametrize(
    "chosen",
    [
        Settings(p0="history"),
        Settings(fragment_size=20),
        Settings(fragment_size=5, rule="majority"),
        Settings(TokenSpec("lz77", window=100), "corpus", 0.3, rule="majority"),
    ],
)
@pytest.mark.parametrize("candidates", [range(12), [1, 4, 7]])
def test_probabilities_follow_the_ranking(chosen, candidates, known, fresh):
    texts, columns = texts_of(fresh[::20]), np.array(candidates)
    found = predicted(chosen, fit(chosen, known), known, texts, columns, top=len(columns))
    chances, order = found.probability, found.ranking
    assert (np.diff(np.take_along_axis(chances, order, axis=1)) <= 0).all()
    assert chances.sum(axis=1) == pytest.approx(1)


def test_a_batch_changes_no_bit(settings, fits, known, fresh):
    texts = [*texts_of(fresh[::100]), "", "?"]
    together = predicted(settings, fits[settings], known, texts)
    for place, text in enumerate(texts):
        alone = predicted(settings, fits[settings], known, [text])
        for mine, theirs in zip(figures_of(alone), figures_of(together), strict=True):
            assert (mine[0] == theirs[place]).all()
            assert np.isfinite(mine).all()


def test_candidates_change_no_score_and_share_the_probability_out(fits, known, fresh):
    texts, chosen = [text[:60] for text in texts_of(fresh)], [2, 3, 9]
    wide, narrow = (predicted(BLENDED, fits[BLENDED], known, texts, c) for c in (None, chosen))
    assert (narrow.score == wide.score).all()
    assert narrow.probability.sum(axis=1) == pytest.approx(1)
    # Where two candidates both have a real chance, the odds between them stay.
    real = (wide.probability[:, chosen[:2]] > 0.02).all(axis=1)
    odds = [
        table[real, 0] / table[real, 1]
        for table in (narrow.probability, wide.probability[:, chosen])
    ]
    assert real.sum() > 5
    assert odds[0] == pytest.approx(odds[1], rel=0.05)


def test_another_script_is_unlike_the_corpus_even_before_learning(settings, fits, known, fresh):
    foreign = texts_of(written_by(range(5), 1, letters=GREEK))
    for fitted in (None, fits[settings]):
        assert predicted(settings, fitted, known, foreign).strangeness.unlike.all()
        assert not predicted(settings, fitted, known, texts_of(fresh)).strangeness.unlike.any()


def test_once_one_author_is_left_there_are_no_probabilities(settings, fits):
    alone = dataset_of(written_by([0], 3))
    assert predicted(settings, fits[settings], alone, ["some text to ask"]).probability is None


def test_a_blend_needs_no_token_under_the_settings_own_tokens(known):
    settings, text = replace(BLENDED, tokens=TokenSpec("osf", 20)), written_by([3], 1, seed=5)[0][1]
    dataset = dataset_of(
        [(author, f"{text} {'x' * 30}") for author, text in written_by(range(4), 6)]
    )
    found = predicted(settings, fit(settings, dataset), dataset, [text, " "])
    assert found.cp2d.query.tokens.tolist() == [0, 0]
    assert found.best.tolist() == [3, NOBODY]
    assert np.isfinite(found.probability).all()


@pytest.mark.parametrize("delta", [1e308, 5e-324])
@pytest.mark.parametrize(
    "chosen", [{}, {"fragment_size": 5, "rule": "majority"}, {"p0": "history"}]
)
def test_an_extreme_delta_gives_finite_answers(delta, chosen):
    settings, rows = Settings(delta=delta, **chosen), written_by(range(3), 5)
    dataset, text = dataset_of(rows), written_by([0], 1, seed=1)[0][1]
    model = dataset.model(settings, fit(settings, dataset))
    found, ((_, _, weights, _),) = model.predict([text]), model.token_weights(text, 0, 1)
    assert all(np.isfinite(table).all() for table in figures_of(found))
    assert weights.sum() == pytest.approx(np.subtract(*found.cp2d.log_probability[0, :2]))
