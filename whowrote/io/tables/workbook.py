"""Texts from the sheets of a workbook: xlsx, xls or ods."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from whowrote.io.blob import Blob
from whowrote.io.containers.archives import Zip
from whowrote.io.containers.signatures import binary_format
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


def read_workbook(blob: Blob) -> Iterator[Record]:
    """The texts of every visible sheet that has a text column."""
    skipped, has_table = [], False
    for sheet in _sheets(blob):
        rows = filled_rows(_checked(sheet), sheet.place)
        top = list(islice(rows, HEADER_ROWS))
        has_texts = any(has_text_column(cells, blob.options) for _, cells in top)
        if has_texts and sheet.is_visible:
            has_table = True
            yield from read_rows(chain(top, rows), sheet.place, ragged=True, is_a_file=True)
        elif top:
            skipped.append(sheet.place)
    if not has_table and skipped:
        raise missing_column("text", blob.options.text_column, blob)
    for place in skipped:
        blob.warn("sheet_skipped", f"{place} is hidden or has no text column, and was skipped.")


def plain_rows(blob: Blob) -> Iterator[Sequence[str]]:
    """The filled rows of the first visible sheet."""
    if sheet := next((each for each in _sheets(blob) if each.is_visible), None):
        yield from (cells for _, cells in filled_rows(_checked(sheet), sheet.place))


def _sheets(blob: Blob) -> Iterator[Sheet]:
    kind = binary_format(blob)
    package = Zip(blob) if kind == "zip" else None
    if kind == "compound":
        from whowrote.io.tables.xls import xls_sheets

        return xls_sheets(blob)
    if package and not package.has("content.xml"):
        from whowrote.io.tables.xlsx import xlsx_sheets

        return xlsx_sheets(package)
    if package or b"opendocument" in blob.head.replace(b"\0", b""):
        from whowrote.io.tables.ods import ods_sheets

        return ods_sheets(blob, package)
    raise blob.damaged("spreadsheet")


def _checked(sheet: Sheet) -> Iterator[Row]:
    """The rows, made as wide as those above them."""
    width = 0
    for number, cells in sheet.rows:
        if any(cells):
            row, lengths = sheet.place.at(f"row {number}"), list(map(len, cells))
            # Any number of cells may point at one long string.
            row.count_unpacked(sum(lengths))
            if _FULL_CELL in lengths:
                row.warn(
                    "cell_full",
                    f"{row}: a cell has {_FULL_CELL:,} characters, all that "
                    "Excel keeps, so its text was probably cut. Send long texts as files or CSV.",
                )
            width = max(width, min(len(cells), 1000))
            cells = [*cells, *[""] * (width - len(cells))]
        yield number, cells
