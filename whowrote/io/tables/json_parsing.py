"""JSON to values, with errors that say where, and a long list an item at a time."""

import codecs
import json
import re
from collections.abc import Iterator
from functools import partial

import numpy as np
import orjson

from whowrote.errors import InvalidError, TooLargeError
from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import as_stream, preview, text_blocks, undecodable, utf8_blocks

Item = tuple[object, str, bytes | None]  # a value, its origin, and its line if it has one

# A parsed value takes dozens of times the bytes of `[],`, so their number is bounded.
MAX_VALUES = 500_000
_SPACES = re.compile(r"[ \t\r\n]+")
_STRING = re.compile(rb'"[^"]*"?')


def load(blob: Blob, limit: int | None = None) -> object:
    """Return a file's one JSON value, or refuse it past `limit` bytes."""
    data = bytearray()
    for block in text_blocks(blob):
        data += block.encode()
        if limit and len(data) > limit:
            raise blob.text_too_long()
    return _parse(data, blob.origin)


def line_items(blob: Blob) -> Iterator[Item]:
    """The values of JSON Lines, or of a JSON list."""
    longest = blob.limits.json_row_bytes
    opening, blocks = preview(blob).strip(), utf8_blocks(blob)
    if opening.startswith("["):
        yield from list_items(blob)
        return
    if "\r" in opening and "\n" not in opening:
        blocks = (block.replace(b"\r", b"\n") for block in blocks)
    lines = iter(partial(as_stream(blocks).readline, longest), b"")
    prefix, short = f"{blob}, line ", min(longest, MAX_VALUES)
    for number, line in enumerate(lines, 1):
        origin = f"{prefix}{number}"
        try:  # Nearly every line is short and sound, and needs none of the checks below.
            value = orjson.loads(line) if len(line) < short and not line.isspace() else None
        except orjson.JSONDecodeError:
            value = None
        if value is None:
            if len(line) == longest:
                raise blob.at(f"line {number}").text_too_long()
            if line.isspace():
                blob.count_empty_row()
                continue
            line = line.removeprefix(codecs.BOM_UTF8)  # Joined files keep each one's mark.
            value = _parse(line, origin, is_line=True)
        yield value, origin, line


def _parse(data: bytes | bytearray, origin: str, *, is_line: bool = False) -> object:
    """Return the value that the JSON spells, or raise an error that says where it breaks."""
    if len(data) > MAX_VALUES:
        _check_values(data, origin)
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError as error:
        if "not valid UTF-8" in error.msg:
            raise undecodable(origin, "utf-8") from None
        place = f"column {error.colno}" if is_line else f"line {error.lineno}, column {error.colno}"
        raise _broken(origin, error, place) from None


def list_items(
    blob: Blob, noun: str = "item", keys: tuple[str, ...] = (), blocks: Iterator[str] | None = None
) -> Iterator[Item]:
    """The items of the file's list, or of that in `blocks`, holding little more than one at a time.

    With `keys`, the lists may lie in objects: under the last key, by way of the others.
    """
    cursor = _Cursor(blocks or text_blocks(blob), blob.origin, blob.limits.json_row_bytes)
    items = _within(cursor, keys, 0) if keys and cursor.peek() == "{" else _items(cursor)
    for number, item in enumerate(items, 1):
        yield item, f"{blob.origin}, {noun} {number}", None
    if cursor.peek():
        raise cursor.broken("more follows the end of the list")


def _items(cursor: _Cursor) -> Iterator[object]:
    return (cursor.value() for _ in cursor.members("[", "]"))


def _within(cursor: _Cursor, keys: tuple[str, ...], depth: int) -> Iterator[object]:
    if depth > 8 or cursor.peek() not in ("[", "{"):
        cursor.value()
    elif cursor.peek() == "[":
        for _ in cursor.members("[", "]"):
            yield from _within(cursor, keys, depth + 1)
    else:
        for _ in cursor.members("{", "}"):
            key = cursor.value()
            cursor.take(":")
            if key == keys[-1] and cursor.peek() == "[":
                yield from _items(cursor)
            elif key in keys:
                yield from _within(cursor, keys, depth + 1)
            else:
                cursor.value()


