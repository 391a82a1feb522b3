import pickle
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils import estimator_checks

from tests.prose import library, passage
from tests.servers import ROOT
from whowrote import AuthorClassifier, WhowroteError, estimator

ROWS = [
    {**row, "work": f"w{at % 3}"}
    for at, row in enumerate(library(["ash", "Birch", "Cedar"], 6, 40))
]
TEXTS, AUTHORS, WORKS = ([row[field] for row in ROWS] for field in ("text", "author", "work"))
ASKED = [passage(author, 99, 60) for author in ("Cedar", "ash")]
SAVED = Path(__file__).parent / "saved"


@pytest.fixture(scope="module")
def tuned():
    return AuthorClassifier().fit(TEXTS, AUTHORS, works=WORKS)


def test_it_gives_the_services_numbers(tuned, corpus):
    corpus.add(ROWS[::-1])
    result = corpus.run("/tunings")
    assert (result["settings"], result["estimate"]) == (tuned.settings_, tuned.tuning_["estimate"])
    for at, text in enumerate(ASKED):
        theirs, ours = corpus.attribute(text, explain=True), tuned.attribute(text, explain=True)
        by_class = sorted(theirs["ranking"], key=lambda entry: entry["author"])
        assert tuned.log_probability(ASKED)[at].tolist() == [e["log_probability"] for e in by_class]
        assert tuned.predict_proba(ASKED)[at] == pytest.approx(
            [e["probability"] for e in by_class], abs=1e-6
        )
        assert ours.unknown_probability == pytest.approx(theirs["unknown_probability"], abs=1e-6)
        assert ours.style.model_dump() == pytest.approx(theirs["style"], abs=1e-6)
        assert (ours.author, ours.evidence.against) == (
            theirs["author"],
            theirs["evidence"]["against"],
        )


@pytest.mark.parametrize(
    "kind", [list, np.array, pd.Series, lambda items: pd.Series(items, index=range(5, 23))]
)
@pytest.mark.parametrize(
    "labels", [{"ash": 10, "Birch": 2, "Cedar": 7}, {"ash": "a", "Birch": "A", "Cedar": "b"}]
)
def test_labels_and_columns_of_any_kind(kind, labels):
    model = AuthorClassifier(tune=None).fit(kind(TEXTS), kind([labels[name] for name in AUTHORS]))
    assert model.classes_.tolist() == sorted(labels.values())
    assert model.predict(pd.DataFrame({"text": ASKED})).tolist() == [labels["Cedar"], labels["ash"]]
    assert np.array_equal(
        model.classes_[model.predict_proba(ASKED).argmax(axis=1)], model.predict(ASKED)
    )
    assert model.attribute(ASKED[0], candidates=[labels["ash"]]).author == str(labels["ash"])
    assert model.predict_proba([]).shape == (0, 3)


def test_it_works_in_scikit_learns_tools():
    pipeline = make_pipeline(FunctionTransformer(np.char.lower), AuthorClassifier(tune=None))
    assert cross_val_score(pipeline, TEXTS, AUTHORS, cv=2).min() > 0.7
    grid = {"settings": [{"tokens": {"kind": "word", "n": 9}}, {"delta": 0.9}]}
    search = GridSearchCV(AuthorClassifier(tune=None), grid, cv=2).fit(TEXTS, AUTHORS)
    assert search.best_estimator_.settings_["delta"] == 0.9
    with pytest.raises(NotFittedError):
        clone(search.best_estimator_).predict(ASKED)


@pytest.mark.parametrize(
    "check",
    [
        "check_estimator_cloneable",
        "check_estimator_repr",
        "check_estimator_tags_renamed",
        "check_valid_tag_types",
        "check_no_attributes_set_in_init",
        "check_parameters_default_constructible",
        "check_get_params_invariance",
        "check_set_params",
        "check_do_not_raise_errors_in_init_or_set_params",
        "check_estimators_unfitted",
        "check_mixin_order",
    ],
)
def test_scikit_learns_checks_that_need_no_numeric_input(check):
    getattr(estimator_checks, check)("AuthorClassifier", AuthorClassifier())


