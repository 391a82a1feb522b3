"""The threshold of a class keeps its promise, or says that it can't."""

import numpy as np

from tests.model.corpora import texts_of, written_by
from whowrote.verification.screening import screen


def school(students, seed=0, earlier=3):
    rows = written_by(range(students), earlier + 1, seed=seed, words=150)
    names, texts = [name for name, _ in rows[:: earlier + 1]], texts_of(rows)
    known = {name: texts[at * (earlier + 1) :][:earlier] for at, name in enumerate(names)}
    return known, texts[earlier :: earlier + 1], names


def test_honest_texts_are_flagged_at_the_rate_and_an_outsiders_is_caught():
    honest, caught = [], []
    for seed in range(12):
        known, texts, names = school(20, seed)
        texts[0] = texts_of(written_by([99], 1, seed=seed, words=150))[0]
        found = screen(known, texts, names, 0.1, "all")
        assert (found.expected_false_alarms, found.warnings) == (2, [])
        caught.append(found.texts[0].is_unusual)
        honest += [each.is_unusual for each in found.texts[1:]]
    assert 0.03 < np.mean(honest) < 0.15
    assert np.mean(caught) > 0.7


def test_too_few_earlier_texts_promise_nothing():
    for students, earlier in ((4, 3), (12, 1)):
        found = screen(*school(students, earlier=earlier), 0.05, "all")
        assert [notice.code for notice in found.warnings] == ["small_class"]
        assert found.expected_false_alarms == 0
        assert not any(each and each.is_unusual for each in found.texts)


def test_names_and_order_change_nothing():
    known, texts, names = school(10)
    found = screen(known, texts, names, 0.1, "all").texts
    renamed = {name[::-1]: own[::-1] for name, own in reversed(known.items())}
    again = screen(renamed, texts[::-1], [name[::-1] for name in names[::-1]], 0.1, "all").texts
    assert np.allclose(found, again[::-1], atol=1e-4)
