"""Storing files: in one request if they fit, else read here first and then stored in parts.

A dry run stops after that reading, so it needs no service and no database.
"""

import hashlib
import json
import shutil
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from typing import IO, NamedTuple

from app.cli import terminal
from app.cli.client import Client
from app.cli.failures import CommandError
from app.cli.parts import in_parts
from whowrote import names
from whowrote.client.bodies import BLOCK_BYTES, JSON_LINES, Form, RawBody
from whowrote.errors import ServiceError, WhowroteError
from whowrote.io import Options, Record, Source
from whowrote.io.disk import File
from whowrote.io.library import local_reader, read_trees
from whowrote.settings import Json

# One file that the service refuses otherwise may be a bomb.
_MERELY_LARGE = ("request_too_large", "too_many_texts")


class Line(NamedTuple):
    """Where a text waits in a file, as a line of JSON."""

    offset: int
    size: int


def upload(client: Client, trees: list[list[File]], pipe: IO[bytes] | None, options: Json) -> Json:
    """The answer of `POST /texts`, or the sum of several. A pipe is sent as it comes."""
    if pipe:
        blocks = iter(partial(pipe.read, BLOCK_BYTES), b"")
        return client.request("POST", "/texts", RawBody(blocks), options)
    # The service reads a request's paths as one tree, which may make authors of the wrong folders.
    if len(trees) == 1:
        files = trees[0]
        try:
            with terminal.progress("Adding") as show:
                return client.request("POST", "/texts", Form(files, progress=show), options)
        except ServiceError as error:
            if not error.may_fit_in_parts or (len(files) == 1 and error.code not in _MERELY_LARGE):
                raise
    reader = local_reader(Options(**options), trees)
    with tempfile.TemporaryFile() as spool:
        lines, longest = [], (0, 0, "")
        with terminal.progress("Reading"):
            for record in _checked(read_trees(reader, trees)):
                lines.append(Line(spool.tell(), spool.write(_line(record))))
                longest = max(longest, (len(record.text), len(lines) - 1, record.origin))
        _check_fit(client, _body(spool, lines[longest[1] : longest[1] + 1]), longest[2])
        total = store_lines(client, spool, lines)
    return total | {"warnings": [*map(asdict, reader.warnings), *total["warnings"]]}


def dry_run(trees: list[list[File]], pipe: IO[bytes] | None, options: Json) -> Json:
    """The count of texts, each author's texts, works and characters, and the warnings."""
    reader = local_reader(Options(**options), trees)

    def piped(stream: IO[bytes]) -> Iterator[Record]:
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(stream, copy)
            yield from reader.read(Source(copy))

    texts, characters = Counter[str](), Counter[str]()
    works: dict[str, set[str | None]] = defaultdict(set)
    for record in _checked(piped(pipe) if pipe else read_trees(reader, trees)):
        author = record.author or ""
        texts[author] += 1
        characters[author] += len(record.text)
        works[author] |= {record.work} - {None}
    authors = [
        {"name": name, "texts": count, "works": len(works[name]), "characters": characters[name]}
        for name, count in sorted(texts.items(), key=lambda item: item[0].casefold())
    ]
    return {"texts": texts.total(), "authors": authors, "warnings": [*map(asdict, reader.warnings)]}


def _checked(records: Iterator[Record]) -> Iterator[Record]:
    """Refuses what one request would refuse but several would let through."""
    seen: dict[tuple[str, str], tuple[bytes, str]] = {}
    count = 0
    for record in records:
        if not record.author:
            raise CommandError(f"Nothing says who wrote {record.origin}. Give --author.")
        body = names.encoded(record.text, record.origin)
        if record.name:
            key, digest = (record.author, record.name), hashlib.sha256(body).digest()
            first_digest, first_origin = seen.setdefault(key, (digest, record.origin))
            if first_digest != digest:
                raise CommandError(
                    f"{first_origin} and {record.origin} are different texts under one author "
                    "and name. Rename one."
                )
        count += 1
        yield record
    if not count:
        raise CommandError("The files hold no texts.")


def _line(record: Record) -> bytes:
    fields = {key: value for key, value in record._asdict().items() if key != "origin"}
    return json.dumps(fields, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _body(spool: IO[bytes], lines: Sequence[Line]) -> RawBody:
    def read(line: Line) -> bytes:
        spool.seek(line.offset)
        return spool.read(line.size)

    return RawBody(b"".join(map(read, lines)), JSON_LINES)


def _check_fit(client: Client, longest: RawBody, origin: str) -> None:
    """Only the service knows its limits, so it is shown the longest text before any is stored."""
    try:
        client.request("POST", "/texts/preview", longest)
    except ServiceError as error:
        if error.status != 413:
            raise
        raise CommandError(f"{origin} is too long: {error.detail}") from None


def store_lines(client: Client, spool: IO[bytes], lines: list[Line]) -> Json:
    """Store texts in as few requests as fit, and return the sum of the answers."""
    total: Json = {"added": 0, "replaced": 0, "unchanged": 0, "warnings": [], "texts": []}
    authors: dict[str, Json] = {}

    def send(part: Sequence[Line]) -> Json:
        return client.request("POST", "/texts", _body(spool, part))

    try:
        with terminal.progress("Storing") as show:
            for answer in in_parts(lines, lambda line: line.size, send):
                for field in ("added", "replaced", "unchanged", "warnings", "texts"):
                    total[field] += answer[field]
                total["revision"] = answer["revision"]
                authors |= {author["name"]: author for author in answer["authors"]}
                show(len(total["texts"]) / len(lines))
    except WhowroteError, KeyboardInterrupt:
        if total["texts"]:
            terminal.note(
                f"{len(total['texts']):,} of {len(lines):,} texts were stored. "
                "Running the command again adds the rest."
            )
        raise
    return total | {"authors": list(authors.values())}
