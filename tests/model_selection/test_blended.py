import numpy as np
import pytest

from tests.model.corpora import dataset_of, predicted, texts_of, written_by
from tests.model_selection.voices import codes, labelled, voices
from tests.servers import Corpus
from whowrote.model_selection.evaluation import evaluate
from whowrote.model_selection.trainer import fit
from whowrote.settings import Blend, Settings, TokenSpec

BLENDED = Settings(blend=Blend((TokenSpec("char", 3), TokenSpec("word", 1))))


@pytest.mark.parametrize("scheme", ["leave-one-out", "k-fold"])
def test_a_blend_is_evaluated_on_texts_that_it_has_not_seen(scheme):
    distinct = evaluate(labelled(voices([10] * 3, difference=2)), BLENDED, scheme=scheme, folds=3)
    assert distinct["accuracy"] > 0.9
    assert codes(distinct) == ["blend_in_folds"] * (scheme == "leave-one-out")
    alike = evaluate(labelled(voices([10] * 3, difference=0)), BLENDED, scheme=scheme, folds=3)
    assert alike["accuracy"] < 0.6


def test_a_holdout_gives_the_services_own_verdicts(server, corpus):
    rows = [{"author": author, "text": text} for author, text in voices([16] * 4, difference=0.3)]
    known, test = rows[:40], Corpus(server.client)
    corpus.add(known)
    test.add(rows[40:])
    corpus.configure(blend=BLENDED.blend.to_json())
    result = corpus.run("/evaluations", scheme="holdout", test_corpus=test.name)
    texts = [test.get(f"/texts/{text['id']}")["text"] for text in result["texts"]]
    answers = corpus.attribute_all(texts)
    assert {answer["ranked_by"] for answer in answers} == {"score"}
    assert [text["predicted"] for text in result["texts"]] == [a["author"] for a in answers]


@pytest.mark.parametrize("chosen", [Settings(), BLENDED], ids=["plain", "blended"])
def test_outsiders_are_counted_as_the_service_would_accuse_them(chosen):
    rows = written_by(range(10), 8, difference=0.8)
    result = evaluate(labelled(rows), chosen)
    strangers = texts_of(written_by(range(100, 140), 4, difference=0.8))
    found = predicted(chosen, fit(chosen, dataset_of(rows)), dataset_of(rows), strangers)
    accused = np.mean(found.probability.max(axis=1) * (1 - found.unknown_probability) >= 0.9)
    assert result["outsiders"] == {"texts": 80, "accused": pytest.approx(accused, abs=0.05)}
    assert "few_outsiders" in [warning["code"] for warning in result["warnings"]]
