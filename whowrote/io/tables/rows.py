"""Texts from rows: finding the header and the columns of any table."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from whowrote.errors import InvalidError
from whowrote.io.model import Options, Record
from whowrote.io.place import NoTextFieldError, Place

Row = tuple[int, Sequence[str]]

HEADER_ROWS = 20
# Stands for a workbook's #REF! or #N/A. A lone surrogate, so that no decoded text equals it.
ERROR_CELL = "\ud800"


class Sheet(NamedTuple):
    """One sheet. `place` names it in messages."""

    place: Place
    is_visible: bool
    rows: Iterator[Row]


def place_of(workbook: Place, title: str, sheets: int) -> Place:
    """What messages call a sheet."""
    return workbook.at(f"sheet {title}") if sheets > 1 else workbook


def read_rows(
    rows: Iterable[Row], table: Place, *, ragged: bool, is_a_file: bool
) -> Iterator[Record]:
    """`ragged` allows cells beyond the header, which in a CSV file betray a missing quote."""
    context = table.context
    titles, body = _split_header(filled_rows(rows, table), table)
    author, name, text, work = _columns(titles, table)
    width = max(index for index, title in enumerate(titles) if fold_title(title)) + 1
    skipped = 0
    for number, cells in body:
        origin = f"{table.origin}, row {number}"
        if cells == titles:
            continue  # Joined files repeat their header.
        if not ragged and len(cells) > width and any(map(str.strip, cells[width:])):
            raise InvalidError(
                "invalid_table",
                f"{origin} has {len(cells)} cells, but the header has {width}. "
                "Put quotes around a text that holds the separator.",
            )
        if len(cells) <= text:
            raise InvalidError(
                "invalid_table",
                f"{origin} ends before the text's column. Fill in or remove the row, "
                "and put quotes around a text of several lines.",
            )
        fields = cell_at(cells, author), cell_at(cells, name), cells[text]
        title = cell_at(cells, work)
        if ERROR_CELL in fields or title == ERROR_CELL:
            raise InvalidError("invalid_table", f"{origin} holds a formula's error. Mend the cell.")
        if context.is_void(fields[0], fields[2], is_a_file=is_a_file):
            skipped += 1
        else:
            yield context.record(*fields, origin, title)
    table.warn_of_skipped(skipped, "rows with no text or no author")


def filled_rows(rows: Iterable[Row], place: Place) -> Iterator[Row]:
    """Pass on the rows that hold something, and count all against the limits."""
    for row in rows:
        place.count_cells(len(row[1]))
        if any(row[1]) and any(map(str.strip, row[1])):
            yield row
        else:
            place.count_empty_row()


def has_text_column(cells: Sequence[str], options: Options) -> bool:
    """Say whether one of these titles names the text's column."""
    wanted = fold_title(options.text_column or "text")
    return any(len(cell) < 200 and fold_title(cell) == wanted for cell in cells)


def _split_header(rows: Iterator[Row], table: Place) -> tuple[Sequence[str], Iterator[Row]]:
    """The header, and the rows below it. A title may be the word `Text`, but has no second cell."""
    top: list[Row] = []
    for number, cells in islice(rows, HEADER_ROWS):
        if has_text_column(cells, table.options) and sum(map(bool, cells)) > 1:
            return cells, rows
        top.append((number, cells))
    for position, (_, cells) in enumerate(top):
        if has_text_column(cells, table.options):
            return cells, chain(top[position + 1 :], rows)
    raise missing_column("text", table.options.text_column, table)


def _columns(cells: Sequence[str], place: Place) -> tuple[int | None, int | None, int, int | None]:
    """Where the author, the name, the text and the work stand."""
    options = place.options
    titles = [fold_title(cell) for cell in cells]
    given = {"author": options.author_column, "name": options.name_column}
    given |= {"text": options.text_column, "work": options.work_column}
    taken = {fold_title(title) for title in given.values() if title}
    found: dict[str, int] = {}
    for field, title in given.items():
        wanted = fold_title(title or field)
        if titles.count(wanted) > 1:
            detail = f"{place} has two columns called `{wanted}`. Rename one."
            raise InvalidError("invalid_table", detail)
        if wanted in titles and (title or wanted not in taken):
            found[field] = titles.index(wanted)
        elif title or field == "text":
            raise missing_column(field, title, place)
    if "author" not in found and place.context.needs_author_column:
        raise missing_column("author", None, place)
    return found.get("author"), found.get("name"), found["text"], found.get("work")


def missing_column(field: str, title: str | None, place: Place) -> InvalidError:
    """Return the error for a table without a needed column."""
    otherwise = ", or set `author` for all rows" if field == "author" else ""
    advice = " If it lists files, send them with it." if field == "text" and not title else ""
    return (NoTextFieldError if field == "text" else InvalidError)(
        "missing_column",
        f"{place} has no column `{title or field}`. Add a header row with it, "
        f"or name the column in `{field}_column`{otherwise}.{advice}",
    )


def cell_at(cells: Sequence[str], index: int | None) -> str | None:
    """Return a cell without its padding, or None if it is blank or the row has no such cell."""
    return cells[index].strip() or None if index is not None and index < len(cells) else None


def fold_title(title: str) -> str:
    """Return a column's title as it is compared: without case, padding or quotes."""
    return title.strip(' \t\xa0\ufeff\u200b"#').casefold()
