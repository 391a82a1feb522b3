"""A verdict claims no more than its figures and warnings allow."""

import pytest

from whowrote import verdicts, wording


def warned(*codes):
    return {"warnings": [{"code": code, "detail": code} for code in codes]}


def attribution(probability, outsider, **more):
    ranking = [{"author": "{Ann}", "probability": probability}]
    fields = {"author": "{Ann}", "authors": 4, "ranking": ranking, "unknown_probability": outsider}
    return verdicts.decide(fields | warned() | more)


@pytest.mark.parametrize(
    ("probability", "outsider", "more", "words"),
    [
        (0.9999, 0.001, {}, "{Ann} very probably wrote this text: the chance is over 99%"),
        (0.99, 0.2, {}, "{Ann} probably wrote this text: the chance is 79%"),
        (0.99, 0.45, {}, "(54%), but it is far from certain"),
        (0.3, 0.1, {}, "It is unclear who wrote this text"),
        (0.99, 0.8, {}, "probably by none of these authors (80%)"),
        (None, None, {}, "how sure that is cannot be said"),
        (1, 0, {"style": {"author": "Bo"}}, "on style alone Bo does"),
        (1, 0, warned("short_text"), "far from certain"),
    ],
)
def test_an_attribution_is_worded_by_its_chance(probability, outsider, more, words):
    answer = attribution(probability, outsider, **more)
    assert words in answer["verdict"] and answer["withheld"] is None
    assert answer["ranking"][0]["chance"] == (probability and probability * (1 - outsider))


@pytest.mark.parametrize("code", ["near_duplicate", "unlike_corpus", "one_candidate"])
def test_a_withheld_answer_has_no_chance_and_counts_for_nobody(code):
    answer = attribution(0.99, 0.01, **warned("short_text", code))
    assert (answer["withheld"], answer["ranking"][0]["chance"]) == (code, None)
    assert "%" not in answer["verdict"] and verdicts.chances_of(answer) == []
    tally = verdicts.of_attributions([answer, attribution(0.9, 0.1), attribution(0.9, 0.9)])
    assert str(tally) == (
        "3 texts: 1 closest to {Ann}, 1 probably by none of these authors, 1 not attributed."
    )


@pytest.mark.parametrize(
    ("verdict", "codes", "words"),
    [
        ("moderate support for the same author", [], "moderate support for the view that Ann"),
        ("weak support for another author", [], "somebody other than Ann wrote"),
        ("no support for either", [], "does not say whether Ann"),
        ("strong support for the same author", ["surface_cues"], "not on style alone"),
        ("weak support for the same author", ["shared_kind"], "any two texts of this kind"),
        ("weak support for the same author", ["unlike_corpus"], "No answer can be given"),
        ("strong support for the same author", ["near_duplicate"], "No answer can be given"),
    ],
)
def test_a_verification_carries_its_doubt(verdict, codes, words):
    answer = {"verdict": verdict, "withheld": verdicts.withheld(warned(*codes)), **warned(*codes)}
    assert words in str(verdicts.of_verification(answer, "Ann"))


@pytest.mark.parametrize(
    ("chance", "words"), [(0.9, "most like Ann."), (0.5, "far from certain"), (0.1, "is unclear")]
)
def test_a_segmentation_names_no_hand_that_it_doubts(chance, words):
    answer = {"hands": [{"author": "Ann", "share": 1}], "segments": [{"probability": chance}]}
    assert words in str(verdicts.of_segmentation(answer | warned()))


def test_a_number_of_groups_that_was_asked_for_is_no_finding():
    answer = {"items": [{}] * 5, "groups": 2, "tree": {"support": None}}
    assert str(verdicts.of_grouping(answer)) == "The 5 texts fall into 2 groups."
    assert str(verdicts.of_grouping(answer, asked=True)).startswith("As you asked")


def test_no_figure_is_rounded_to_none_or_all():
    assert [*map(wording.given, (0.002, 0.1, 0.99999, 0))] == ["0.2%", "10%", "99.999%", "0%"]
    assert [*map(wording.percent, (0.002, 0.998, 1, 0.71))] == ["0.2%", "99.8%", "100%", "71%"]
    assert [*map(wording.odds, (1.5, -0.5, 6))] == ["32 to 1", "1 to 3.2", "1,000,000 to 1"]
    assert [*map(wording.group_label, (0, 25, 26, 702))] == ["A", "Z", "AA", "AAA"]
