"""A text that is nearer to one author than to any other, and still not like their own works."""

import numpy as np
import pytest

from tests.model.corpora import texts_of, written_by
from whowrote import AuthorClassifier, Verifier
from whowrote.comparison.ridge import Ridge
from whowrote.comparison.similarity import Space
from whowrote.comparison.vectors import Reading
from whowrote.comparison.views import AS_WRITTEN

KNOWN = [(name, text[:4000]) for name, text in written_by(range(8), 6, words=2000, difference=0.8)]
WORKS = [str(at) for at in range(len(KNOWN))]


def blend_of(*authors):
    """A text whose words come from these authors in turn."""
    texts = texts_of(written_by(authors, 1, seed=3, words=3000, difference=0.8))
    words = [text.split(" ") for text in texts]
    return " ".join(words[at // 5 % len(words)][at] for at in range(800))


OWN, IMITATED = blend_of(0), blend_of(0, 0, 0, 20, 21)


def codes(answer):
    return {warning.code for warning in answer.warnings}


@pytest.mark.filterwarnings("ignore:.*one work")
def test_an_imitation_is_warned_of_and_its_chance_lowered():
    model = AuthorClassifier().fit(texts_of(KNOWN), [author for author, _ in KNOWN], WORKS)
    own, imitated = model.attribute(OWN), model.attribute(IMITATED)
    assert own.author == imitated.author == "0000"
    assert "outside_own_range" in codes(imitated) - codes(own)
    assert "own works" in model.attribute(blend_of(*[0] * 6, 20), unknown_prior=0.01).verdict
    undoubted = model._corpus.model.predict([IMITATED], doubting=False).unknown_probability[0]
    assert imitated.unknown_probability > undoubted


def test_a_verification_warns_too_if_there_are_three_works():
    others = written_by(range(30, 60), 2, words=2000, difference=0.8)
    rows = KNOWN + [(name, text[:4000]) for name, text in others]
    texts, authors, imitated = texts_of(rows), [name for name, _ in rows], blend_of(0, 0, 20)
    verifier = Verifier().fit(texts, authors)
    own, other = (verifier.verify(text, author="0000") for text in (OWN, imitated))
    assert "outside_own_range" in codes(other) - codes(own)
    two_works = [f"{at % 2}" if at < 6 else None for at in range(len(texts))]
    few = Verifier().fit(texts, authors, two_works).verify(imitated, author="0000")
    assert "outside_own_range" not in codes(few)


def test_a_held_out_works_scores_are_those_of_a_model_without_it():
    reading, owners = Reading(texts_of(KNOWN)), np.repeat(np.arange(8), 6)
    space, works = Space.of(AS_WRITTEN[:1], [reading]), np.arange(48) // 2
    rows = space.rows(reading)
    ridge = Ridge([rows], space.size, owners, 8)
    weights, intercepts = ridge.solve(works == 0)
    own = slice(*rows.bounds[0, :2])
    refitted = rows.values[own] @ weights[rows.ids[own], 0] + intercepts[0]
    # Without the work its author is smaller, which raises their target.
    assert ridge.own_scores(works)[0] * np.sqrt(46 / 48 * 6 / 4) == pytest.approx(refitted, 1e-3)
