"""Copying a corpus between services: its texts with their works, its settings, and `tuned`.

What was fitted is not sent. It depends only on the texts and the settings, so the copy fits the
same again.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from typing import IO, NamedTuple

from app.cli import terminal
from app.cli.bodies import Body
from app.cli.client import Client, Json
from app.cli.failures import CommandError, ProblemError
from app.cli.jobs import wait_for
from app.cli.parts import in_parts
from whowrote.names import corpus_name


class _Line(NamedTuple):
    offset: int
    size: int
    digest: bytes


class Original(NamedTuple):
    """A corpus on its way. Its texts are the `lines` of the file `spool`."""

    settings: Json
    tuned: bool
    spool: IO[bytes]
    lines: list[_Line]


def read_corpus(client: Client, spool: IO[bytes]) -> Original:
    """Fetch the client's corpus, with its texts into `spool`."""
    settings, name = client.call("GET", "/settings"), corpus_name(client.corpus)
    tuned = any(each["tuned"] for each in client.page("/corpora")["items"] if each["name"] == name)
    with terminal.progress("Reading"):
        lines = [_Line(spool.tell(), spool.write(line), _digest(line)) for line in _export(client)]
    return Original(settings, tuned, spool, lines)


def write_corpus(client: Client, original: Original) -> Json:
    """Make the client's corpus the same as the original, and return its entry in `/corpora`.

    Nothing is deleted, and a copy that was broken off can be run again.
    """
    wanted, held = {line.digest for line in original.lines}, _digests(client)
    if not held <= wanted:
        raise CommandError(
            f"The corpus {client.corpus} already holds other texts there, so nothing was changed. "
            "Delete it first, or choose another name with --to-corpus."
        )
    # A tuning that began meanwhile would choose settings of its own.
    _configure(client, original.settings | {"auto_tune": False})
    _store(client, original.spool, [line for line in original.lines if line.digest not in held])
    if _digests(client) != wanted:
        raise CommandError("The copy's texts differ from the original's. Was it being written to?")
    wait_for(client, client.call("POST", "/calibrations"), "Fitting")
    made = client.mark_tuned(original.tuned).model_dump()
    if original.settings.get("auto_tune"):
        _configure(client, {"auto_tune": True})
    return made


def _export(client: Client) -> Iterator[bytes]:
    for text in client.export():
        yield json.dumps(text.model_dump(exclude_none=True), ensure_ascii=False).encode() + b"\n"


def _digest(line: bytes) -> bytes:
    return hashlib.sha256(line).digest()


def _digests(client: Client) -> set[bytes]:
    try:
        client.call("GET", "/settings")
    except ProblemError as error:
        if error.code == "corpus_not_found":
            return set()
        raise
    return set(map(_digest, _export(client)))


def _configure(client: Client, settings: Json) -> None:
    if "status" in (job := client.call("PATCH", "/settings", settings)):
        wait_for(client, job, "Rebuilding")


def _store(client: Client, spool: IO[bytes], lines: list[_Line]) -> None:
    def read(line: _Line) -> bytes:
        spool.seek(line.offset)
        return spool.read(line.size)

    def send(part: Sequence[_Line]) -> int:
        client.call("POST", "/texts", Body.of(b"".join(map(read, part)), "application/x-ndjson"))
        return len(part)

    with terminal.progress("Storing") as show:
        sent = 0
        for count in in_parts(lines, lambda line: line.size, send):
            sent += count
            show(sent / len(lines))
