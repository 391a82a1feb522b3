"""Errors, proxies, and services of other releases."""

import pickle
import socket
import subprocess
import sys
import threading

import httpx
import pytest

from tests.servers import ROOT
from whowrote import Client, WhowroteError


def failure(call):
    with pytest.raises(WhowroteError) as raised:
        call()
    return raised.value


def answering(fields):
    return Client(transport=httpx.MockTransport(lambda _: httpx.Response(200, json=fields)))


@pytest.fixture
def proxy_variable(monkeypatch):
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    return lambda value: monkeypatch.setenv("ALL_PROXY", value)


def test_a_problem_is_raised_with_its_code(client):
    error = failure(client.settings)
    assert (error.status, error.code, str(error)) == (404, "corpus_not_found", error.detail)
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.status, copy.code, str(copy)) == (404, "corpus_not_found", error.detail)


def test_a_failed_job_is_raised_with_its_code(client):
    client.add_text("Just the one text.", author="Ash")
    assert failure(client.evaluate).code == "too_few_texts"


def test_fields_that_a_newer_service_adds_are_passed_over():
    newer = {"tokens": {"kind": "char", "n": 3, "stem": True}, "delta": 2, "depth": 3}
    assert answering(newer).settings().tokens.n == 3
    error = failure(answering({"rule": "plurality"}).settings)
    assert error.code == "unexpected_answer" and "`rule`" in error.detail


@pytest.mark.parametrize("scheme", ["socks5", "socks", "socks4", "http"])
def test_this_machine_is_reached_whatever_the_proxy(server, proxy_variable, scheme):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        proxy_variable(f"{scheme}://127.0.0.1:{closed.getsockname()[1]}")
        assert Client(server.url).health().status == "ok"


def test_another_machine_is_reached_through_a_socks_proxy(proxy_variable):
    asked = bytearray()

    def relay(listener):
        """Plays the proxy and the service behind it."""
        connection, _ = listener.accept()
        with connection:
            connection.recv(99)
            connection.sendall(b"\5\0")
            asked.extend(connection.recv(999))
            connection.sendall(b"\5\0\0\1" + bytes(6))
            connection.recv(9999)
            connection.sendall(b'HTTP/1.0 200 OK\r\n\r\n{"status": "ok", "version": "1"}')

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=relay, args=(listener,), daemon=True).start()
        proxy_variable(f"socks://127.0.0.1:{listener.getsockname()[1]}")
        assert Client("http://whowrote.invalid").health().version == "1"
        proxy_variable(f"socks4://127.0.0.1:{listener.getsockname()[1]}")
        assert failure(lambda: Client("http://whowrote.invalid")).code == "bad_proxy"
    assert b"whowrote.invalid" in asked


def test_the_client_loads_neither_the_method_nor_the_service():
    program = "import sys; from whowrote import Client; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    loaded = set(done.stdout.split())
    assert "httpx" in loaded
    assert not loaded & {"numpy", "numba", "sklearn", "fastapi", "sqlalchemy"}


@pytest.mark.parametrize(("key", "sent"), [("secret", "Bearer secret"), (None, "Basic dTpw")])
def test_a_password_in_the_url_does_not_replace_the_key(key, sent):
    echo = httpx.MockTransport(lambda request: httpx.Response(200, json=dict(request.headers)))
    client = Client("http://u:p@localhost", key=key, transport=echo)
    assert client.request("GET", "/health")["authorization"] == sent
