"""`Verifier` as an estimator: it clones, pickles, saves and loads."""

import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from tests.prose import library, passage
from whowrote import AuthorClassifier, Verifier, WhowroteError

ROWS = library(range(6), texts=2)
TEXTS, AUTHORS = [row["text"] for row in ROWS], np.array([row["author"] for row in ROWS])
WORKS = [row["name"] for row in ROWS]
ASKED = passage(3, 9)
RELEASED = sorted(Path(__file__).with_name("saved").glob("format-*.zip"))


@pytest.fixture(scope="module")
def verifier():
    return Verifier(cues="style").fit(TEXTS, AUTHORS, WORKS)


def answer_of(verifier):
    return verifier.verify(ASKED, author=np.int64(3), prior=np.float32(0.25))


def test_a_clone_has_the_parameters_and_no_fit(verifier):
    check_is_fitted(verifier)
    twin = clone(verifier)
    with pytest.raises(NotFittedError):
        check_is_fitted(twin)
    assert pickle.loads(pickle.dumps(twin)).get_params() == {"cues": "style", "masked_words": None}
    assert answer_of(twin.set_params(cues="all").fit(TEXTS, AUTHORS)).cues == "all"


def test_a_pickle_and_a_file_give_the_same_answers(verifier, tmp_path):
    verifier.save(tmp_path / "verifier.zip")
    for again in (pickle.loads(pickle.dumps(verifier)), Verifier.load(tmp_path / "verifier.zip")):
        assert answer_of(again) == answer_of(verifier)
    with pytest.raises(WhowroteError, match="`fit` first"):
        Verifier().save(tmp_path / "unfitted.zip")


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_every_released_format_opens(verifier, path):
    assert answer_of(Verifier.load(path)) == answer_of(verifier)


def test_the_file_is_laid_out_as_its_fixture(verifier, tmp_path):
    verifier.save(tmp_path / "now.zip")
    with zipfile.ZipFile(tmp_path / "now.zip") as now, zipfile.ZipFile(RELEASED[-1]) as then:
        headers = [json.loads(each.read("whowrote.json")) | {"release": ""} for each in (now, then)]
        lines = [sorted(each.read("texts.jsonl").splitlines()) for each in (now, then)]
        assert (now.namelist(), headers[0], lines[0]) == (then.namelist(), headers[1], lines[1])


def test_the_other_estimators_file_is_named():
    with pytest.raises(WhowroteError, match=r"Open it with Verifier\.load"):
        AuthorClassifier.load(RELEASED[0])
    with pytest.raises(WhowroteError, match=r"Open it with AuthorClassifier\.load"):
        Verifier.load(Path(__file__).parents[1] / "library" / "saved" / "format-1.zip")


def test_a_path_stands_for_its_text(verifier, tmp_path):
    paths = [tmp_path / f"{at}.txt" for at in range(len(TEXTS) + 1)]
    for path, text in zip(paths, [*TEXTS, ASKED], strict=True):
        path.write_text(text)
    *known, asked = paths
    from_files = Verifier(cues="style").fit(known, AUTHORS, WORKS)
    scores = [
        from_files.verify(asked, author=3).score,
        from_files.verify(asked, known=known[6:8]).score,
        from_files.verify_batch([asked], authors=AUTHORS[6:7]).results[0].score,
    ]
    assert scores == pytest.approx([answer_of(verifier).score] * 3)
