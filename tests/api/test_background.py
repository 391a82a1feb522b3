"""Questions with a background, on a real server, with the client and the library beside them."""

import pytest

from tests.api.problems import assert_problem, codes
from tests.prose import library, passage
from tests.servers import Corpus, Server
from whowrote import AuthorClassifier, Client, Verifier, WhowroteError

TEXTS = library(words=400)
KNOWN = [passage("Suspect", number) for number in range(3)]
THEIRS, ANOTHERS = passage("Suspect", 9), passage("Stranger", 9)
OTHERS = [passage(f"Other {number}", 0) for number in range(12)]


def of_cedars_kind(author, number):
    """The kind brings more of Cedar's words than the writer does of their own."""
    return f"{passage(author, 50 + number, 300)} {passage('Cedar', 50 + number, 600)}"


ASKED = of_cedars_kind("Ash", 0)
LIKE_IT = [of_cedars_kind(f"Other {number}", number) for number in range(1, 16)]


@pytest.fixture(scope="module", params=["untuned", "tuned"])
def known(request, server):
    filled = Corpus(server.client)
    filled.add(TEXTS)
    filled.run("/tunings" if request.param == "tuned" else "/calibrations")
    yield filled
    server.client.delete(f"/corpora/{filled.name}")


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    with Server(f"sqlite:///{tmp_path_factory.mktemp('empty') / 'db'}") as server:
        yield Corpus(server.client, "default")


def by_author(answer, field):
    return {entry["author"]: entry[field] for entry in answer["ranking"]}


def verify(corpus, text, **fields):
    return corpus.call("POST", "/verify", json={"text": text, **fields})


def as_files(field, texts):
    return [(field, (f"{field}-{at}.txt", text.encode())) for at, text in enumerate(texts)]


def test_a_background_takes_the_kind_out_of_a_ranking(known):
    plain, against = known.attribute(ASKED), known.attribute(ASKED, background=LIKE_IT)
    assert (plain["author"], plain["background"]) == ("Cedar", None)
    assert (against["author"], against["ranked_by"]) == ("Ash", "score")
    assert against["background"] == {"texts": len(LIKE_IT)}
    assert by_author(against, "log_probability") == by_author(plain, "log_probability")
    assert sum(by_author(against, "probability").values()) == pytest.approx(1)
    assert known.attribute(ASKED, background=LIKE_IT[::-1]) == against


def test_one_more_of_the_backgrounds_writers_is_given_to_nobody(known):
    answer = known.attribute(of_cedars_kind("Stranger", 0), background=LIKE_IT)
    assert answer["ranking"][0]["chance"] < 0.65
    own = known.attribute(ASKED, background=LIKE_IT)
    assert own["unknown_probability"] < answer["unknown_probability"]


def test_the_evidence_sums_to_the_lead(known):
    answer = known.attribute(ASKED, background=LIKE_IT, explain=True)
    first, second = (entry["score"] for entry in answer["ranking"][:2])
    spans = sum(span["weight"] for span in answer["evidence"]["spans"])
    assert spans + answer["evidence"]["baseline"] == pytest.approx(first - second, abs=1e-3)


def test_together_each_text_has_the_others(known):
    first, *_ = known.attribute_all([ASKED, *LIKE_IT], together=True)
    alone = known.attribute(ASKED, background=LIKE_IT)
    assert by_author(first, "score") == pytest.approx(by_author(alone, "score"))
    *_, blank, twice, again = known.attribute_all([*LIKE_IT, " ", ASKED, ASKED], together=True)
    assert blank["error"]["code"] == "text_too_short"
    assert twice["withheld"] == again["withheld"] == "near_duplicate"


def test_a_copy_is_left_out_of_the_background_and_withholds_nothing(known):
    answer = known.attribute(ASKED, background=[*LIKE_IT, ASKED + " And more."])
    assert (answer["background"], answer["withheld"]) == ({"texts": len(LIKE_IT)}, None)
    assert "near_duplicate" in codes(answer)


def test_a_text_of_the_background_without_tokens_spoils_nothing(known):
    answer = known.attribute(ASKED, background=[*LIKE_IT, "?", "..."])
    assert answer["author"] == "Ash" and answer["ranking"][0]["probability"] > 0.5


def test_a_stored_background_leaves_out_the_candidates_and_shows_no_name(known, corpus):
    corpus.add({"author": f"Secret {at}", "text": text} for at, text in enumerate(LIKE_IT))
    corpus.add([{"author": "ash", "text": of_cedars_kind("Ash", 30)}])
    answer = known.attribute(ASKED, background_corpus=corpus.name, explain=True)
    assert answer["background"] == {"texts": len(LIKE_IT), "corpus": corpus.name, "revision": 2}
    assert answer["author"] == "Ash" and "Secret" not in str(answer)


@pytest.mark.parametrize(
    ("options", "status", "code"),
    [
        ({"background": OTHERS[:4]}, 422, "small_background"),
        ({"background": OTHERS[:1] * 9}, 422, "small_background"),
        ({"background": []}, 422, "small_background"),
        ({"background": OTHERS, "background_corpus": "default"}, 422, "invalid_request"),
        ({"background_corpus": "no-such-corpus"}, 404, "corpus_not_found"),
    ],
)
def test_a_background_that_cannot_serve_is_refused(known, options, status, code):
    for path, fields in (("/attribute", {}), ("/verify", {"known": KNOWN})):
        answer = known.request("POST", path, json={"text": ASKED, **fields, **options})
        assert_problem(answer, status, code)


