import numpy as np
import pytest
from sklearn.linear_model import Ridge as Peer

from tests.model.corpora import dataset_of, texts_of, truths_of, written_by
from whowrote._native.progress import no_progress
from whowrote.comparison import ridge
from whowrote.comparison.similarity import Space
from whowrote.comparison.vectors import Reading
from whowrote.comparison.views import AS_WRITTEN
from whowrote.model_selection import linear_trainer
from whowrote.model_selection.splitter import Splitter


def dense(space, rows):
    table = np.zeros((rows.texts, space.size))
    for bounds in rows.bounds:
        own = slice(bounds[0], bounds[-1])
        table[np.repeat(np.arange(rows.texts), np.diff(bounds)), rows.ids[own]] = rows.values[own]
    return table


def scores_of(rows, asked, held, **options):
    space = Space.of(AS_WRITTEN, [Reading(texts_of(rows))], 1000)
    block, owners = space.rows(Reading(texts_of(rows))), truths_of(rows)
    model = ridge.Ridge([block], space.size, owners, owners.max() + 1, **options)
    weights, intercepts = model.solve(held)
    table = dense(space, space.rows(Reading(texts_of(asked))))
    return table @ weights + intercepts, dense(space, block), table


@pytest.mark.parametrize("every", [3, 1000], ids=["a fold", "one text"])
def test_holding_out_equals_a_refit(every):
    rows, asked = written_by(range(4), 9) + written_by([4], 3), written_by(range(5), 2, seed=1)
    held = np.arange(len(rows)) % every == 0
    found, known, table = scores_of(rows, asked, held)

    owners = truths_of(rows)[~held]
    targets = np.eye(5)[owners] * np.sqrt(len(owners) / 5 / np.bincount(owners))
    peer = Peer(ridge.penalty_for(len(rows), known.var(axis=0).sum())).fit(known[~held], targets)
    assert found == pytest.approx(peer.predict(table), abs=1e-4)


def test_the_sweeps_set_in_without_a_jump():
    rows, asked = written_by(range(10), 60), written_by(range(10), 20, seed=1)
    held = np.arange(len(rows)) % 5 == 0
    exact, swept = (scores_of(rows, asked, held, most_factorised=n)[0] for n in (len(rows), 0))
    assert np.corrcoef(exact.ravel(), swept.ravel())[0, 1] > 0.99
    assert swept.std() == pytest.approx(exact.std(), rel=0.05)


def test_balanced_folds_of_random_labels_score_chance():
    right = []
    for seed in range(10):
        dataset = dataset_of(written_by(range(5), 8, seed=seed, difference=0))
        trainer = linear_trainer.LinearTrainer(dataset, AS_WRITTEN, no_progress)
        for held in Splitter(dataset).folds(4):
            model, reading = trainer.without(held), Reading(dataset.read(held))
            scores = np.tile(model.intercepts, (len(held), 1))
            for view in model.views:
                view.add(reading.vectors(view.tokens), scores)
            right += list(scores.argmax(axis=1) == dataset.columns[held])
    assert np.mean(right) == pytest.approx(0.2, abs=0.06)


def test_over_its_budget_the_largest_authors_give_way():
    dataset = dataset_of(written_by([0], 100) + written_by([1, 2], 5))
    budget = int(dataset.characters.sum()) // 3
    kept = np.bincount(dataset.columns[linear_trainer._passages(dataset, budget)[1]])
    assert 15 < kept[0] < 40
    assert kept[1:].tolist() == [5, 5]
