"""Turning a method's arguments into a request's path and body."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol
from urllib.parse import quote

from whowrote.errors import ArgumentError
from whowrote.inputs import as_texts, given, plain

Json = dict[str, Any]
FilePath = os.PathLike[str]


class RawBody(Protocol):
    """Bytes that are already encoded, with the headers that describe them."""

    @property
    def blocks(self) -> Iterable[bytes]: ...

    @property
    def headers(self) -> dict[str, str]: ...


Body = Json | list[Json] | FilePath | RawBody | None


def backgrounds(texts: Iterable[Any] | None, corpus: str | None) -> Json:
    """Return the options that give or name a background."""
    listing = None if texts is None else as_texts(texts, "background")
    return given(background=listing, background_corpus=corpus)


def in_path(name: str) -> str:
    """Escape a name as one segment of a path. A bare `..` would be resolved on the way."""
    return quote(name, safe="", errors="surrogatepass").replace(".", "%2E")


@contextmanager
def encoded(body: Body) -> Iterator[Json]:
    """Yield httpx's arguments for a body. A file stays open meanwhile, and is streamed."""
    if body is None:
        yield {}
    elif isinstance(body, dict | list):
        content = json.dumps(plain(body), default=_refuse).encode()
        yield {"content": content, "headers": {"content-type": "application/json"}}
    elif isinstance(body, os.PathLike):
        path = Path(body)
        if path.is_dir():
            detail = f"{path} is a folder. Read it with `read_texts`, and send its texts."
            raise ArgumentError(detail)
        with path.open("rb") as file:
            yield {"files": {"file": (path.name, file, "application/octet-stream")}}
    else:
        yield {"content": body.blocks, "headers": body.headers}


def _refuse(value: object) -> None:
    raise ArgumentError(f"A {type(value).__name__} cannot be sent as JSON.")
