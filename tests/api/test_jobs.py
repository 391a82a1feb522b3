import psycopg
import pytest

from app.store.database import Database
from tests.api.problems import assert_problem
from tests.corpora.waiting import until
from tests.prose import library, passage
from tests.servers import Corpus

DEFAULTS = {
    "tokens": {"kind": "osf", "n": 5},
    "p0": "author",
    "delta": 1.0,
    "fragment_size": None,
    "rule": "likelihood",
    "blend": None,
    "style": None,
    "cues": "all",
    "masked_words": [],
    "auto_tune": False,
}
WORDS = {"kind": "word", "n": 1}
# Long enough to be seen under way.
SLOW = {"scheme": "k-fold", "folds": 50, "tune": "paper"}


def test_settings_change_at_once_unless_texts_must_be_counted_again(stored_corpus):
    stored_corpus.add(library())
    assert stored_corpus.get("/settings") == DEFAULTS
    quick = stored_corpus.request("PATCH", "/settings", json={"delta": 0.5})
    assert (quick.status_code, quick.json()) == (200, DEFAULTS | {"delta": 0.5})
    slow = stored_corpus.request("PATCH", "/settings", json={"tokens": WORDS})
    assert slow.status_code == 202
    job = stored_corpus.wait_for(stored_corpus.client.get(slow.headers["location"]).json())
    assert (job["kind"], job["status"], job["progress"], job["error"]) == (
        "rebuild",
        "succeeded",
        1,
        None,
    )
    assert stored_corpus.get("/settings") == DEFAULTS | {"delta": 0.5, "tokens": WORDS}
    assert {text["tokens"] for text in stored_corpus.get("/texts")["items"]} == {120}


@pytest.mark.parametrize(
    "patch",
    [
        {"delta": 0},
        {"delta": None},
        {"delta": "2"},
        {"dleta": 2},
        {"fragment_size": 0},
        {"tokens": {"kind": "osf", "n": 33}},
        {"tokens": {"kind": "lz77", "n": 5}},
        {"tokens": {"kind": "lz77", "window": 10**9}},
        {"delta": 2, "p0": "other"},
    ],
)
def test_a_refused_change_leaves_no_trace(corpus, patch):
    assert_problem(corpus.request("PATCH", "/settings", json=patch), 422, "invalid_request")
    assert_problem(corpus.request("GET", "/settings"), 404, "corpus_not_found")


def test_jobs_queue_can_be_cancelled_and_keep_their_order(serve, database_url):
    corpus = Corpus(serve(database_url, max_queued_jobs=2).client)
    corpus.add(library(texts=50, words=600))
    slow = corpus.call("POST", "/evaluations", json=SLOW)
    while corpus.get(f"/jobs/{slow['id']}")["progress"] == 0:
        assert corpus.attribute(passage("Ash", 99))["author"] == "Ash"
    changes = [
        corpus.call("PATCH", "/settings", json={"tokens": cut})
        for cut in (WORDS, DEFAULTS["tokens"])
    ]
    refused = corpus.request("POST", "/tunings")
    assert_problem(refused, 503, "too_many_jobs")
    assert refused.headers["retry-after"]
    assert corpus.call("DELETE", f"/jobs/{slow['id']}")["status"] == "cancelled"
    assert [corpus.wait_for(job)["status"] for job in changes] == ["succeeded"] * 2
    assert corpus.get("/settings") == DEFAULTS
    assert [job["status"] for job in corpus.get("/jobs")["items"]] == [
        "succeeded",
        "succeeded",
        "cancelled",
    ]


def test_evaluations_of_every_scheme(corpus):
    test = Corpus(corpus.client)
    corpus.add(library(texts=6))
    test.add([{"author": name, "text": passage(name, 40)} for name in ("Ash", "Birch", "Stranger")])
    left_out = corpus.run("/evaluations")
    assert (left_out["accuracy"], len(left_out["texts"]), left_out["skipped"]) == (1, 18, 0)
    assert (
        corpus.run("/evaluations", scheme="k-fold", folds=3, settings={"tokens": WORDS})["accuracy"]
        > 0.9
    )
    assert corpus.run("/evaluations", scheme="holdout", test_corpus=test.name)["accuracy"] == 2 / 3
    assert corpus.get("/settings") == DEFAULTS
    missing = corpus.request(
        "POST", "/evaluations", json={"scheme": "holdout", "test_corpus": "none"}
    )
    assert_problem(missing, 404, "corpus_not_found")


