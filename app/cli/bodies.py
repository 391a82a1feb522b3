"""Request bodies. Files are streamed and opened one at a time, so any number of them fit."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import IO, TYPE_CHECKING, Self

from app.cli.failures import CommandError

if TYPE_CHECKING:
    from whowrote.io.disk import File

_BLOCK_BYTES = 1 << 18
_BYTES = "application/octet-stream"


@dataclass(frozen=True)
class Body:
    """What a request sends: its bytes in blocks, and their headers."""

    blocks: Iterable[bytes]
    headers: dict[str, str]

    @classmethod
    def of(cls, content: bytes, media_type: str) -> Self:
        return cls([content], _headers(media_type, len(content)))


def piped(stream: IO[bytes]) -> Body:
    """Send a stream as it comes."""
    return Body(iter(partial(stream.read, _BLOCK_BYTES), b""), {"content-type": _BYTES})


def multipart(files: Sequence[File], on_sent: Callable[[int], None] = lambda size: None) -> Body:
    """Send files as a form, without holding them in memory."""
    boundary = secrets.token_hex(16)
    heads = [_part_head(boundary, file.name) for file in files]
    end = f"--{boundary}--\r\n".encode()

    def blocks() -> Iterator[bytes]:
        for head, file in zip(heads, files, strict=True):
            yield head
            for block in _read(file):
                yield block
                on_sent(len(block))
            yield b"\r\n"
        yield end

    length = sum(map(len, heads)) + sum(file.size + 2 for file in files) + len(end)
    return Body(blocks(), _headers(f"multipart/form-data; boundary={boundary}", length))


def _headers(media_type: str, length: int) -> dict[str, str]:
    return {"content-type": media_type, "content-length": str(length)}


def _part_head(boundary: str, name: str) -> bytes:
    quoted = name.replace("\\", "\\\\").replace('"', '\\"')
    return (
        f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{quoted}"\r\n'
        f"Content-Type: {_BYTES}\r\n\r\n"
    ).encode()


def _read(file: File) -> Iterator[bytes]:
    left = file.size
    with file.path.open("rb") as stream:
        while block := stream.read(min(left, _BLOCK_BYTES)):
            left -= len(block)
            yield block
        if left or stream.read(1):
            raise CommandError(f"{file.path} changed while it was being sent. Try again.")
