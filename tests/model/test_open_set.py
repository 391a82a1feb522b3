from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from tests.model.corpora import BLENDED, GREEK, PLAIN, dataset_of, predicted, texts_of, written_by
from whowrote.model_selection.spaces import blended
from whowrote.model_selection.trainer import fit


def test_outsiders_are_told_from_known_authors_at_honest_odds(fits, known, fresh):
    texts = texts_of(fresh + written_by(range(100, 160), 10))
    outside = np.arange(len(texts)) >= len(fresh)
    unknown = predicted(BLENDED, fits[BLENDED], known, texts, prior=0.5).unknown_probability
    assert roc_auc_score(outside, unknown) > 0.7
    assert unknown.mean() == pytest.approx(0.5, abs=0.1)


def test_the_prior_works_by_bayes_rule(settings, fits, known, fresh):
    def unknown(prior):
        texts = texts_of(fresh[::50])
        return predicted(settings, fits[settings], known, texts, prior=prior).unknown_probability

    even, low = unknown(0.5), unknown(0.1)
    assert low / (1 - low) == pytest.approx(even / (1 - even) / 9)
    assert (unknown(0) == 0).all()
    assert (unknown(1) == 1).all()


def test_a_single_candidate_is_doubted_unless_they_wrote_it(fits, known):
    texts = texts_of(written_by([3], 30, seed=2, words=150))

    def unknown(candidates):
        found = predicted(BLENDED, fits[BLENDED], known, texts, candidates)
        return np.median(found.unknown_probability)

    assert unknown([3]) < unknown(range(12)) < 0.25
    assert unknown([5]) > 0.9
    assert unknown([column for column in range(12) if column != 3]) > 0.9


@pytest.mark.parametrize("authors", [2, 3, 12])
def test_a_text_of_another_kind_is_nobodys(settings, authors):
    dataset = dataset_of(written_by(range(authors), 15))
    texts = [written_by([0], 1, letters=GREEK, words=words)[0][1] for words in (50, 5000)]
    found = predicted(settings, fit(settings, dataset), dataset, texts)
    assert (found.unknown_probability > 0.8).all()


def test_a_few_authors_cannot_vouch_against_all_the_world():
    dataset, texts = (
        dataset_of(written_by(range(3), 15, difference=2)),
        written_by([0], 9, seed=1, difference=2),
    )
    found = predicted(BLENDED, fit(BLENDED, dataset), dataset, texts_of(texts), prior=0.5)
    assert found.probability[:, 0].min() > 0.9
    assert found.unknown_probability.min() > 1 / 5


def test_an_objection_on_style_lowers_the_claim(known, fresh):
    settings = blended(PLAIN, known)
    fitted, texts = fit(settings, known), texts_of(fresh)
    both = predicted(settings, fitted, known, texts, doubting=False)
    alone = predicted(replace(settings, style=None), fitted, known, texts, doubting=False)
    objects = both.style.columns != both.best
    assert objects.any()
    assert (both.probability == alone.probability).all()
    assert (both.unknown_probability > alone.unknown_probability)[objects].all()
    assert (both.unknown_probability == alone.unknown_probability)[~objects].all()
