import json

import numpy as np
import pytest

from tests.model_selection.voices import codes, labelled, voices
from whowrote._native.progress import no_progress
from whowrote.errors import ConflictError
from whowrote.model_selection import spaces
from whowrote.model_selection.evaluation import evaluate
from whowrote.model_selection.tuning import tune
from whowrote.settings import Settings, TokenSpec


def test_the_reported_figures_are_those_of_an_evaluation():
    known = labelled(voices([8, 8, 8, 1]))
    result = tune(known.dataset, "paper", no_progress).to_json(apply=False)
    json.dumps(result, allow_nan=False)
    assert result == tune(known.dataset, "paper", no_progress).to_json(apply=False)
    assert (result["texts"], result["sampled"], result["warnings"]) == (24, False, [])
    assert "optimistic" in result["accuracy_note"]
    assert result["baseline_accuracy"] == evaluate(known, Settings())["accuracy"]
    (chosen,) = [trial for trial in result["trials"] if trial["chosen"]]
    assert (chosen["settings"], chosen["accuracy"]) == (result["settings"], result["accuracy"])
    assert result["accuracy"] >= result["baseline_accuracy"]
    accuracies = [trial["accuracy"] for trial in result["trials"]]
    assert accuracies == sorted(accuracies, reverse=True)
    for trial in result["trials"]:
        settings = Settings.from_json(trial["settings"])
        assert trial["accuracy"] == evaluate(known, settings)["accuracy"]


def test_tuning_finds_tokens_that_see_what_the_default_cannot():
    random = np.random.default_rng(0)
    # Words of one and two letters hold no 5-gram.
    lexicons = {"A": ["a", "bo", "c", "di"], "B": ["a", "bo", "e", "fu"]}
    rows = [(name, " ".join(random.choice(lexicons[name], 30))) for name in "AB" * 5]
    result = tune(labelled(rows).dataset, "paper", no_progress).to_json(apply=False)
    assert (result["baseline_accuracy"], result["accuracy"]) == (0, 1)


def test_the_space_all_tries_a_few_tokens_for_any_script():
    dataset = labelled(voices([2, 2])).dataset
    paper, everything = (set(spaces.plan_for(dataset, space).kinds) for space in ("paper", "all"))
    assert {TokenSpec("osf", 3), TokenSpec("osf", 10), TokenSpec("lz77", window=100_000)} <= paper
    assert {Settings().tokens, TokenSpec("char", 4), TokenSpec("char", 2)} <= everything


def test_samples_are_owned_up_to(monkeypatch):
    first = spaces._FIRST._replace(most_texts=6, sizes=(20, 5), most_characters=100)
    monkeypatch.setattr(spaces, "_FIRST", first)
    monkeypatch.setattr(spaces, "_SECOND", spaces._SECOND._replace(most_texts=10))
    result = tune(labelled(voices([8, 8])).dataset, "paper", no_progress).to_json(apply=False)
    assert (result["sampled"], result["texts"]) == (True, 10)
    assert codes(result) == ["sampled_texts", "sampled_stretches"]
    assert "6 of the 16" in result["warnings"][0]["detail"]


@pytest.mark.parametrize("space", ["paper", "all"])
def test_empty_texts_are_tuned_to_no_accuracy(space):
    tuning = tune(labelled([(name, "") for name in "AABB"]).dataset, space, no_progress)
    assert (tuning.accuracy, tuning.right.any()) == (0, False)


@pytest.mark.parametrize("texts_each", [[], [1, 1, 1], [5]])
def test_a_corpus_with_nothing_to_learn_from_is_refused(texts_each):
    with pytest.raises(ConflictError, match="two authors"):
        tune(labelled(voices(texts_each)).dataset, "paper", no_progress)
