"""The sheets of an xlsx workbook."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any, cast

import openpyxl

from whowrote.errors import TooLargeError
from whowrote.io.containers.archives import open_part
from whowrote.io.context import Context
from whowrote.io.documents.markup import Attributes, Walker
from whowrote.io.failures import damaged, damaged_as
from whowrote.io.tables.rows import ERROR_CELL, Row, Sheet, place_of

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")

warnings.filterwarnings("ignore", module="openpyxl")


def xlsx_sheets(archive: zipfile.ZipFile, origin: str, context: Context) -> Iterator[Sheet]:
    """Each sheet, read a row at a time."""
    _inspect(archive, origin, context)
    with damaged_as("xlsx", origin):
        book = openpyxl.load_workbook(
            cast("IO[bytes]", archive.fp), read_only=True, data_only=True, keep_links=False
        )
    for sheet in book.worksheets:
        place = place_of(origin, sheet.title, len(book.worksheets))
        yield Sheet(place, sheet.sheet_state == "visible", _rows(sheet, place))


def _inspect(archive: zipfile.ZipFile, origin: str, context: Context) -> None:
    """openpyxl bounds nothing, so every XML part first passes the walker that does."""
    inspector = _Inspector(origin, context)
    for path in archive.namelist():
        part = open_part(archive, path, origin, context)
        is_xml = part.head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"")
        is_drawing = path.endswith((".vml", ".svg")) and archive.getinfo(path).file_size < 1 << 20
        if is_xml and part.head and not is_drawing:
            # Sheets are read a row at a time, and strings are small; the rest become trees.
            streamed = "/worksheets/" in path or "sharedstrings" in path.lower()
            inspector.allow(None if streamed else 300_000)
            inspector.walk_xml(part.blocks())


class _Inspector(Walker):
    def __init__(self, origin: str, context: Context) -> None:
        super().__init__(origin, context)
        self._run = 0
        self._in_row = 0

    def allow(self, elements: int | None) -> None:
        overall = Walker.max_elements
        self.max_elements = min(overall, self._elements + elements) if elements else overall

    def doctype(self, *_: object) -> None:
        raise damaged("xlsx", self.origin)

    def enter(self, tag: str, attributes: Attributes) -> bool:
        self._run = 0
        self._in_row = self._in_row + 1 if len(self.path) > 2 else 0
        if self._in_row > 200_000:
            raise TooLargeError("document_too_large", f"{self.origin} has an oversized row.")
        return True

    def characters(self, text: str) -> None:
        self._run += len(text)
        if self._run > self.context.limits.text_characters:
            raise self.context.text_too_long(self.origin)


def _rows(sheet: Any, origin: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers state a wrong size, which would cut rows off.
    with damaged_as("xlsx", origin):
        for number, row in enumerate(sheet.iter_rows(), 1):
            yield number, ["" if cell.value is None else _shown(cell) for cell in row]


def _shown(cell: Any) -> str:
    """A cell much as the sheet shows it: 7 formatted as 000 is 007."""
    value = cell.value
    if cell.data_type == "e":
        return ERROR_CELL
    if isinstance(value, str):
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) or (isinstance(value, float) and value.is_integer()):
        pattern = cell.number_format or ""
        return str(int(value)).zfill(0 if pattern.strip("0") else len(pattern))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
