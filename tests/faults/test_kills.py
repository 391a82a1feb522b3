"""`kill -9` loses nothing that was acknowledged, and stores nothing in part."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import httpx

from tests.faults.support import (
    assert_profiles_match_texts,
    batch,
    is_being_written,
    killed_if,
    query,
    stored_names,
    wait_until,
)
from tests.servers import Corpus

QUICK_TAKEOVER = {"job_lease_seconds": 1, "settle_seconds": 3600}


def test_killed_during_uploads(serve, database_url):
    server = serve(database_url, **QUICK_TAKEOVER)
    corpus, acknowledged = Corpus(server.client), []

    def upload_until_killed():
        with suppress(httpx.TransportError):
            for label in map(str, range(190)):
                corpus.add(batch(label, words=1000))
                acknowledged.append(label)

    with ThreadPoolExecutor() as pool:
        uploads = pool.submit(upload_until_killed)
        wait_until(lambda: len(acknowledged) >= 3 or uploads.done())
        wait_until(lambda: killed_if(server, lambda: is_being_written(database_url)))
        uploads.result()
    server.start()

    stored = Counter(stored_names(corpus))
    assert set(stored.values()) == {5}
    assert set(acknowledged) <= set(stored)
    assert len(stored) <= len(acknowledged) + 1
    corpus.add(batch("afterwards"))
    assert_profiles_match_texts(corpus)


def kill_during(server, corpus, submit):
    """Submits jobs until the server is killed with one running, and returns that one."""

    def status():
        return query(server.database_url, f"SELECT status FROM jobs WHERE id = {job['id']}")

    for attempt in range(20):
        job = submit(attempt)
        wait_until(lambda: status() not in ("queued", None))
        if killed_if(server, lambda: status() == "running"):
            return job
        corpus.wait_for(job)
    raise AssertionError("every job ended before it could be interrupted")


def test_killed_during_a_rebuild_and_then_an_evaluation(serve, database_url):
    server = serve(database_url, **QUICK_TAKEOVER)
    corpus = Corpus(server.client)
    corpus.add([text for label in range(6) for text in batch(label, words=2000)])
    tokens = {"kind": "char"}

    def rebuild(attempt):
        tokens["n"] = 3 + attempt % 2
        return corpus.call("PATCH", "/settings", json={"tokens": tokens})

    job = kill_during(server, corpus, rebuild)
    server.start()
    corpus.add(batch("meanwhile"))
    assert corpus.wait_for(job, 120)["status"] == "succeeded"
    assert corpus.get("/settings")["tokens"] == tokens
    assert stored_names(corpus).count("meanwhile") == 5
    assert_profiles_match_texts(corpus)

    job = kill_during(server, corpus, lambda _: corpus.call("POST", "/evaluations", json={}))
    server.start()
    assert corpus.wait_for(job, 120)["result"] == corpus.run("/evaluations")