def test_a_job_that_cannot_be_done_fails_with_its_reason(corpus):
    corpus.add(library(texts=1))
    job = corpus.wait_for(corpus.call("POST", "/evaluations"))
    assert (job["status"], job["result"], job["error"]["status"]) == ("failed", None, 409)


@pytest.mark.parametrize("space", ["paper", "all"])
def test_a_tuning_ends_with_its_settings_and_probabilities_in_place(corpus, space):
    corpus.add(library(texts=8, words=25))
    corpus.run("/tunings", space=space, apply=False)
    assert corpus.get("/settings") == DEFAULTS
    assert corpus.run("/tunings", space=space)["settings"] == corpus.get("/settings")
    answer = corpus.attribute(passage("Cedar", 99))
    assert (answer["author"], answer["calibration"]["revision"]) == ("Cedar", answer["revision"])


def test_a_blend_takes_a_new_author_at_once_and_can_be_switched_off(serve, database_url):
    server = serve(database_url, settle_seconds=1e6)
    corpus, text = Corpus(server.client), passage("Elm", 99)
    corpus.add(library(texts=8))
    corpus.configure(blend={"views": [{"kind": "char", "n": 4}, WORDS], "linear": True})
    corpus.add(library(["Elm"], 8))
    blended = corpus.attribute(text)
    assert (blended["author"], blended["ranked_by"]) == ("Elm", "score")
    server.restart()
    assert corpus.attribute(text) == blended
    assert corpus.request("PATCH", "/settings", json={"blend": None}).status_code == 200
    plain = corpus.attribute(text)
    assert plain["ranked_by"] == "log_probability"
    assert plain["ranking"][0]["log_probability"] == blended["ranking"][0]["log_probability"]


def test_one_corpus_can_fill_neither_the_queue_nor_the_runner(serve, sqlite_url):
    client = serve(sqlite_url, max_queued_jobs=2, settle_seconds=1e6).client
    *busy, other = Corpus(client), Corpus(client), Corpus(client)
    other.add(library())
    slow = []
    for corpus in busy:
        corpus.add(library(texts=50, words=600))
        slow.append(corpus.call("POST", "/evaluations", json=SLOW))
        while corpus.get(f"/jobs/{slow[-1]['id']}")["status"] == "queued":
            pass
    for _ in range(2):
        busy[0].call("POST", "/tunings")
    assert_problem(busy[0].request("POST", "/tunings"), 503, "too_many_jobs")
    assert other.run("/calibrations")["calibration"]
    assert [other.get(f"/jobs/{job['id']}")["status"] for job in slow] == ["running"] * 2
    later = other.call("POST", "/evaluations")
    busy[0].call("DELETE", f"/jobs/{slow[0]['id']}")
    other.wait_for(later)
    assert "succeeded" not in [job["status"] for job in busy[0].get("/jobs")["items"]]


def test_a_job_keeps_no_transaction_open(server_on_postgres):
    corpus = Corpus(server_on_postgres.client)
    corpus.add(library(texts=50, words=600))
    job, seen = corpus.call("POST", "/evaluations", json=SLOW), []
    oldest = "SELECT min(xact_start) FROM pg_stat_activity WHERE state = 'idle in transaction'"
    with psycopg.connect(server_on_postgres.database_url, autocommit=True) as connection:
        for _ in range(3):
            reached = job["progress"]
            while (job := corpus.get(f"/jobs/{job['id']}"))["progress"] == reached:
                pass
            seen.append(connection.execute(oldest).fetchone()[0])
    corpus.client.delete(f"/corpora/{corpus.name}")
    assert seen[0] is None or seen[0] != seen[-1]


def test_replaced_views_are_removed(serve, database_url):
    corpus = Corpus(serve(database_url).client)
    corpus.add(library())
    corpus.configure(tokens=WORDS)
    database = Database(database_url)

    def views_with_rows():
        tables = ("profiles", "vocabulary", "p0_changes")
        ids = " UNION ".join(
            ["SELECT id FROM views", *(f"SELECT view_id FROM {t}" for t in tables)]
        )
        with database.autocommit() as connection:
            return len(connection.exec_driver_sql(ids).all())

    until(lambda: views_with_rows() == 1)
    database.close()
    assert corpus.get("/tokens")["total"] > 0
