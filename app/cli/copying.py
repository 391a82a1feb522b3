"""Copying a corpus between services: its texts with their works, its settings, and `tuned`.

What was fitted is not sent. It depends only on the texts and the settings, so the copy fits the
same again.
"""

import hashlib
import json
from collections.abc import Iterator
from typing import IO, NamedTuple

from app.cli import terminal
from app.cli.client import Client, Json
from app.cli.failures import CommandError
from app.cli.jobs import wait_for
from app.cli.uploading import Line, store_lines
from whowrote.errors import ServiceError
from whowrote.names import corpus_name


class Original(NamedTuple):
    """A corpus on its way. Its texts are the `lines` of the file `spool`, by digest."""

    settings: Json
    tuned: bool
    spool: IO[bytes]
    lines: dict[bytes, Line]


def read_corpus(client: Client, spool: IO[bytes]) -> Original:
    """Fetch the client's corpus, with its texts into `spool`."""
    settings, name = client.call("GET", "/settings"), corpus_name(client.corpus)
    tuned = any(each["tuned"] for each in client.page("/corpora")["items"] if each["name"] == name)
    with terminal.progress("Reading"):
        lines = {_digest(line): Line(spool.tell(), spool.write(line)) for line in _export(client)}
    return Original(settings, tuned, spool, lines)


def write_corpus(client: Client, original: Original) -> Json:
    """Make the client's corpus the same as the original, and return its entry in `/corpora`.

    Nothing is deleted, and a copy that was broken off can be run again.
    """
    wanted, held = set(original.lines), _digests(client)
    if not held <= wanted:
        raise CommandError(
            f"The corpus {client.corpus} already holds other texts there, so nothing was changed. "
            "Delete it first, or choose another name with --to-corpus."
        )
    # A tuning that began meanwhile would choose settings of its own.
    client.configure(original.settings | {"auto_tune": False})
    lacking = [line for digest, line in original.lines.items() if digest not in held]
    store_lines(client, original.spool, lacking)
    if _digests(client) != wanted:
        raise CommandError("The copy's texts differ from the original's. Was it being written to?")
    wait_for(client, client.call("POST", "/calibrations"), "Fitting")
    made = client.mark_tuned(original.tuned).model_dump()
    if original.settings.get("auto_tune"):
        client.configure({"auto_tune": True})
    return made


def _export(client: Client) -> Iterator[bytes]:
    for text in client.export():
        yield json.dumps(text.model_dump(exclude_none=True), ensure_ascii=False).encode() + b"\n"


def _digest(line: bytes) -> bytes:
    return hashlib.sha256(line).digest()


def _digests(client: Client) -> set[bytes]:
    try:
        client.call("GET", "/settings")
    except ServiceError as error:
        if error.code == "corpus_not_found":
            return set()
        raise
    return set(map(_digest, _export(client)))