def test_partial_fit_equals_one_fit():
    grown = (
        AuthorClassifier(tune=None)
        .partial_fit(TEXTS[:9], AUTHORS[:9])
        .partial_fit(TEXTS[9:], AUTHORS[9:])
    )
    whole = AuthorClassifier(tune=None).fit(TEXTS, AUTHORS)
    assert np.array_equal(grown.log_probability(ASKED), whole.log_probability(ASKED))
    assert grown.predict_proba(ASKED) == pytest.approx(whole.predict_proba(ASKED))


def test_a_saved_or_pickled_classifier_answers_alike(tuned, tmp_path):
    tuned.save(tmp_path / "model.zip")
    for copy in (AuthorClassifier.load(tmp_path / "model.zip"), pickle.loads(pickle.dumps(tuned))):
        assert copy.attribute(ASKED[0], explain=True) == tuned.attribute(ASKED[0], explain=True)
    assert [file.name for file in tmp_path.iterdir()] == ["model.zip"]


def test_a_file_of_format_1_opens():
    """Never write this file again: it stands for what users have saved."""
    model = AuthorClassifier.load(SAVED / "format-1.zip")
    answer = model.attribute(ASKED[0])
    assert (answer.author, answer.style.author) == ("Cedar", "Cedar")
    assert answer.ranking[0].log_probability == pytest.approx(-289.65489810202007, rel=1e-9)
    assert (answer.ranked_by, answer.ranking[0].probability > 0.5) == ("log_probability", True)


def test_a_file_of_another_kind_or_a_newer_format_is_explained(tmp_path):
    (tmp_path / "pickle").write_bytes(pickle.dumps([1]))
    with zipfile.ZipFile(tmp_path / "newer", "w") as archive:
        archive.writestr("whowrote.json", '{"format": 99, "release": "9.0"}')
    for name, cause in (("pickle", "not a file that"), ("newer", "Upgrade")):
        with pytest.raises(WhowroteError, match=cause):
            AuthorClassifier.load(tmp_path / name)


@pytest.mark.parametrize(
    ("options", "arguments", "cause"),
    [
        ({}, ("one text", ["a"]), "list of texts"),
        ({}, (["a", None], ["a", "b"]), "Text 1 is of type NoneType"),
        ({}, (["a", "b"], ["a"]), "one author for each"),
        ({}, (["a", "b"], ["a", None]), "Text 1 has no author"),
        ({}, (["a", "b"], ["a", "b"], ["w"]), "one work"),
        ({"tune": "best"}, (TEXTS, AUTHORS), "tune must be"),
        ({"settings": {"delta": -1}}, (TEXTS, AUTHORS), "delta"),
    ],
)
def test_bad_input_names_its_cause(options, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        AuthorClassifier(**options).fit(*arguments)


def test_too_few_texts_to_tune_is_a_warning():
    with pytest.warns(UserWarning, match="Not tuned"):
        model = AuthorClassifier().fit(TEXTS[::6], AUTHORS[::6])
    assert model.predict(TEXTS[:1]).tolist() == ["ash"]
    with pytest.raises(WhowroteError, match="too little"):
        model.predict_proba(ASKED)


def test_a_fit_shows_its_progress_and_an_interrupted_one_changes_nothing(capsys, monkeypatch):
    model = AuthorClassifier(tune=None, verbose=True).fit(TEXTS, AUTHORS)
    assert capsys.readouterr().err.endswith("Fitting: 100%\n")

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(estimator, "fit", interrupt)
    with pytest.raises(KeyboardInterrupt):
        model.fit(TEXTS, [1, 2] * 9)
    assert model.predict(ASKED).tolist() == ["Cedar", "ash"]


def test_an_answer_prints_readably(tuned):
    answer = tuned.attribute(ASKED[0])
    assert repr(answer).startswith(f"{answer.verdict}\n  Cedar: ")


def test_the_library_loads_no_service_and_the_service_no_scikit_learn():
    for imports, absent in (
        ("from whowrote import *", ("fastapi", "sqlalchemy", "app")),
        ("import app.api.application", ("sklearn",)),
    ):
        script = f"import sys\n{imports}\nassert not set({absent}) & set(sys.modules)"
        subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
