"""A bare HTTP client. It shares two cores with the server, so it must cost next to nothing."""

import socket
import time
from collections.abc import Iterable
from typing import Any

import orjson


class Wire:
    """One kept-alive connection."""

    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._answers = self._socket.makefile("rb")

    def send(self, method: str, path: str, body: bytes = b"", kind: str = "json") -> bytes:
        head = (
            f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
            f"Content-Type: application/{kind}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        self._socket.sendall(head.encode() + body)
        status, length = int(self._answers.readline().split()[1]), 0
        while (line := self._answers.readline().lower()) != b"\r\n":
            if line.startswith(b"content-length:"):
                length = int(line.partition(b":")[2])
        answer = self._answers.read(length)
        if status >= 300:
            raise RuntimeError(f"{method} {path}: {answer[:500]!r}")
        return answer

    def upload(self, corpus: str, lines: bytes) -> None:
        self.send("POST", f"/texts?corpus={corpus}", lines, "x-ndjson")

    def attribute(self, corpus: str, text: str) -> bytes:
        return self.send("POST", f"/attribute?corpus={corpus}", orjson.dumps({"text": text}))

    def attribute_all(self, corpus: str, texts: list[str], top: int) -> list[dict[str, Any]]:
        results = []
        for start in range(0, len(texts), 10_000):
            body = orjson.dumps({"texts": texts[start : start + 10_000], "top": top})
            answer = self.send("POST", f"/attribute/batch?corpus={corpus}", body)
            results += orjson.loads(answer)["results"]
        return results

    def latencies(self, corpus: str, texts: Iterable[str]) -> list[float]:
        seconds = []
        for text in texts:
            started = time.perf_counter()
            self.attribute(corpus, text)
            seconds.append(time.perf_counter() - started)
        return seconds
