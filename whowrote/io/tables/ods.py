"""The sheets of an OpenDocument spreadsheet, zipped or flat."""

import re
from collections.abc import Iterator
from decimal import Decimal

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import Zip
from whowrote.io.documents.markup import Attributes, attribute
from whowrote.io.documents.opendocument import OpenDocumentText, check_not_encrypted, repeats
from whowrote.io.encodings.decoding import utf8_blocks
from whowrote.io.place import Place
from whowrote.io.tables.rows import ERROR_CELL, Sheet, place_of

_CELLS = ("table-cell", "covered-table-cell")
_NUMBER = re.compile(r"-?\d{1,40}(?:\.\d{0,40})?(?:[Ee][-+]?0?\d\d?)?")
_WIDEST = 16_384

# Each filled row's number, how often it stands, and its cells.
_Rows = list[tuple[int, int, list[str]]]


def ods_sheets(blob: Blob, package: Zip | None) -> Iterator[Sheet]:
    """The sheets of an .ods file, or of an .fods file, which is no package."""
    if not package:
        return _Spreadsheet(blob).walk_xml(utf8_blocks(blob), "utf-8").sheets()
    check_not_encrypted(package)
    return _Spreadsheet(blob).walk_xml(package.part("content.xml").blocks()).sheets()


class _Spreadsheet(OpenDocumentText):
    def __init__(self, place: Place) -> None:
        super().__init__(place)
        self._sheets: list[tuple[str, bool, _Rows]] = []
        self._hidden_sheets: set[str | None] = set()
        self._cells: list[str] = []
        self._number = self._row_repeats = self._cell_repeats = self._blanks = 0
        self._is_error = False
        self._value: str | None = None

    def sheets(self) -> Iterator[Sheet]:
        for title, is_visible, rows in self._sheets:
            spread = ((first + n, cells) for first, count, cells in rows for n in range(count))
            yield Sheet(place_of(self.place, title, len(self._sheets)), is_visible, spread)

    def enter(self, tag: str, attributes: Attributes) -> bool:
        if tag == "table-properties" and attribute(attributes, "display") == "false":
            self._hidden_sheets.add(self.style)
        elif tag == "table" and self.path[-1:] == ["spreadsheet"]:
            is_visible = (attribute(attributes, "style-name") or "") not in self._hidden_sheets
            self._sheets.append((attribute(attributes, "name") or "", is_visible, []))
            self._number = 1
        elif tag == "table-row":
            self._row_repeats = repeats(attributes, "number-rows-repeated")
            self._cells, self._blanks = [], 0
        elif tag in _CELLS:
            self._cell_repeats = repeats(attributes, "number-columns-repeated")
            self._is_error = "error" in attributes.values()
            self._value = attribute(attributes, "value") if "float" in attributes.values() else None
            self.start_anew()
        return tag not in ("frame", "shapes") and super().enter(tag, attributes)

    def leave(self, tag: str) -> None:
        super().leave(tag)
        if tag in _CELLS:
            text = ERROR_CELL if self._is_error else self.text().removesuffix("\n")
            if self._value and not self._is_error:
                text = _number(self._value, text)
            if text:
                self.place.count_unpacked(len(text))  # Spaces are a number.
                room = _WIDEST - len(self._cells)
                added = [""] * min(self._blanks, room) + [text] * min(self._cell_repeats, room)
                self.place.count_cells(len(added))
                self._cells += added
            self._blanks = 0 if text else self._blanks + self._cell_repeats
        elif tag == "table-row" and self._sheets:
            if self._cells:
                self._sheets[-1][2].append((self._number, self._row_repeats, self._cells))
            self._number += self._row_repeats


def _number(value: str, shown: str) -> str:
    """A number's own digits, since a sheet shows two long ids alike as 1.23E+15. 007 stays."""
    if not _NUMBER.fullmatch(value):
        return shown
    number = Decimal(value)
    digits = str(int(number)) if number == int(number) else value
    return shown if shown.lstrip("0") == digits else digits
