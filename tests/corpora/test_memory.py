"""Requests and jobs keep within the memory budget, and stop when nobody wants them."""

import gzip
import json
import socket
import threading

import numpy as np
import pytest

from app.corpora.memory import AbandonedError, MemoryBudget, Work
from app.corpora.snapshot import Snapshot
from tests.api.problems import assert_problem
from tests.corpora.waiting import until
from tests.prose import library, passage
from tests.servers import Corpus
from whowrote._native.progress import no_progress
from whowrote._native.supervision import supervisor
from whowrote._native.threads import in_parallel
from whowrote.dataset import Dataset
from whowrote.errors import TooLargeError, UnavailableError
from whowrote.model_selection.search import search
from whowrote.model_selection.spaces import Plan, Step
from whowrote.model_selection.splitter import Splitter
from whowrote.model_selection.tuning import tune
from whowrote.settings import Settings, TokenSpec

GIB = 1 << 30
TWELVE = {"views": [{"kind": "char", "n": n} for n in range(2, 14)], "linear": False}


def budget_of(nbytes, *, is_strict=True):
    return MemoryBudget(nbytes, lambda *_: 0, is_strict=is_strict)


def needing(nbytes):
    return lambda: supervisor().need("text", nbytes)


def test_only_a_budget_that_was_set_refuses_what_the_machine_could_do():
    with pytest.raises(TooLargeError, match="WHOWROTE_MEMORY_BUDGET_BYTES"):
        Work(budget_of(1)).run(needing(GIB // 2))
    Work(budget_of(1)).run(needing(GIB // 8), guess=GIB)
    lenient = budget_of(1, is_strict=False)
    Work(lenient).run(needing(GIB // 2))
    with pytest.raises(TooLargeError, match="this machine's memory"):
        Work(lenient).run(needing(1 << 60))
    assert lenient.held == 0


def test_the_quiet_begins_only_when_all_work_has_ended():
    budget, events = budget_of(GIB), []
    waiter = threading.Thread(
        target=lambda: (budget.wait_until_quiet(0.01), events.append("quiet"))
    )
    Work(budget).run(lambda: (waiter.start(), waiter.join(0.2), events.append("ended")))
    waiter.join()
    assert events == ["ended", "quiet"]


def test_large_work_takes_turns_and_small_work_never_waits():
    budget, events = budget_of(4 * GIB), []
    second = threading.Thread(
        target=lambda: events.append(Work(budget).run(lambda: needing(3 * GIB)() or budget.held))
    )

    def first():
        needing(3 * GIB)()
        second.start()
        Work(budget, patience=0).run(needing(GIB // 8))
        with pytest.raises(UnavailableError, match="Try again"):
            Work(budget, patience=0.2).run(needing(2 * GIB))
        events.append("first is done")

    Work(budget).run(first)
    second.join()
    assert events == ["first is done", 3 * GIB]


def test_work_on_other_threads_is_abandoned_too():
    work, done = Work(budget_of(GIB)), []

    def step(number):
        work.abandoned |= number == 5
        supervisor().check()
        done.append(number)

    with pytest.raises(AbandonedError):
        work.run(lambda: list(in_parallel(step, range(1000))))
    assert 5 not in done and len(done) < 20


@pytest.mark.parametrize("authors", [3, 300])
def test_the_size_of_an_index_is_estimated_within_a_factor_of_two(authors, monkeypatch):
    monkeypatch.setattr("whowrote.dataset._SAMPLE", 50_000)
    rows = library([str(number) for number in range(authors)], 2, 45_000 // authors)
    dataset = Dataset.of([row["text"] for row in rows], [row["author"] for row in rows])
    for view in (TokenSpec("char", 5), TokenSpec("word", 2)):
        estimate = dataset.index_bytes(view)
        assert 0.5 < estimate / dataset.index(view).nbytes < 2


def test_a_request_over_the_budget_is_refused_with_its_size(serve, sqlite_url):
    corpus = Corpus(serve(sqlite_url, memory_budget_bytes=300 << 20, settle_seconds=1e6).client)
    corpus.add(library())
    corpus.configure(blend=TWELVE)
    long = passage("Ash", 9) * 4200
    refused = corpus.request("POST", "/attribute", json={"text": long, "explain": True})
    assert_problem(refused, 413, "over_memory_budget", "300 MiB", "`explain`")
    assert corpus.attribute(long)["author"] == "Ash"


def test_work_stops_when_its_client_has_gone(serve, sqlite_url):
    server = serve(sqlite_url, settle_seconds=1e6)
    corpus = Corpus(server.client)
    corpus.configure(fragment_size=1, p0="history")
    corpus.add(library([str(number) for number in range(300)], 1, 20))
    body = json.dumps({"texts": [passage("Ash", 9) * 50] * 1000}).encode()
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(
            f"POST /attribute/batch?corpus={corpus.name} HTTP/1.1\r\nHost: localhost\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            + body
        )
        spent = server.metric("process_cpu_seconds_total")
        until(lambda: server.metric("process_cpu_seconds_total") > spent + 1)
    ended = 'whowrote_requests_total{method="POST",route="/attribute/batch",status='
    until(lambda: ended in server.client.get("/metrics").text)
    assert f'{ended}"499"' in server.client.get("/metrics").text


def test_a_tuning_keeps_to_the_views_that_fit_and_names_the_others(monkeypatch):
    rows = library(texts=8, words=25)
    dataset = Dataset.of([row["text"] for row in rows], [row["author"] for row in rows])
    monkeypatch.setattr(dataset, "index_bytes", lambda view: GIB * (view.n or 1))
    tight, ample = (
        Work(budget_of(size * GIB)).run(lambda: tune(dataset, "all")) for size in (30, 99)
    )
    assert ample.views.left_out == ()
    assert sum(view.n for view in tight.views.settings.views) <= 15
    assert tight.settings.style and tight.views.settings.blend
    (warning,) = [w for w in tight.to_json(apply=True)["warnings"] if w["code"] == "views_left_out"]
    assert "char 5" in warning["detail"]


def test_a_search_of_a_large_corpus_counts_only_its_sample_and_finds_the_same(monkeypatch):
    rows = library([str(number) for number in range(8)], 30, 8)
    step = Step((), 40, 1e9, np.inf, np.inf)
    plan = Plan((Settings().tokens, TokenSpec("word", 1)), step, step)

    def accuracies():
        works = [str(number // 2) for number in range(len(rows))]
        dataset = Dataset.of([row["text"] for row in rows], [row["author"] for row in rows], works)
        (found,) = search(Splitter(dataset), [np.arange(len(rows))], plan, no_progress)
        return {trial.settings: trial.accuracy for trial in found.trials}, len(dataset.indexes)

    usual, _ = accuracies()
    monkeypatch.setattr("whowrote.model_selection.search._LARGE_CORPUS", 0)
    assert accuracies() == (usual, 2)


def test_every_route_that_takes_texts_reserves_for_them(serve, sqlite_url):
    """The routes are those of the schema, so a new one is tested too."""
    server = serve(sqlite_url, memory_budget_bytes=300 << 20, settle_seconds=1e6)
    corpus, long = Corpus(server.client), "one two " * 2_000_000
    corpus.add(library())
    routes = {
        path
        for path, methods in server.client.get("/openapi.json").json()["paths"].items()
        if "multipart/form-data"
        in methods.get("post", {}).get("requestBody", {}).get("content", ())
    }
    assert routes > {"/texts", "/texts/preview", "/verify", "/group"}
    for path in routes - {"/texts", "/texts/preview"}:
        query = {"author": "Ash"} if path.startswith("/verify") else {}
        packed = {"file": ("long.txt.gz", gzip.compress(long.encode(), 1))}
        for body in ({"files": packed}, {"json": {"any": [{"field": long}]}}):
            assert_problem(corpus.request("POST", path, query, **body), 413, "over_memory_budget")
    many = {"text": "one", "known": [long[:1_000_000]] * 30}
    assert_problem(corpus.request("POST", "/verify", json=many), 413, "over_memory_budget")
    assert Corpus(server.client).add([{"author": "Elm", "text": long}])["added"] == 1


def test_what_is_built_for_all_requests_counts_but_outlasts_its_client():
    snapshot, work = Snapshot(None), Work(budget_of(GIB))
    with pytest.raises(TooLargeError):
        work.run(lambda: snapshot.derived("large", needing(2 * GIB)))

    def build():
        work.abandoned = True
        needing(GIB // 2)()
        supervisor().check()
        return "built"

    assert work.run(lambda: snapshot.derived("small", build)) == "built"