class _Cursor:
    def __init__(self, blocks: Iterator[str], origin: str, item_characters: int) -> None:
        self._blocks = filter(None, blocks)
        self._origin = origin
        self._limit = item_characters
        self._text = ""
        self._at = 0
        self._lines_before = 0
        self._decode = json.JSONDecoder(parse_constant=self._refuse_constant).raw_decode

    def peek(self) -> str:
        while True:
            if spaces := _SPACES.match(self._text, self._at):
                self._at = spaces.end()
            if self._at < len(self._text) or not self._read_more():
                return self._text[self._at : self._at + 1]

    def take(self, expected: str) -> str:
        found = self.peek()
        if not found or found not in expected:
            raise self.broken(f"expected {' or '.join(expected)}")
        self._at += 1
        return found

    def members(self, opening: str, closing: str) -> Iterator[None]:
        """Stops before each member of a list or an object, for the caller to read it."""
        self.take(opening)
        if self.peek() == closing:
            self.take(closing)
            return
        yield None
        while self.take("," + closing) == ",":
            yield None

    def value(self) -> object:
        self.peek()
        if len(self._text) - self._at < 64:
            self._read_more()  # A number that a block cuts in two would pass for a whole one.
        while True:
            try:
                value, self._at = self._decode(self._text, self._at)
            except json.JSONDecodeError as error:
                cut_short = error.pos > len(self._text) - 16 or error.msg.startswith("Unterminated")
                if not (cut_short and self._read_more()):
                    raise _broken(self._origin, error, self._place(error.pos)) from None
            except RecursionError:
                raise _too_deep(self._origin) from None
            except ValueError:
                raise self.broken("a number is too long") from None
            else:
                return value

    def broken(self, reason: str) -> InvalidError:
        return _broken(self._origin, json.JSONDecodeError(reason, "", 0), self._place(self._at))

    def _place(self, position: int) -> str:
        line = self._lines_before + self._text.count("\n", 0, position) + 1
        return f"line {line}"

    def _refuse_constant(self, name: str) -> None:
        raise self.broken(f"{name} is not a JSON value")

    def _read_more(self) -> bool:
        """Doubles what is held, so that a long item is parsed only a few times."""
        pieces = [self._text[self._at :]]
        wanted = held = len(pieces[0])
        if held > self._limit:
            detail = f"{self._origin}, {self._place(self._at)}: an item is too long."
            raise TooLargeError("text_too_long", detail)
        while wanted >= 0 and (block := next(self._blocks, "")):
            pieces.append(block)
            wanted -= len(block)
        if len(pieces) == 1:
            return False
        self._lines_before += self._text.count("\n", 0, self._at)
        self._text, self._at = "".join(pieces), 0
        if held > MAX_VALUES:
            _check_values(self._text.encode(), self._origin)
        return True


def _check_values(data: bytes | bytearray, origin: str) -> None:
    if _count_values(data) <= MAX_VALUES:
        return
    unescaped = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    if _count_values(_STRING.sub(b"", unescaped, count=2 * MAX_VALUES)) > MAX_VALUES:
        detail = f"{origin} holds over {MAX_VALUES:,} JSON values at once. Send it as JSON Lines."
        raise TooLargeError("json_too_large", detail)


def _count_values(data: bytes | bytearray) -> int:
    # Five times as fast as `bytes.count`.
    codes = np.frombuffer(data, np.uint8)
    blocks = (codes[start : start + (1 << 18)] for start in range(0, len(codes), 1 << 18))
    return sum(int(np.count_nonzero(block == mark)) for block in blocks for mark in b",[{")


def _too_deep(origin: str) -> InvalidError:
    return InvalidError("invalid_json", f"{origin}: the JSON is nested too deeply.")


def _broken(origin: str, error: json.JSONDecodeError, place: str) -> InvalidError:
    reason = error.msg.removesuffix(" at").removesuffix(" starting")
    at = error.doc[error.pos : error.pos + 9]
    if "depth" in reason or "recursion" in reason:
        return _too_deep(origin)
    if "surrogate" in reason:
        reason = "a string holds a lone surrogate, which is not a character"
    elif at.lstrip("-").startswith(("NaN", "Inf")):
        reason = "NaN and Infinity are not JSON values"
    elif "after document" in reason and at.startswith("{"):
        reason = "a second object follows; for one object on each line, set `format` to jsonl"
    return InvalidError("invalid_json", f"{origin} is not valid JSON at {place}: {reason}.")
