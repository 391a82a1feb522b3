"""Texts from rows: finding the header and the columns of any table."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from whowrote.errors import InvalidError
from whowrote.io.context import Context
from whowrote.io.failures import NoTextFieldError
from whowrote.io.model import Options, Record

Row = tuple[int, Sequence[str]]

HEADER_ROWS = 20
# Stands for a workbook's #REF! or #N/A. A lone surrogate, so that no decoded text equals it.
ERROR_CELL = "\ud800"


class Header(NamedTuple):
    author: int | None
    name: int | None
    text: int
    width: int
    work: int | None


class Sheet(NamedTuple):
    """One sheet. `place` names it in messages."""

    place: str
    is_visible: bool
    rows: Iterator[Row]


def place_of(origin: str, title: str, sheets: int) -> str:
    """What messages call a sheet."""
    return f"{origin}, sheet {title}" if sheets > 1 else origin


def read_rows(
    rows: Iterable[Row], origin: str, context: Context, *, ragged: bool, is_a_file: bool = True
) -> Iterator[Record]:
    """`ragged` allows cells beyond the header, which in a CSV file betray a missing quote."""
    filled = filled_rows(rows, origin, context)
    top: list[Row] = []
    for row in islice(filled, HEADER_ROWS):
        top.append(row)
        if is_header(row[1], context):
            break
    position = _header_position(top, origin, context)
    titles = top[position][1]
    header = _header(titles, origin, context)
    skipped = 0
    for number, cells in chain(top[position + 1 :], filled):
        place = f"{origin}, row {number}"
        if cells == titles:
            continue  # Joined files repeat their header.
        if not ragged and len(cells) > header.width and any(map(str.strip, cells[header.width :])):
            raise InvalidError(
                "invalid_table",
                f"{place} has {len(cells)} cells, but the header has {header.width}. "
                "Put quotes around a text that holds the separator.",
            )
        if len(cells) <= header.text:
            raise InvalidError(
                "invalid_table",
                f"{place} ends before the text's column. Fill in or remove the row, "
                "and put quotes around a text of several lines.",
            )
        fields = _cell(cells, header.author), _cell(cells, header.name), cells[header.text]
        work = _cell(cells, header.work)
        if ERROR_CELL in fields or work == ERROR_CELL:
            raise InvalidError("invalid_table", f"{place} holds a formula's error. Mend the cell.")
        if context.is_void(fields[0], fields[2], is_a_file=is_a_file):
            skipped += 1
        else:
            yield context.record(*fields, place, work)
    context.warn_of_skipped(skipped, "rows with no text or no author", origin)


def filled_rows(rows: Iterable[Row], origin: str, context: Context) -> Iterator[Row]:
    """Pass on the rows that hold something, and count all against the limits."""
    for row in rows:
        context.count_cells(len(row[1]), origin)
        if any(row[1]) and any(map(str.strip, row[1])):
            yield row
        else:
            context.count_empty_row(origin)


def has_text_column(cells: Sequence[str], options: Options) -> bool:
    """Say whether one of these titles names the text's column."""
    return fold_title(options.text_column or "text") in {
        fold_title(c) for c in cells if len(c) < 200
    }


def is_header(cells: Sequence[str], context: Context) -> bool:
    """A title above the table may be the word `Text`, but has no second cell."""
    return has_text_column(cells, context.options) and sum(map(bool, cells)) > 1


def _header_position(top: list[Row], origin: str, context: Context) -> int:
    if top and is_header(top[-1][1], context):
        return len(top) - 1
    for position, (_, cells) in enumerate(top):
        if has_text_column(cells, context.options):
            return position
    raise missing_column("text", context.options.text_column, origin)


def _header(cells: Sequence[str], origin: str, context: Context) -> Header:
    options = context.options
    titles = [fold_title(cell) for cell in cells]
    given = {"author": options.author_column, "name": options.name_column}
    given |= {"text": options.text_column, "work": options.work_column}
    taken = {fold_title(title) for title in given.values() if title}
    found: dict[str, int] = {}
    for field, title in given.items():
        wanted = fold_title(title or field)
        if titles.count(wanted) > 1:
            raise InvalidError(
                "invalid_table", f"{origin} has two columns called `{wanted}`. Rename one."
            )
        if wanted in titles and (title or wanted not in taken):
            found[field] = titles.index(wanted)
        elif title or field == "text":
            raise missing_column(field, title, origin)
    if "author" not in found and context.needs_author_column:
        raise missing_column("author", None, origin)
    width = max(index for index, title in enumerate(titles) if title) + 1
    return Header(found.get("author"), found.get("name"), found["text"], width, found.get("work"))


def missing_column(field: str, title: str | None, origin: str) -> InvalidError:
    """Return the error for a table without a needed column."""
    otherwise = ", or set `author` for all rows" if field == "author" else ""
    advice = " If it lists files, send them with it." if field == "text" and not title else ""
    return (NoTextFieldError if field == "text" else InvalidError)(
        "missing_column",
        f"{origin} has no column `{title or field}`. Add a header row with it, "
        f"or name the column in `{field}_column`{otherwise}.{advice}",
    )


def _cell(cells: Sequence[str], index: int | None) -> str | None:
    return cells[index].strip() or None if index is not None and index < len(cells) else None


def fold_title(title: str) -> str:
    """Return a column's title as it is compared: without case, padding or quotes."""
    return title.strip(' \t\xa0\ufeff\u200b"#').casefold()
