"""Telling the author from the edition: `mixed_editions` and `cues=words`."""

import re
import warnings

import pytest

from tests.api.problems import codes
from tests.prose import library, passage
from tests.servers import Corpus
from whowrote import AuthorClassifier, Verifier, WhowroteError, group_texts


def in_old_print(text):
    return re.sub(r"s\B", "ſ", text).replace("a", "á").replace("o", "ô").replace("n ", "n / ")


PLAIN = library(words=400, texts=5)
PRINTED = [r | {"text": in_old_print(r["text"])} if r["author"] == "Ash" else r for r in PLAIN]
BIRCHS = passage("Birch", 9, 400)
ASKED = in_old_print(BIRCHS)


def fitted(rows, **parameters):
    with warnings.catch_warnings(action="ignore"):
        return AuthorClassifier(**parameters).fit(
            [r["text"] for r in rows], [r["author"] for r in rows]
        )


def warned(answer):
    return {warning.code: warning.detail for warning in answer.warnings}


@pytest.fixture(scope="module")
def printed(server):
    filled = Corpus(server.client)
    filled.add(PRINTED)
    filled.run("/tunings")
    yield filled
    server.client.delete(f"/corpora/{filled.name}")


def test_an_answer_that_leans_on_an_edition_says_so_and_is_not_sure(printed):
    answer = printed.attribute(ASKED)
    (warning,) = (each for each in answer["warnings"] if each["code"] == "mixed_editions")
    assert answer["author"] == "Ash"
    assert re.search("“[áôſ/]”.*`cues=words`", warning["detail"])
    assert answer["ranking"][0]["probability"] < 0.7
    assert "edition" in answer["verdict"]
    assert "mixed_editions" in codes(printed.call("POST", "/segment", json={"text": ASKED}))


def test_an_answer_that_words_alone_bear_out_is_not_warned_of(printed):
    answer = printed.attribute(in_old_print(passage("Ash", 9, 400)))
    assert "mixed_editions" not in codes(answer)
    assert answer["ranking"][0]["probability"] > 0.9


@pytest.mark.parametrize(
    ("habit", "named"),
    [(str.upper, "a capital"), (lambda text: text.replace(" ", "  "), "a space")],
)
def test_the_habit_is_found_from_the_texts(habit, named):
    rows = [r | {"text": habit(r["text"])} if r["author"] == "Ash" else r for r in PLAIN]
    answer = fitted(rows).attribute(habit(passage("Stranger", 9, 400)))
    assert answer.author == "Ash"
    assert named in warned(answer)["mixed_editions"]


def test_one_edition_is_not_warned_of():
    assert "mixed_editions" not in warned(fitted(PLAIN).attribute(passage("Stranger", 9, 400)))


def test_words_alone_see_through_the_edition_and_leave_cp2d_as_it_is(printed):
    plain, answer = printed.attribute(ASKED), printed.attribute(ASKED, cues="words", explain=True)
    assert (answer["author"], answer["ranked_by"], answer["style"]) == ("Birch", "score", None)
    assert "mixed_editions" not in codes(answer)
    exact = [{e["author"]: e["log_probability"] for e in a["ranking"]} for a in (plain, answer)]
    assert exact[0] == exact[1]
    first, second, _ = (entry["score"] for entry in answer["ranking"])
    evidence = answer["evidence"]
    total = evidence["baseline"] + sum(span["weight"] for span in evidence["spans"])
    assert total == pytest.approx(first - second)
    in_python = fitted(PRINTED, tune=None, cues="words")
    assert in_python.predict([ASKED]) == ["Birch"]
    assert in_python.attribute(BIRCHS.upper()).ranking[0].score == pytest.approx(first)


def test_words_alone_count_a_write_at_once(corpus):
    corpus.add(PLAIN[:10])
    assert corpus.attribute(passage("Cedar", 9), cues="words")["authors"] == 2
    corpus.add(PLAIN[10:])
    assert corpus.attribute(passage("Cedar", 9), cues="words")["author"] == "Cedar"


@pytest.mark.parametrize(
    "options", [{}, {"as_tuning": True}, {"scheme": "k-fold", "folds": 3}], ids=str
)
def test_words_alone_can_be_evaluated(printed, options):
    result = printed.run("/evaluations", cues="words", **options)
    assert (result["evaluated"], result["settings"]["cues"]) == (len(PRINTED), "words")
    assert result["correct"] > 0.8 * len(PRINTED)


def test_verification_and_grouping_read_words_alone():
    rows = library([f"Other {number}" for number in range(8)])
    verifier = Verifier(cues="words").fit([r["text"] for r in rows], [r["author"] for r in rows])
    known = [passage("Birch", number) for number in range(2)]
    for options in ({}, {"background": [r["text"] for r in rows[::4]]}):
        plain, old = (
            verifier.verify(t, known=known, explain=True, **options) for t in (BIRCHS, ASKED)
        )
        assert old.score == pytest.approx(plain.score)
        assert old.log10_likelihood_ratio > 0
        assert old.evidence.spans[-1].end == len(ASKED)
    texts = [in_old_print(r["text"]) if at % 2 else r["text"] for at, r in enumerate(PLAIN)]
    groups = [item.group for item in group_texts(texts, cues="words", groups=3).items]
    assert groups == [0] * 5 + [1] * 5 + [2] * 5


def test_authors_of_very_unequal_size_are_warned_of(corpus):
    corpus.add(library(words=100))
    assert "unequal_authors" not in codes(corpus.attribute(BIRCHS))
    corpus.add([{"author": "Ash", "text": passage("Ash", 20, 5000)}])
    assert "unequal_authors" in codes(corpus.attribute(BIRCHS))


def test_a_verification_names_the_habit_that_only_its_two_sides_have():
    rows = library([f"Other {number}" for number in range(25)], texts=1, words=400)
    known, others = [passage("Birch", n, 400) for n in range(4)], [r["text"] for r in rows]

    def verified(text):
        text, *theirs = (each.replace("a ", "a; ") for each in (text, *known))
        return Verifier().verify(text, known=theirs, background=others)

    assert "“;”" in warned(verified(passage("Stranger", 9, 400)))["mixed_editions"]
    assert "mixed_editions" not in warned(verified(BIRCHS))


def test_an_author_without_words_is_no_candidate_on_words_alone():
    marks = [{"author": "Mute", "text": "... !!! ??? " * number} for number in (5, 6)]
    model = fitted(PLAIN + marks, tune=None)
    assert (model.attribute(BIRCHS).authors, model.attribute(BIRCHS, cues="words").authors) == (
        4,
        3,
    )
    with pytest.raises(WhowroteError, match="No author"):
        fitted(marks, tune=None).attribute(BIRCHS, cues="words")


def test_a_habit_that_leaves_many_rivals_decides_nothing():
    names = [f"Author {number:02}" for number in range(28)]
    rows = library(names, words=150)
    model = fitted(
        [r | {"text": r["text"].upper()} if r["author"] in names[::2] else r for r in rows],
        tune=None,
    )
    text = passage("Stranger", 9, 400).upper()
    assert "mixed_editions" not in warned(model.attribute(text))
    assert "mixed_editions" in warned(model.attribute(text, candidates=[names[0], *names[1::2]]))