def test_a_verification_needs_no_corpus(empty):
    same, other = (
        verify(empty, text, known=KNOWN, background=OTHERS, explain=True)
        for text in (THEIRS, ANOTHERS)
    )
    assert same["log10_likelihood_ratio"] > 0.5 > 0 > other["log10_likelihood_ratio"]
    assert same["bounds"]["upper"] < 1.5
    assert (same["validation"]["cllr"], same["validation"]["false_positive_rate"]) == (None, 0)
    spans = sum(span["weight"] for span in same["evidence"]["spans"])
    assert spans + same["evidence"]["baseline"] == pytest.approx(same["score"], abs=1e-3)


def test_a_shared_kind_is_no_support_against_a_background_of_that_kind(empty):
    known = [of_cedars_kind("Suspect", 20 + number) for number in range(3)]
    answer = verify(empty, of_cedars_kind("Stranger", 30), known=known, background=LIKE_IT)
    assert answer["log10_likelihood_ratio"] < 0.3


def test_a_background_of_another_language_supports_nothing(empty):
    cyrillic = str.maketrans("abdefgiklmnoprstuvz", "абдефгиклмнопрстувз")
    others = [text.translate(cyrillic) for text in OTHERS]
    answer = verify(empty, ANOTHERS, known=KNOWN, background=others)
    assert answer["log10_likelihood_ratio"] < 0.3


def test_a_form_carries_known_and_background_files(known):
    files = [*as_files("file", [THEIRS]), *as_files("background", OTHERS)]
    form = known.call("POST", "/attribute", files=files)
    assert form["ranking"] == known.attribute(THEIRS, background=OTHERS)["ranking"]
    files += as_files("known", KNOWN)
    expected = verify(known, THEIRS, known=KNOWN, background=OTHERS)["score"]
    (batch,) = known.call("POST", "/verify/batch", files=files)["results"]
    assert known.call("POST", "/verify", files=files)["score"] == batch["score"] == expected


def test_a_report_says_what_it_rests_on_and_holds_none_of_it(known):
    for path, fields in (("/attribute", {}), ("/verify", {"known": KNOWN})):
        body = {"text": THEIRS, "background": OTHERS, **fields}
        report = known.request("POST", path, {"output": "html"}, json=body)
        assert report.status_code == 200 and "12 texts" in report.text
        assert OTHERS[0][:40] not in report.text
        assert known.request("POST", path, {"output": "csv"}, json=body).status_code == 200
    figure = known.request("POST", "/verify", {"output": "svg"}, json=body)
    assert_problem(figure, 409, "no_figure", "Tippett")


def test_the_client_and_the_library_give_the_services_numbers(server, corpus):
    corpus.add(TEXTS)
    corpus.run("/calibrations")
    model = AuthorClassifier(tune=None).fit(
        [t["text"] for t in TEXTS], [t["author"] for t in TEXTS]
    )
    with Client(server.url, corpus=corpus.name) as client:
        answers = [
            client.attribute(ASKED, background=LIKE_IT),
            client.attribute_batch([ASKED, *LIKE_IT], together=True).results[0],
            model.attribute(ASKED, background=LIKE_IT),
            model.attribute_batch([ASKED, *LIKE_IT], together=True).results[0],
        ]
        cases = [{"text": text, "known": KNOWN} for text in (THEIRS, *OTHERS)]
        ratios = [
            client.verify(THEIRS, known=KNOWN, background=OTHERS),
            client.verify_batch(cases, together=True).results[0],
            Verifier().verify(THEIRS, known=KNOWN, background=OTHERS),
        ]
    expected = corpus.attribute(ASKED, background=LIKE_IT)["ranking"][0]["chance"]
    assert [answer.ranking[0].chance for answer in answers] == pytest.approx([expected] * 4)
    assert [ratio.score for ratio in ratios] == pytest.approx([ratios[0].score] * 3)
    with pytest.raises(WhowroteError, match="background"):
        Verifier().verify(THEIRS, known=KNOWN)


def test_a_background_takes_the_kind_out_of_a_segmentation(known):
    def sentences(author, count):
        return " ".join(
            f"{passage(author, n, 20)} {passage('Cedar', f'{author}{n}', 25)}"
            for n in range(100, 100 + count)
        )

    text = f"{sentences('Ash', 40)} {sentences('Birch', 40)}"
    others = [sentences(f"Other {number}", 10) for number in range(10)]
    plain = known.call("POST", "/segment", json={"text": text})
    assert (plain["hands"][0]["author"], plain["background"]) == ("Cedar", None)
    found = known.call("POST", "/segment", json={"text": text, "background": others})
    assert [segment["author"] for segment in found["segments"]] == ["Ash", "Birch"]
    assert found["background"] == {"texts": len(others)}
    form = as_files("file", [text]) + as_files("background", others)
    assert known.call("POST", "/segment", files=form)["segments"] == found["segments"]
    with Client(str(known.client.base_url), corpus=known.name) as client:
        assert vars(client.segment(text, background=others).hands[0]) == found["hands"][0]


def test_a_segmentation_of_next_to_nothing_ends_with_a_background_too(known):
    def ask(text):
        return known.request("POST", "/segment", json={"text": text, "background": OTHERS})

    assert_problem(ask(""), 422, "text_too_short")
    assert_problem(ask(" "), 422, "text_too_short")
    # One letter is a token only to a tuned corpus.
    assert ask("a").status_code == known.request("POST", "/segment", json={"text": "a"}).status_code
