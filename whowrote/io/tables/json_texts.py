"""Texts from JSON (an object or a list of them) and from JSON Lines."""

import codecs
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import orjson

from whowrote.errors import InvalidError
from whowrote.io.blob import Blob
from whowrote.io.context import NOBODY, Context
from whowrote.io.encodings.decoding import as_stream, preview, text_blocks, utf8_blocks
from whowrote.io.failures import NoTextFieldError
from whowrote.io.model import Record
from whowrote.io.tables import json_parsing

# `\u00e9` spells one character with six bytes; the rest is room for other keys.
_BYTES_PER_CHARACTER = 6
_RUN_CHARACTERS = 1 << 17
_SPARE_BYTES = 1 << 20
# Keys under which a row may have its text by mistake: another word, or a misspelling.
_LIKE_TEXT = re.compile(r"(?:full)?[_ ]?(?:body|contents?|message|t[ex]{1,3}t?[seo]?)", re.I)
_FIELD_LIKE = re.compile(r"[\w .-]{1,40}")

_Row = tuple[object, str, bytes | None]  # a value, its origin, and its line if it has one


def load(blob: Blob, context: Context, limit: int | None = None) -> object:
    """Return a file's one JSON value, or refuse it past `limit` bytes."""
    data = bytearray()
    for block in text_blocks(blob, context):
        data += block.encode()
        if limit and len(data) > limit:
            raise context.text_too_long(blob.origin)
    return json_parsing.parse(data, blob.origin)


def read_json(blob: Blob, context: Context) -> Iterator[list[Record]]:
    """The texts of a JSON object, or of a list of them."""
    # A request is typed for us, so a strange field is a typo. A file is someone's export.
    fields = _Fields(blob, context, strict=blob.filename is None)
    if preview(blob, context, 4096).lstrip().startswith("["):
        return fields.records(_list_items(blob, context))
    return fields.records([(load(blob, context, longest_row(context)), blob.origin, None)])


def read_json_lines(blob: Blob, context: Context) -> Iterator[list[Record]]:
    """The texts of JSON Lines."""
    return _Fields(blob, context, strict=False).records(_lines(blob, context))


def objects(blob: Blob, context: Context) -> Iterator[tuple[object, str]]:
    """The values of JSON Lines or of a JSON list, each with its origin."""
    return ((value, origin) for value, origin, _ in _lines(blob, context))


def plain_rows(blob: Blob, context: Context) -> Iterator[Sequence[str]]:
    """A list of objects as a table, under the first one's keys."""
    titles = None
    for value, _ in objects(blob, context):
        if not isinstance(value, dict):
            return
        if titles is None:
            yield (titles := list(value)[:100])
        yield [str(cell) if type(cell) in (str, int) else "" for cell in map(value.get, titles)]


def _lines(blob: Blob, context: Context) -> Iterator[_Row]:
    longest = longest_row(context)
    opening, blocks = preview(blob, context).strip(), utf8_blocks(blob, context)
    if opening.startswith("["):
        yield from _list_items(blob, context)
        return
    if "\r" in opening and "\n" not in opening:
        blocks = (block.replace(b"\r", b"\n") for block in blocks)
    lines = iter(partial(as_stream(blocks).readline, longest), b"")
    place, short = f"{blob.origin}, line ", min(longest, json_parsing.MAX_VALUES)
    for number, line in enumerate(lines, 1):
        origin = f"{place}{number}"
        try:  # Nearly every line is short and sound, and needs none of the checks below.
            value = orjson.loads(line) if len(line) < short and not line.isspace() else None
        except orjson.JSONDecodeError:
            value = None
        if value is None:
            if len(line) == longest:
                raise context.text_too_long(origin)
            if line.isspace():
                context.count_empty_row(blob.origin)
                continue
            line = line.removeprefix(codecs.BOM_UTF8)  # Joined files keep each one's mark.
            value = json_parsing.parse(line, origin, is_line=True)
        yield value, origin, line


def _list_items(blob: Blob, context: Context) -> Iterator[_Row]:
    items = json_parsing.list_items(text_blocks(blob, context), blob.origin, longest_row(context))
    for number, item in enumerate(items, 1):
        yield item, f"{blob.origin}, item {number}", None


def longest_row(context: Context) -> int:
    """The most bytes that one JSON line or item may have."""
    return _BYTES_PER_CHARACTER * context.limits.text_characters + _SPARE_BYTES


