"""A client that goes silent loses its place, and one that is only slow does not."""

import socket
import time

import pytest

from tests.faults.support import stored_names, wait_until
from tests.servers import Corpus, Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    url = f"sqlite:///{tmp_path_factory.mktemp('stalls') / 'whowrote.db'}"
    with Server(url, stall_seconds=1.5, max_requests=1, settle_seconds=1e6) as started:
        yield started


def begin(server, line, rest=""):
    connection = socket.create_connection(("127.0.0.1", server.port), timeout=60)
    connection.sendall(f"{line} HTTP/1.1\r\nHost: localhost\r\n{rest}".encode())
    return connection


@pytest.mark.parametrize(
    "start", ["Content-Length: 99\r\n\r\nHalf", "Transfer-Encoding: chunked\r\n\r\n4\r\nHalf\r\n"]
)
def test_a_stalled_upload_is_told_so_and_stores_nothing(server, start):
    with begin(server, "POST /texts?author=Ash", start) as connection:
        answer = b"".join(iter(lambda: connection.recv(9999), b""))
    assert answer.startswith(b"HTTP/1.1 408") and b'"request_stalled"' in answer
    assert stored_names(Corpus(server.client, "default")) == []


def test_a_slow_but_steady_upload_succeeds(server):
    def drops():
        for _ in range(8):
            time.sleep(0.3)
            yield b"drop "

    answer = Corpus(server.client).call("POST", "/texts", {"author": "Ash"}, content=drops())
    assert answer["added"] == 1


def test_a_client_that_stops_reading_loses_its_place(server):
    corpus = Corpus(server.client)
    corpus.add([{"author": "Ash", "text": f"{n} " + "-" * 4_000_000} for n in range(4)])
    with begin(server, f"GET /export?corpus={corpus.name}", "\r\n") as connection:
        assert b"200 OK" in connection.recv(99)
        wait_until(lambda: server.client.get("/corpora").is_success, 30, pause=0.1)
    assert "a request failed" not in server.log
