"""`Verifier`: its ratios, its evidence, its validation and its warnings."""

import textwrap

import numpy as np
import pytest
from hypothesis import given, settings

from tests.prose import any_script, library, passage
from whowrote import Verifier, WhowroteError
from whowrote.calibration.likelihood_ratio import auc, cllr

TEXTS = library([f"Author {number}" for number in range(24)])
KNOWN = [passage("Suspect", number) for number in range(3)]
THEIRS, ANOTHERS = passage("Suspect", 9), passage("Stranger", 9)
IN_GREEK = str.maketrans("abdefgiklmnoprstuvz", "αβδεφγικλμνοπρστυωζ")


def fitted(rows, works=None):
    return Verifier().fit([row["text"] for row in rows], [row["author"] for row in rows], works)


def codes(answer):
    return [warning.code for warning in answer.warnings]


@pytest.fixture(scope="module")
def verifier():
    return fitted(TEXTS)


def test_the_validation_foretells_the_cost_on_new_authors(verifier):
    same = np.arange(120) % 2 == 0
    answers = [
        verifier.verify(
            passage(f"new {at}" if is_same else f"other {at}", 9, words=40),
            known=[passage(f"new {at}", number) for number in range(2)],
        )
        for at, is_same in enumerate(same)
    ]
    ratios = np.array([answer.log10_likelihood_ratio for answer in answers])
    assert auc(ratios, same) > 0.85
    foretold = np.mean([answer.validation.cllr for answer in answers])
    assert cllr(ratios, same) == pytest.approx(foretold, abs=0.15)


def test_the_validation_is_of_pairs_of_the_cases_size(verifier):
    short, little_known, full = (
        verifier.verify(text, known=known).validation.cllr
        for text, known in ((THEIRS[:130], KNOWN), (THEIRS, [KNOWN[0][:130]]), (THEIRS, KNOWN))
    )
    assert min(short, little_known) > full + 0.1


def test_the_figures_of_the_validation_are_those_of_its_pairs(verifier):
    answer = verifier.verify(THEIRS[:200], known=KNOWN[:1], tippett=True)
    validation, ratio = answer.validation, answer.log10_likelihood_ratio
    same, other = map(np.array, validation.tippett.model_dump().values())
    assert (validation.pairs, validation.same_author_pairs) == (len(same) + len(other), len(same))
    assert validation.false_positive_rate == np.mean(other >= ratio) > 0
    assert validation.false_negative_rate == np.mean(same < ratio) > 0
    is_same = np.arange(validation.pairs) < len(same)
    # The calibration has seen the pairs that it draws, and not those that it is judged on.
    assert 0 < validation.cllr - cllr(np.append(same, other), is_same) < 0.05


@pytest.mark.parametrize("cues", ["all", "style"])
def test_the_evidence_sums_to_the_score_and_finds_the_suspects_part(verifier, cues):
    theirs, anothers = passage("Suspect", 7, words=400), passage("Stranger", 7, words=400)
    text = f"Dear\u00ad Zoe\u0308,\r\n\r\n{anothers}\n\n{theirs}"
    answer = verifier.verify(text, known=KNOWN, cues=cues, explain=True)
    spans, timeline = answer.evidence.spans, answer.evidence.timeline
    for parts in (spans, timeline):
        assert sum(part.weight for part in parts) == pytest.approx(answer.score, abs=1e-9)
        assert [0, *(part.end for part in parts)] == [*(part.start for part in parts), len(text)]
    seam = text.index(theirs)
    assert sum(span.weight for span in spans if span.start >= seam) > 0.75 * answer.score
    assert timeline[-1].author == "the suspect"


def test_style_is_blind_to_layout_salutations_and_names(verifier):
    body = passage("Suspect", 8, words=300).replace(" ", " Anna ", 1)
    wrapped = textwrap.fill(body.replace("Anna", "Bartholomew"), 64)
    plain, dressed = (
        [verifier.verify(text, known=KNOWN, cues=cues).score for cues in ("all", "style")]
        for text in (body, f"Dear Sir,\n\n{wrapped}\n\nYours truly,\nBob")
    )
    assert plain[1] == dressed[1] and plain[0] != dressed[0]


def signed(text, author):
    number = sum(map(ord, author)) * 7919
    marks = "|/*#~+=^"[number % 8] * (number % 3 + 1)
    return f"{text}\n\n{passage(author[::-1], 0, words=4).title()}\n{marks} {number} {marks}"


def test_a_ratio_that_rests_on_a_signature_is_warned_of():
    verifier = fitted([{**row, "text": signed(row["text"][:250], row["author"])} for row in TEXTS])
    known = [signed(text[:250], "Suspect") for text in KNOWN]
    answer = verifier.verify(signed(ANOTHERS[:250], "Suspect"), known=known)
    assert answer.log10_likelihood_ratio > 0.9 and "surface_cues" in codes(answer)


