"""Storing files: in one request if they fit, else read here first and then stored in parts."""

import hashlib
import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import IO, Any, NamedTuple

from app.cli import terminal
from app.cli.bodies import Body, multipart
from app.cli.client import Client, Json
from app.cli.failures import CommandError
from app.cli.parts import in_parts
from whowrote import names
from whowrote.errors import ServiceError, WhowroteError
from whowrote.io import Options, Reader, Record
from whowrote.io.disk import File
from whowrote.io.library import local_reader, read_trees

_JSON_LINES = "application/x-ndjson"
# One file that the service refuses otherwise may be a bomb.
_MERELY_LARGE = ("request_too_large", "too_many_texts")


class Line(NamedTuple):
    """Where a text waits in a file, as a line of JSON."""

    offset: int
    size: int


def query_of(options: Options) -> dict[str, Any]:
    """The options as the service takes them. An older one knows only those that it had."""
    return {name: value for name, value in asdict(options).items() if value is not None}


def upload(client: Client, trees: list[list[File]], options: Options) -> Json:
    """The answer of `POST /texts`, or the sum of several."""
    # The service reads a request's paths as one tree, which may make authors of the wrong folders.
    if len(trees) == 1:
        files = trees[0]
        try:
            with terminal.progress("Adding") as show:
                body = multipart(files, _meter(files, show))
                return client.call("POST", "/texts", body, query_of(options))
        except ServiceError as error:
            if not error.may_fit_in_parts or (len(files) == 1 and error.code not in _MERELY_LARGE):
                raise
    reader = local_reader(options, trees)
    with tempfile.TemporaryFile() as spool:
        lines, longest = [], (0, 0, "")
        with terminal.progress("Reading"):
            for record in checked(read_trees(reader, trees)):
                lines.append(Line(spool.tell(), spool.write(_line(record))))
                longest = max(longest, (len(record.text), len(lines) - 1, record.origin))
        _check_fit(client, _body(spool, lines[longest[1] : longest[1] + 1]), longest[2])
        total = store_lines(client, spool, lines)
    return total | {"warnings": warnings_of(reader) + total["warnings"]}


def warnings_of(reader: Reader) -> list[Json]:
    """A reader's warnings as the service would give them."""
    return list(map(asdict, reader.warnings))


def checked(records: Iterator[Record]) -> Iterator[Record]:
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


def _meter(files: Sequence[File], show: Callable[[float], None]) -> Callable[[int], None]:
    total, sent = sum(file.size for file in files), 0

    def on_sent(size: int) -> None:
        nonlocal sent
        sent += size
        show(sent / total)

    return on_sent


def _line(record: Record) -> bytes:
    fields = {key: value for key, value in record._asdict().items() if key != "origin"}
    return json.dumps(fields, ensure_ascii=False).encode(errors="backslashreplace") + b"\n"


def _body(spool: IO[bytes], lines: Sequence[Line]) -> Body:
    def read(line: Line) -> bytes:
        spool.seek(line.offset)
        return spool.read(line.size)

    return Body.of(b"".join(map(read, lines)), _JSON_LINES)


def _check_fit(client: Client, longest: Body, origin: str) -> None:
    """Only the service knows its limits, so it is shown the longest text before any is stored."""
    try:
        client.call("POST", "/texts/preview", longest)
    except ServiceError as error:
        if error.status != 413:
            raise
        raise CommandError(f"{origin} is too long: {error.detail}") from None


def store_lines(client: Client, spool: IO[bytes], lines: list[Line]) -> Json:
    """Store texts in as few requests as fit, and return the sum of the answers."""
    total: Json = {"added": 0, "replaced": 0, "unchanged": 0, "warnings": [], "texts": []}
    authors: dict[str, Json] = {}

    def send(part: Sequence[Line]) -> Json:
        return client.call("POST", "/texts", _body(spool, part))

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
