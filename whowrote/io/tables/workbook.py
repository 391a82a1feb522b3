"""Texts from the sheets of a workbook: xlsx, xls or ods."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import open_zip
from whowrote.io.containers.signatures import binary_format
from whowrote.io.context import Context
from whowrote.io.failures import damaged
from whowrote.io.model import Record
from whowrote.io.tables.rows import (
    HEADER_ROWS,
    Row,
    Sheet,
    filled_rows,
    has_text_column,
    missing_column,
    read_rows,
)

_FULL_CELL = 32_767


def read_workbook(blob: Blob, context: Context) -> Iterator[Record]:
    """The texts of every visible sheet that has a text column."""
    skipped, has_table = [], False
    for sheet in _sheets(blob, context):
        rows = filled_rows(_checked(sheet, context), sheet.place, context)
        top = list(islice(rows, HEADER_ROWS))
        has_texts = any(has_text_column(cells, context.options) for _, cells in top)
        if has_texts and sheet.is_visible:
            has_table = True
            yield from read_rows(chain(top, rows), sheet.place, context, ragged=True)
        elif top:
            skipped.append(sheet.place)
    if not has_table and skipped:
        raise missing_column("text", context.options.text_column, blob.origin)
    for place in skipped:
        context.warn("sheet_skipped", f"{place} is hidden or has no text column, and was skipped.")


def plain_rows(blob: Blob, context: Context) -> Iterator[Sequence[str]]:
    """The filled rows of the first visible sheet."""
    for sheet in _sheets(blob, context):
        if sheet.is_visible:
            rows = filled_rows(_checked(sheet, context), sheet.place, context)
            yield from (cells for _, cells in rows)
            return


def _sheets(blob: Blob, context: Context) -> Iterator[Sheet]:
    kind = binary_format(blob)
    if kind == "compound":
        from whowrote.io.tables.xls import xls_sheets

        yield from xls_sheets(blob, context)
    elif kind == "zip":
        with open_zip(blob, context) as archive:
            if "content.xml" in archive.namelist():
                from whowrote.io.tables.ods import ods_sheets as sheets
            else:
                from whowrote.io.tables.xlsx import xlsx_sheets as sheets
            yield from sheets(archive, blob.origin, context)
    elif b"opendocument" in blob.head.replace(b"\0", b""):
        from whowrote.io.tables.ods import flat_sheets

        yield from flat_sheets(blob, context)
    else:
        raise damaged("spreadsheet", blob.origin)


def _checked(sheet: Sheet, context: Context) -> Iterator[Row]:
    """The rows, made as wide as those above them."""
    width = 0
    for number, cells in sheet.rows:
        if any(cells):
            lengths = list(map(len, cells))
            # Any number of cells may point at one long string.
            context.count_unpacked(sum(lengths), f"{sheet.place}, row {number}")
            if _FULL_CELL in lengths:
                context.warn(
                    "cell_full",
                    f"{sheet.place}, row {number}: a cell has {_FULL_CELL:,} characters, all that "
                    "Excel keeps, so its text was probably cut. Send long texts as files or CSV.",
                )
            width = max(width, min(len(cells), 1000))
            cells = [*cells, *[""] * (width - len(cells))]
        yield number, cells
