"""Passages that texts share word for word are found, and left out of a comparison."""

import pytest
from hypothesis import given

from tests.prose import any_script, library, passage
from whowrote import Verifier, group_texts
from whowrote.comparison.shared import Shared, shared_passages, without_shared

FOOTER = passage("Lawyer", 0, 120)
OTHERS = library([f"Other {number}" for number in range(8)], words=80)
ONE, TWO = passage("Ash", 0), passage("Birch", 0)


def fitted(footer=""):
    return Verifier().fit([r["text"] + footer for r in OTHERS], [r["author"] for r in OTHERS])


def codes(answer):
    return {warning.code for warning in answer.warnings}


def test_a_passage_is_found_to_its_ends_in_another_layout():
    relaid = FOOTER.upper().replace(" ", "\n", 7)
    text, other = f"{ONE} {FOOTER} {TWO}", f"{relaid}\n\n{passage('Cedar', 0)}"
    (((start, end), (first, last)),) = shared_passages(text, other)
    assert (text[start:end], other[first:last]) == (FOOTER, relaid)


def test_a_filled_in_name_does_not_end_a_template_and_a_greeting_is_none():
    forms = [f"{FOOTER[:70]} {name} {FOOTER[70:140]}. {passage(name, 0)}" for name in "XYZ"]
    assert without_shared(forms, 3) == [passage(name, 0) for name in "XYZ"]
    letters = [f"Dear Sir or Madam, I hope that this finds you well. {own}" for own in (ONE, TWO)]
    assert without_shared(letters, 2) == letters


def test_a_copy_stays_whole():
    assert without_shared([ONE] * 3, 3) == [ONE] * 3


@given(any_script, any_script)
def test_what_is_read_keeps_its_place(before, after):
    text = f"{before} {ONE} {FOOTER} {after}"
    shared = Shared.between(text, [FOOTER])
    assert FOOTER not in shared.removed(text)
    assert "".join(text[at] for at in shared.origins(text)[:-1]) == shared.removed(text)


@pytest.mark.parametrize("options", [{}, {"background": [r["text"] for r in OTHERS[::4]]}])
def test_a_notice_on_both_sides_moves_no_ratio(options):
    verifier, notice = fitted(), FOOTER[:300].rpartition(" ")[0] + ".\n\n"
    plain = verifier.verify(ONE, known=[TWO], **options)
    headed = verifier.verify(notice + ONE, known=[notice + TWO], explain=True, **options)
    assert headed.log10_likelihood_ratio == pytest.approx(plain.log10_likelihood_ratio)
    assert codes(headed) - codes(plain) == {"shared_passage"}
    assert {span.weight for span in headed.evidence.spans if span.end <= len(notice)} == {0}


def test_a_footer_on_every_text_costs_nobody_their_place():
    footer = f"\n\n{FOOTER}"
    text, known = passage("Ash", 1, 80), passage("Ash", 2, 80)
    answer = fitted(footer).verify(text + footer, known=[known + footer])
    assert (answer.reference.left_out, answer.withheld) == ([], None)
    assert "shared_passage" in codes(answer)
    assert answer.log10_likelihood_ratio > 0
    others = [r["text"] + footer for r in OTHERS[::4]]
    against = Verifier().verify(text + footer, known=[known + footer], background=others)
    assert (against.background.texts, against.withheld) == (len(others), None)


@pytest.mark.parametrize("distance", ["blend", "delta"])
@pytest.mark.parametrize("holders", [(0, 4), (0, 1, 4, 5, 8, 9)])
def test_a_template_draws_no_texts_together(distance, holders):
    plain = [row["text"] for row in library(words=100 if len(holders) > 2 else 300)]
    pile = [f"{text} {FOOTER}" if at in holders else text for at, text in enumerate(plain)]
    found, expected = (group_texts(texts, distance=distance) for texts in (pile, plain))
    assert [item.group for item in found.items] == [item.group for item in expected.items]
    assert {item.copy_of for item in found.items} == {None}
    assert codes(found) - codes(expected) == {"shared_passage"}
