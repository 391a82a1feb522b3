"""A multipart form as files and fields.

Starlette's own form reader takes a field that is not UTF-8 for Latin-1, and a form that breaks
off for a whole one: both would be silent misreads.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from email.message import Message
from email.utils import collapse_rfc2231_value
from tempfile import TemporaryFile
from typing import IO

import orjson
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from app.api.runtime import IN_MEMORY_BYTES
from whowrote.errors import InvalidError, TooLargeError
from whowrote.io import Source
from whowrote.io.paths import is_junk
from whowrote.names import quoted

_MOST_FIELD_BYTES = 1 << 16
_MOST_FIELDS = 100
_BLOCK_BYTES = 1 << 18
# A quoted value, which is passed over, or a parameter of RFC 2231 with the number of its section.
_SECTION = re.compile(r'"[^"]*"|;\s*(\w+)\*(\d*)')


@dataclass(slots=True)
class _Part:
    headers: dict[bytes, bytes] = field(default_factory=dict)
    content: IO[bytes] = field(default_factory=io.BytesIO)


class _Collector:
    """Listens to the parser. A large part moves to a temporary file, which `files` closes."""

    def __init__(self, most_files: int, files: ExitStack) -> None:
        self.parts: list[_Part] = []
        self.ended = False
        self._most_files, self._files = most_files, files
        self._name = self._value = b""

    def parser(self, boundary: bytes) -> MultipartParser:
        return MultipartParser(
            boundary,
            {
                "on_part_begin": self._begin,
                "on_header_field": self._add_to_name,
                "on_header_value": self._add_to_value,
                "on_header_end": self._end_header,
                "on_part_data": self._add_content,
                "on_end": self._end,
            },
        )

    def _begin(self) -> None:
        if len(self.parts) > self._most_files + _MOST_FIELDS:
            raise _too_many(self._most_files)
        self.parts.append(_Part())

    def _add_to_name(self, data: bytes, start: int, end: int) -> None:
        self._name += data[start:end]

    def _add_to_value(self, data: bytes, start: int, end: int) -> None:
        self._value += data[start:end]

    def _end_header(self) -> None:
        self.parts[-1].headers[self._name.lower()] = self._value
        self._name = self._value = b""

    def _add_content(self, data: bytes, start: int, end: int) -> None:
        part = self.parts[-1]
        if isinstance(part.content, io.BytesIO) and part.content.tell() > IN_MEMORY_BYTES:
            so_far = part.content.getvalue()
            part.content = self._files.enter_context(TemporaryFile())  # noqa: SIM115
            part.content.write(so_far)
        part.content.write(data[start:end])

    def _end(self) -> None:
        self.ended = True


def split_form(
    body: Source, most_files: int, files: ExitStack, apart: Mapping[str, list[Source]]
) -> tuple[list[Source], dict[str, list[str]]]:
    """Return a multipart form's files and its other fields. Those of some fields go `apart`."""
    sources, fields = list[Source](), defaultdict(list)
    for part in _parts(body, _Collector(most_files, files), most_files):
        name, filename = _names(part.headers.get(b"content-disposition", b""))
        content_type = part.headers.get(b"content-type", b"").decode("latin-1") or None
        size, what = part.content.tell(), f"The form's field {quoted(name)}"
        part.content.seek(0)
        if size == 0 and not filename:
            continue  # what a browser sends for an input that was left empty
        if filename is not None or name in ("file", "files"):
            apart.get(name, sources).append(Source(part.content, filename or None, content_type))
        elif name == "text" or name in apart:
            # As a row of JSON Lines, in which nothing is sniffed or stripped.
            row = orjson.dumps({"text": _decoded(part.content.read(), what)})
            apart.get(name, sources).append(Source(io.BytesIO(row), None, "application/x-ndjson"))
        elif size > _MOST_FIELD_BYTES and name != "listing":
            raise InvalidError("invalid_form", f"{what} is too long. Send a text as `file`.")
        else:
            fields[name].append(_decoded(part.content.read(), what))
    return sources, fields


def _parts(body: Source, collector: _Collector, most_files: int) -> list[_Part]:
    try:
        boundary = parse_options_header(body.content_type)[1].get(b"boundary")
        if not boundary:
            raise _broken("its content type names no boundary")
        _check_count(body.stream, boundary, most_files)
        body.stream.seek(0)
        parser = collector.parser(boundary)
        while block := body.stream.read(_BLOCK_BYTES):
            parser.write(block)
    except FormParserError, ValueError, TypeError:
        raise _broken("it does not follow its boundary and headers") from None
    if not collector.ended:
        raise _broken("it breaks off before its last boundary")
    return collector.parts


def _check_count(stream: IO[bytes], boundary: bytes, most_files: int) -> None:
    """Refuses too many files in a small share of the time that parsing them would take."""
    mark = b"--" + boundary + b"\r\n"
    parts = sum(block.count(mark) for block in _blocks_of_parts(stream, mark))
    if parts <= most_files:
        return
    named = re.compile(re.escape(mark) + rb'(?:[^\r\n]++\r\n){0,3}?[^\r\n]*; ?filename="([^"]+)')
    paths = (path for block in _blocks_of_parts(stream, mark) for path in named.findall(block))
    if parts > most_files + _MOST_FIELDS + 1 or (
        sum(not is_junk(path.decode("latin-1")) for path in paths) > most_files
    ):
        raise _too_many(most_files)


def _blocks_of_parts(stream: IO[bytes], mark: bytes) -> Iterator[bytes]:
    """The form in blocks that never end within a part's first lines."""
    stream.seek(0)
    rest = b""
    while more := stream.read(_BLOCK_BYTES):
        block = rest + more
        cut = block.find(mark, max(0, len(block) - 4096))
        cut = cut if cut >= 0 else max(0, len(block) - len(mark))
        yield block[:cut]
        rest = block[cut:]
    yield rest


def _too_many(most_files: int) -> TooLargeError:
    detail = f"The form has more files than the limit of {most_files:,}. Split it."
    return TooLargeError("too_many_files", detail)


def _names(disposition: bytes) -> tuple[str, str | None]:
    """A part's field name and file name."""
    header = Message()
    header["content-disposition"] = line = _decoded(disposition, "A file's or a field's name")
    sections = {(name, bool(number)) for name, number in _SECTION.findall(line.lower())}
    if len(dict(sections)) < len(sections):  # Python would drop one, or join the two.
        raise _broken("a name is given both whole and in numbered sections")
    try:
        found = {
            name: collapse_rfc2231_value(value, "strict", "utf-8").encode().decode()
            if isinstance(value, tuple)
            else value
            for name, value in header.get_params([], header="content-disposition")
        }
    except ValueError, TypeError:  # the charset may be any codec, and may give half a character
        raise _broken("a name is not in the charset that it claims. Use UTF-8") from None
    if "name" not in found:
        raise _broken("one of its parts has no name")
    filename = found.get("filename")
    # Browsers and curl send a quotation mark in a name so.
    return found["name"], filename and filename.replace("%22", '"')


def _decoded(content: bytes, what: str) -> str:
    try:
        return content.decode()
    except UnicodeDecodeError:
        detail = f"{what} is not UTF-8. Only a file's content may be in another encoding."
        raise InvalidError("invalid_form", detail) from None


def _broken(fault: str) -> InvalidError:
    return InvalidError("invalid_form", f"The multipart form is broken: {fault}. Send it again.")
