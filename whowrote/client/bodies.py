"""Turning a method's arguments into a request's path and body."""

import json
import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

import httpx

from whowrote.errors import ArgumentError, InvalidError
from whowrote.inputs import plain
from whowrote.settings import Json

if TYPE_CHECKING:
    from whowrote.io.disk import File

FilePath = os.PathLike[str]
OnProgress = Callable[[float], object] | None

BLOCK_BYTES = 1 << 18
JSON_LINES = "application/x-ndjson"
_BYTES = "application/octet-stream"


class RawBody:
    """Bytes that are already encoded, with the headers that describe them."""

    files: Sequence[File] = ()

    def __init__(self, blocks: bytes | Iterable[bytes], media_type: str = _BYTES) -> None:
        self.blocks, self.headers = blocks, {"content-type": media_type}


class Form(RawBody):
    """Fields and files. The files are streamed and opened one at a time, so any number fit."""

    def __init__(
        self, files: Sequence[File], fields: Json | None = None, progress: OnProgress = None
    ) -> None:
        boundary = secrets.token_hex(16)
        super().__init__(self, f"multipart/form-data; boundary={boundary}")
        self.files, self._progress = files, progress
        start = f"--{boundary}\r\nContent-Disposition: form-data; name="
        self._fields = "".join(
            f'{start}"{name}"\r\n\r\n{value}\r\n'
            for name, value in httpx.QueryParams(fields).multi_items()
        ).encode(errors="surrogatepass")  # The service then names a field that is not Unicode.
        names = (file.name.replace("\\", "\\\\").replace('"', '\\"') for file in files)
        self._heads = [
            f'{start}"file"; filename="{name}"\r\nContent-Type: {_BYTES}\r\n\r\n'.encode()
            for name in names
        ]
        self._end = f"--{boundary}--\r\n".encode()
        frame = sum(map(len, (self._fields, *self._heads, self._end)))
        self.headers["content-length"] = str(frame + sum(file.size + 2 for file in files))

    def __iter__(self) -> Iterator[bytes]:
        sent, total = 0, sum(file.size for file in self.files)
        yield self._fields
        for head, file in zip(self._heads, self.files, strict=True):
            yield head
            for block in _read(file):
                yield block
                if self._progress:
                    sent += len(block)
                    self._progress(sent / total)
            yield b"\r\n"
        yield self._end


Body = Json | list[Json] | FilePath | RawBody | None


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
            yield {"files": {"file": (path.name, file, _BYTES)}}
    else:
        yield {"content": body.blocks, "headers": body.headers}


def _refuse(value: object) -> None:
    raise ArgumentError(f"A {type(value).__name__} cannot be sent as JSON.")


def _read(file: File) -> Iterator[bytes]:
    left = file.size
    with file.path.open("rb") as stream:
        while block := stream.read(min(left, BLOCK_BYTES)):
            left -= len(block)
            yield block
        if left or stream.read(1):
            detail = f"{file.path} changed while it was being sent. Try again."
            raise InvalidError("invalid_file", detail)
