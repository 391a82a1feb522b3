"""The sheets of an Excel 97-2003 workbook."""

import datetime
import io
from collections.abc import Iterator
from typing import Any

import xlrd

from whowrote.io.blob import Blob
from whowrote.io.containers.compound import open_compound
from whowrote.io.place import Place
from whowrote.io.tables.rows import ERROR_CELL, Row, Sheet, place_of


def xls_sheets(blob: Blob) -> Iterator[Sheet]:
    """Each sheet, with one of them in memory at a time."""
    with open_compound(blob, "xls") as file:
        data = file.read("Workbook") or file.read("Book")
        blob.count_unpacked(len(data))
        try:
            book = xlrd.open_workbook(
                file_contents=data,
                logfile=io.StringIO(),
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise blob.encrypted() from None
            raise
    for index in range(book.nsheets):
        with blob.damaged_as("xls"):
            sheet = book.sheet_by_index(index)
        place = place_of(blob, sheet.name, book.nsheets)
        yield Sheet(place, not sheet.visibility, _rows(sheet, place))
        book.unload_sheet(index)


def _rows(sheet: Any, place: Place) -> Iterator[Row]:
    with place.damaged_as("xls"):
        for index in range(sheet.nrows):
            yield index + 1, [_shown(cell, sheet.book) for cell in sheet.row(index)]


def _shown(cell: Any, book: Any) -> str:
    """A cell much as the sheet shows it: 7 formatted as 000 is 007."""
    value = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ERROR_CELL
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(value)).upper()
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
        moment = xlrd.xldate_as_datetime(value, book.datemode)
        return str(moment.date() if moment.time() == datetime.time() else moment)
    if isinstance(value, float) and value.is_integer():
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        pattern = (style and style.format_str) or ""
        return str(int(value)).zfill(0 if pattern.strip("0") else len(pattern))
    return str(value)
