from dataclasses import replace

import numpy as np
import pytest

from tests.model.corpora import (
    BLENDED,
    PLAIN,
    dataset_of,
    predicted,
    texts_of,
    truths_of,
    written_by,
)
from whowrote._native.progress import no_progress
from whowrote.model_selection import trainer
from whowrote.model_selection.cross_validation import leave_one_out
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.trainer import fit
from whowrote.model_selection.tuning import train_blend


@pytest.mark.parametrize(
    "rows",
    [
        [],
        written_by([0], 9),
        written_by(range(9), 1),
        written_by([0], 2) + written_by([1], 1),
        [(author, "") for author in "aaabbb"],
        [("a", ""), ("a", " "), ("a", "one text with tokens"), *written_by([1], 1)],
    ],
    ids=["empty", "one author", "one text each", "three texts", "no tokens", "mostly no tokens"],
)
def test_too_little_is_not_calibrated(settings, rows):
    assert not fit(settings, dataset_of(rows)).calibration


@pytest.mark.parametrize(
    "rows",
    [
        written_by(range(2), 2),
        written_by([0], 9) + written_by([1], 1),
        [(author, "the very same text") for author in "aaabbb"],
        [(author, f"{author * 9} " * 20) for author in "aaabbb"],
        [*written_by(range(3), 4), ("0000", ""), ("mute", " "), ("mute", "")],
        [*written_by(range(3), 4, words=4), ("0000", "long " * 50_000)],
    ],
    ids=["four texts", "lopsided", "identical", "disjoint", "some empty", "uneven lengths"],
)
def test_odd_corpora_give_finite_answers_and_never_certainty(settings, rows):
    dataset, texts = dataset_of(rows), [rows[0][1], "nothing known", rows[-1][1] * 3 + "the end"]
    found = predicted(settings, fit(settings, dataset), dataset, texts)
    assert found.probability.sum(axis=1) == pytest.approx(1)
    assert ((found.unknown_probability > 0) & (found.unknown_probability < 1)).all()
    assert found.score is None or np.isfinite(found.score[:, found.candidates]).all()
    assert found.probability.max() < 0.99


def test_authors_who_cannot_be_told_apart_get_even_chances(settings):
    dataset = dataset_of(written_by(range(5), 20, difference=0))
    texts = texts_of(written_by([0], 100, seed=1, difference=0))
    chances = predicted(settings, fit(settings, dataset), dataset, texts).probability
    assert chances.max(axis=1).mean() < 0.33


def test_among_many_authors_a_shortlist_calibrates_as_well(settings):
    dataset = dataset_of(written_by(range(210), 3, difference=0.8))
    rows = written_by(range(210), 2, seed=1, difference=0.8)
    counting = replace(settings, blend=settings.blend and replace(settings.blend, linear=False))
    chances = predicted(counting, fit(counting, dataset), dataset, texts_of(rows)).probability
    right = np.mean(chances.argmax(axis=1) == truths_of(rows))
    assert right > 0.1
    assert chances.max(axis=1).mean() == pytest.approx(right, abs=0.1)


def test_learning_is_repeatable_and_the_same_after_a_try(fits):
    dataset = dataset_of(written_by(range(12), 25))
    tried = train_blend(BLENDED, Splitter(dataset), no_progress)
    assert fit(BLENDED, dataset, trainer=tried).to_bytes() == fits[BLENDED].to_bytes()


def test_only_a_sample_is_held_out(known, monkeypatch):
    monkeypatch.setattr(trainer, "_MOST_TEXTS", 30)
    assert fit(PLAIN, known).texts == 30


def test_progress_never_falls_and_can_cancel(settings):
    rows, shares = written_by(range(4), 5), []
    fit(settings, dataset_of(rows), shares.append)
    assert (np.diff(shares) > -1e-9).all()
    assert 0 <= shares[0] < 0.5 < shares[-1] <= 1

    def cancel(share):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit(settings, dataset_of(rows), cancel)


@pytest.mark.parametrize(("difference", "least", "most"), [(0, 0, 0.3), (0.8, 0.8, 1)])
def test_held_out_verdicts_know_nothing_of_their_texts(difference, least, most):
    rows = written_by(range(6), 15, difference=difference) + written_by([6], 1)
    splitter = Splitter(dataset_of(rows))
    found = leave_one_out(BLENDED, splitter, splitter.testable, no_progress)
    assert least <= np.mean(found.best == truths_of(rows)[:-1]) <= most