def test_a_plain_case_has_no_warning(verifier):
    honest = verifier.verify(THEIRS, known=KNOWN)
    assert honest.log10_likelihood_ratio > 1 and codes(honest) == []


@pytest.mark.parametrize("foreign_known", [True, False])
def test_another_language_is_no_evidence(verifier, foreign_known):
    known = [text.translate(IN_GREEK) for text in KNOWN] if foreign_known else KNOWN
    answer = verifier.verify(ANOTHERS.translate(IN_GREEK), known=known)
    assert "unlike_corpus" in codes(answer) and answer.verdict == "no support for either"


def test_two_strangers_of_one_genre_are_not_surely_one_author(verifier):
    def as_a_report(text):
        return text.replace(" ", " which the exchequer expects each quarter with equity yields ", 1)

    known = list(map(as_a_report, KNOWN))
    answer = verifier.verify(as_a_report(ANOTHERS), known=known)
    assert "shared_kind" in codes(answer) and answer.log10_likelihood_ratio < 1


def test_short_and_copied_texts_are_warned_of(verifier):
    few_words = verifier.verify(KNOWN[0][:30], known=KNOWN)
    assert "short_text" in codes(few_words) and few_words.verdict == "no support for either"
    assert "short_known" in codes(verifier.verify(THEIRS, known=[KNOWN[0][:300]]))
    patchwork = textwrap.fill(KNOWN[0][:300] + KNOWN[1][300:] + THEIRS[:150]).upper()
    assert "near_duplicate" in codes(verifier.verify(patchwork, known=KNOWN))


def test_who_holds_a_copy_is_left_out_and_who_only_resembles_stays(verifier):
    theirs = [passage("Author 5", number) for number in range(10, 16)]
    resembling = verifier.verify(ANOTHERS, known=theirs)
    (warning,) = [w for w in resembling.warnings if w.code == "similar_author"]
    assert "Author 5" in warning.detail and resembling.reference.authors == 24

    edited = textwrap.fill(passage("Author 5", 0)[40:]) + " And more."
    copied = verifier.verify(ANOTHERS, known=[*theirs, edited])
    assert (copied.reference.left_out, copied.reference.authors) == (["Author 5"], 23)
    assert "authors_left_out" in codes(copied) and "similar_author" not in codes(copied)
    assert copied.validation.authors == 23


def test_same_author_pairs_cross_works():
    # Each work has a voice of its own, so only pairs within a work could look good.
    rows = [
        {"author": author, "work": work, "text": passage(f"{author}/{work}", number)}
        for author in range(10)
        for work in range(2)
        for number in range(4)
    ]
    honest = fitted(rows, [row["work"] for row in rows]).verify(THEIRS, known=KNOWN)
    assert honest.validation.auc < 0.7 < fitted(rows).verify(THEIRS, known=KNOWN).validation.auc
    assert "single_works" in codes(fitted(rows, [0] * len(rows)).verify(THEIRS, known=KNOWN))


def test_copies_do_not_make_a_reference():
    rows = [{"author": at // 2, "text": passage(at // 2, 0) + "!" * at} for at in range(12)]
    for too_few in (rows, [], [{"author": at // 2, "text": " " * 30} for at in range(12)]):
        with pytest.raises(WhowroteError, match="Add 5 more") as raised:
            fitted(too_few)
        assert raised.value.code == "no_reference"


@settings(max_examples=40)
@given(any_script, any_script)
def test_any_text_gets_a_finite_answer_or_a_clear_error(verifier, text, known):
    for cues in ("all", "style"):
        try:
            answer = verifier.verify(text, known=[known], cues=cues, explain=True)
        except WhowroteError as error:
            assert error.code == "text_too_short"
        else:
            assert answer.bounds.lower <= answer.log10_likelihood_ratio <= answer.bounds.upper
            total = sum(span.weight for span in answer.evidence.spans)
            assert total == pytest.approx(answer.score, abs=1e-9)


def test_mistakes_are_named(verifier):
    with pytest.raises(WhowroteError, match="`fit` first"):
        Verifier().verify(THEIRS, known=KNOWN)
    with pytest.raises(ValueError, match="one author for each"):
        Verifier().fit(KNOWN, ["Ash"])
    with pytest.raises(ValueError, match="should be a list"):
        verifier.verify(THEIRS, known=KNOWN[0])
    with pytest.raises(ValueError, match="prior"):
        verifier.verify(THEIRS, known=KNOWN, prior=2)
