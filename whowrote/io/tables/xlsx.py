"""The sheets of an xlsx workbook."""

import datetime
import re
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl

from whowrote.io.containers.archives import Zip
from whowrote.io.documents.markup import Attributes, Walker
from whowrote.io.place import Place
from whowrote.io.tables.rows import ERROR_CELL, Row, Sheet, place_of

_ESCAPE = re.compile(r"_x(00[01][0-9A-Fa-f])_")

warnings.filterwarnings("ignore", module="openpyxl")


def xlsx_sheets(package: Zip) -> Iterator[Sheet]:
    """Each sheet, read a row at a time."""
    _inspect(package)
    stream = package.blob.seekable()
    with package.blob.damaged_as("xlsx"):
        book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    for sheet in book.worksheets:
        place = place_of(package.blob, sheet.title, len(book.worksheets))
        yield Sheet(place, sheet.sheet_state == "visible", _rows(sheet, place))


def _inspect(package: Zip) -> None:
    """openpyxl bounds nothing, so every XML part first passes the walker that does."""
    inspector = _Inspector(package.blob)
    for entry in package.file.infolist():
        path, part = entry.filename, package.open_part(entry)
        is_xml = part.head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"<", b"")
        is_drawing = path.endswith((".vml", ".svg")) and entry.file_size < 1 << 20
        if is_xml and part.head and not is_drawing:
            # Sheets are read a row at a time, and strings are small; the rest become trees.
            streamed = "/worksheets/" in path or "sharedstrings" in path.lower()
            inspector.allow(None if streamed else 300_000)
            inspector.walk_xml(part.blocks())


class _Inspector(Walker):
    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._run = 0
        self._in_row = 0

    def allow(self, elements: int | None) -> None:
        overall = Walker.max_elements
        self.max_elements = min(overall, self._elements + elements) if elements else overall

    def doctype(self, *_: object) -> None:
        raise self.place.damaged("xlsx")

    def enter(self, tag: str, attributes: Attributes) -> bool:
        self._run = 0
        self._in_row = self._in_row + 1 if len(self.path) > 2 else 0
        if self._in_row > 200_000:
            raise self.place.too_large("has an oversized row.")
        return True

    def characters(self, text: str) -> None:
        self._run += len(text)
        self.place.check_length(self._run)


def _rows(sheet: Any, place: Place) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some writers state a wrong size, which would cut rows off.
    with place.damaged_as("xlsx"):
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