class _Fields:
    """Finds the author, the name, the work and the text in a JSON object."""

    def __init__(self, blob: Blob, context: Context, *, strict: bool) -> None:
        options = context.options
        self._context = context
        self._strict = strict
        self._origin, self._is_a_file = blob.origin, blob.filename is not None
        self._author = options.author_column or "author"
        self._name = options.name_column or "name"
        self._text = options.text_column or "text"
        self._keys = {self._author, self._name, self._text}
        # A key that another option has taken is not the work's.
        self._work = options.work_column or ("" if "work" in self._keys else "work")
        self._keys |= {self._work} - {""}
        self._folded_keys = {key.strip().casefold(): key for key in self._keys}
        self._other_keys: set[str] = set(self._keys)

    def records(self, rows: Iterable[_Row]) -> Iterator[list[Record]]:
        """The records in short runs, which cost less than single ones to hand up to the reader."""
        skipped, before, run, size = 0, self._context.texts, [], 0
        for row, origin, line in rows:
            if record := self._record(row, origin, line):
                run.append(record)
                size += len(record.text) + 1000
                if size > _RUN_CHARACTERS:
                    yield run
                    run, size = [], 0
            else:
                skipped += 1
                self._context.count_empty_row(self._origin)
        yield run
        if skipped and self._context.texts == before:
            raise NoTextFieldError(
                "missing_field",
                f"{self._origin} holds no texts under the key `{self._text}`. If they are under "
                "another, name it in `text_column`.",
            )
        self._context.warn_of_skipped(skipped, "rows with no text or no author", self._origin)

    def _record(self, row: object, origin: str, line: bytes | None) -> Record | None:
        if not isinstance(row, dict):
            if isinstance(row, str) and not self._context.labelled:
                return self._context.record(None, None, row, origin)
            raise NoTextFieldError(
                "invalid_field", f"{origin} must be a JSON object with the field `{self._text}`."
            )
        if not self._other_keys.issuperset(row):
            self._meet_keys(row, origin)
        author, name, text = row.get(self._author), row.get(self._name), row.get(self._text)
        if not isinstance(text, str):
            # An export has messages that are only an attachment, a place or a poll.
            may_lack = self._text in row or (self._is_a_file and self._has_no_text(row))
            if text is None and may_lack and self._context.labelled and not self._strict:
                return None
            if self._text not in row:
                raise NoTextFieldError(
                    "missing_field",
                    f"{origin} has no field `{self._text}`. If the text is under another key, "
                    "name it in `text_column`.",
                )
            raise InvalidError("invalid_field", f"{origin}: `{self._text}` must be a string.")
        if author is not None and not isinstance(author, str):
            author = self._digits(author, self._author, origin, line)
        if name is not None and not isinstance(name, str):
            name = self._digits(name, self._name, origin, line)
        may_be_void = len(text) < 10 or author in NOBODY or text.isspace()
        if may_be_void and self._context.is_void(author, text, is_a_file=self._is_a_file):
            return None
        work = row.get(self._work) if self._work else None
        if work is not None and not isinstance(work, str):
            # In an export, `work` may be a key of its own that means something else.
            is_name = self._strict or type(work) in (int, float)
            work = self._digits(work, self._work, origin, line) if is_name else None
        return self._context.record(author, name, text, origin, work)

    def _has_no_text(self, row: dict[str, object]) -> bool:
        """Whether a row lacks its text because it has none, and not because of a misspelt key."""
        strings = (key for key, value in row.items() if isinstance(value, str))
        return self._text != "text" or not any(map(_LIKE_TEXT.fullmatch, strings))

    def _meet_keys(self, row: dict[str, object], origin: str) -> None:
        """Takes `Author` for `author`, and remembers keys that mean nothing to us."""
        for key in [key for key in row if key not in self._keys]:
            if self._strict:
                shown = f" `{key}`" if _FIELD_LIKE.fullmatch(key) else ""
                raise InvalidError(
                    "unknown_field",
                    f"{origin} has an unknown field{shown}. "
                    f"The fields are `{self._author}`, `{self._name}`, `work` and `{self._text}`.",
                )
            if meant := self._folded_keys.get(key.strip().casefold()):
                row.setdefault(meant, row[key])
            elif len(self._other_keys) < 1000:
                self._other_keys.add(key)

    def _digits(self, value: object, key: str, origin: str, line: bytes | None) -> str:
        if not self._strict and type(value) is int:
            return str(value)
        if not self._strict and type(value) is float:
            if value.is_integer() and abs(value) < 2**53:
                return str(int(value))
            # As it was written: a float would make 1.10 and 1.1 one name.
            if line and (written := _as_written(line, key)):
                return written
        raise InvalidError("invalid_field", f"{origin}: `{key}` must be a string.")


def _as_written(line: bytes, key: str) -> str | None:
    try:
        number: str | None = json.loads(line, parse_float=str, parse_int=str).get(key)
    except RecursionError:
        return None
    return number
