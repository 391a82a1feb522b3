"""Texts from JSON (an object or a list of them) and from JSON Lines."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from whowrote.errors import InvalidError
from whowrote.io.blob import Blob
from whowrote.io.context import NOBODY
from whowrote.io.encodings.decoding import preview
from whowrote.io.model import Record
from whowrote.io.place import NoTextFieldError
from whowrote.io.tables.json_parsing import Item, line_items, list_items, load

_RUN_CHARACTERS = 1 << 17
# Keys under which a row may have its text by mistake: another word, or a misspelling.
_LIKE_TEXT = re.compile(r"(?:full)?[_ ]?(?:body|contents?|message|t[ex]{1,3}t?[seo]?)", re.I)
_FIELD_LIKE = re.compile(r"[\w .-]{1,40}")


def read_json(blob: Blob) -> Iterator[list[Record]]:
    """The texts of a JSON object, or of a list of them."""
    # A request is typed for us, so a strange field is a typo. A file is someone's export.
    fields = _Fields(blob, strict=blob.filename is None)
    if preview(blob, 4096).lstrip().startswith("["):
        return fields.records(list_items(blob))
    return fields.records([(load(blob, blob.limits.json_row_bytes), blob.origin, None)])


def read_jsonl(blob: Blob) -> Iterator[list[Record]]:
    """The texts of JSON Lines."""
    return _Fields(blob, strict=False).records(line_items(blob))


def plain_rows(blob: Blob) -> Iterator[Sequence[str]]:
    """A list of objects as a table, under the first one's keys."""
    titles = None
    for value, _, _ in line_items(blob):
        if not isinstance(value, dict):
            return
        if titles is None:
            yield (titles := list(value)[:100])
        yield [str(cell) if type(cell) in (str, int) else "" for cell in map(value.get, titles)]


class _Fields:
    """Finds the author, the name, the work and the text in a JSON object."""

    def __init__(self, blob: Blob, *, strict: bool) -> None:
        options = blob.options
        self._blob, self._context = blob, blob.context
        self._strict, self._is_a_file = strict, blob.filename is not None
        self._author = options.author_column or "author"
        self._name = options.name_column or "name"
        self._text = options.text_column or "text"
        self._keys = {self._author, self._name, self._text}
        # A key that another option has taken is not the work's.
        self._work = options.work_column or ("" if "work" in self._keys else "work")
        self._keys |= {self._work} - {""}
        self._folded_keys = {key.strip().casefold(): key for key in self._keys}
        self._other_keys: set[str] = set(self._keys)

    def records(self, rows: Iterable[Item]) -> Iterator[list[Record]]:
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
                self._blob.count_empty_row()
        yield run
        if skipped and self._context.texts == before:
            raise NoTextFieldError(
                "missing_field",
                f"{self._blob} holds no texts under the key `{self._text}`. If they are under "
                "another, name it in `text_column`.",
            )
        self._blob.warn_of_skipped(skipped, "rows with no text or no author")

    def _record(self, row: object, origin: str, line: bytes | None) -> Record | None:
        if not isinstance(row, dict):
            if isinstance(row, str) and not self._context.labelled:
                return self._context.record(None, None, row, origin)
            detail = f"{origin} must be a JSON object with the field `{self._text}`."
            raise NoTextFieldError("invalid_field", detail)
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
            with suppress(RecursionError):
                if line and (written := json.loads(line, parse_float=str, parse_int=str).get(key)):
                    return str(written)
        raise InvalidError("invalid_field", f"{origin}: `{key}` must be a string.")
