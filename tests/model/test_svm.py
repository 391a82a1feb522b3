import numpy as np

from tests.model.corpora import dataset_of, texts_of, truths_of, written_by
from whowrote._native.progress import no_progress
from whowrote.attribution import svm
from whowrote.comparison.views import VIEWS
from whowrote.index.query import bags_of


def accuracy(dataset, rows, left_out=()):
    indexes = [dataset.index(view) for view in VIEWS]
    views = svm.SvmTrainer(dataset, indexes, no_progress).train(
        np.array(left_out, int), no_progress
    )
    pairs = zip(views, indexes, strict=True)
    scores = sum(view.scores(bags_of(index, texts_of(rows))) for view, index in pairs)
    return np.mean(scores.argmax(axis=1) == truths_of(rows))


def test_it_tells_authors_apart(known, fresh):
    assert accuracy(known, fresh) > 0.65


def test_texts_that_are_left_out_teach_nothing():
    rows = written_by(range(5), 20, difference=0)
    assert accuracy(dataset_of(rows), rows[::2]) == 1
    assert accuracy(dataset_of(rows), rows[::2], range(0, 100, 2)) < 0.35


def test_over_its_budget_the_largest_authors_give_way(monkeypatch):
    dataset = dataset_of(written_by([0], 100) + written_by([1, 2], 5))
    monkeypatch.setattr(svm, "_MOST_CHARACTERS", int(dataset.characters.sum()) // 3)
    kept = np.bincount(dataset.columns[svm._affordable(dataset)])
    assert 15 < kept[0] < 40
    assert kept[1:].tolist() == [5, 5]
