"""CSV and TSV: recognising them, finding their dialect, and splitting them into rows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from whowrote.errors import InvalidError
from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import preview, text_stream
from whowrote.io.model import Options, Record
from whowrote.io.tables.rows import (
    HEADER_ROWS,
    Row,
    filled_rows,
    fold_title,
    has_text_column,
    read_rows,
)

_DELIMITERS = ",;\t|"
# Separators and line ends in one row, quoted or not.
_MAX_SEPARATORS = 2_000_000
_LINE_END = re.compile(r"\r\n?|\n")
_TEXT_CELL = re.compile(r"""text["' ]*(?:[,;\t|\r\n]|$)""")


class _Dialect(NamedTuple):
    delimiter: str
    quoted: bool = True
    padded: bool = False
    escaped: bool = False

    def split(self, lines: Iterable[str]) -> Iterator[list[str]]:
        csv.field_size_limit(2**31 - 1)  # One setting for the process; our limit is elsewhere.
        return csv.reader(
            lines,
            delimiter=self.delimiter,
            quoting=csv.QUOTE_MINIMAL if self.quoted else csv.QUOTE_NONE,
            skipinitialspace=self.padded,
            escapechar="\\" if self.escaped else None,
            strict=True,
        )


def opens_like_a_table(opening: str, options: Options) -> bool:
    """Whether an early line is a header with the text's column and the author's or the name's."""
    if options.text_column or options.author_column or options.name_column:
        return any(_header_candidates(opening, options))
    if not _TEXT_CELL.search(opening[:2000].lower()):
        return False
    for _, cells, rest in _header_candidates(opening, options):
        titles = {fold_title(cell) for cell in cells}
        # A sentence may list "author, text" too, but among longer phrases and above no rows.
        terse = all(len(cell.split()) <= 3 or not cell.startswith(" ") for cell in cells[1:])
        terse &= len(cells[0].split()) <= 3
        if terse and rest and titles & ({"author", "name", "id"}):
            return True
    return False


def read_csv(blob: Blob, usual: str = ",") -> Iterator[Record]:
    """The texts of a table whose separator is `usual`, unless its header shows another."""
    opening = preview(blob, 1 << 16)
    dialect = _find_dialect(opening, blob.options, usual)
    rows, is_a_file = _split_rows(blob, dialect), blob.filename is not None
    rows = _less_row_names(rows) if opening.startswith('"') else rows
    return read_rows(rows, blob, ragged=False, is_a_file=is_a_file)


def _less_row_names(rows: Iterator[Row]) -> Iterator[Row]:
    """R's `write.table` numbers the rows in a first column that has no title."""
    top = list(islice(rows, 3))
    if len(top) < 2 or any(
        cells[:1] != [str(number - 1)] or len(cells) != len(top[0][1]) + 1
        for number, cells in top[1:]
    ):
        return chain(top, rows)
    return chain(top[:1], ((number, cells[1:]) for number, cells in chain(top[1:], rows)))


def read_tsv(blob: Blob) -> Iterator[Record]:
    """The texts of a table with tabs."""
    return read_csv(blob, "\t")


def plain_rows(blob: Blob) -> Iterator[Sequence[str]]:
    """The filled rows of a table that need have no text column."""
    opening = preview(blob, 1 << 16)
    first = _LINE_END.split(opening.lstrip("\r\n"), maxsplit=1)[0]
    dialect = _find_dialect(opening, blob.options, max(_DELIMITERS, key=first.count))
    rows = filled_rows(_split_rows(blob, dialect), blob)
    return (cells for _, cells in rows)


def _header_candidates(opening: str, options: Options) -> Iterator[tuple[str, list[str], bool]]:
    """Each way to split an early line that gives a text column, and whether rows follow it."""
    lines = list(islice(filter(str.strip, _LINE_END.split(opening)), HEADER_ROWS + 1))
    for position, line in enumerate(lines[:HEADER_ROWS]):
        for delimiter in _DELIMITERS:
            cells = line.split(delimiter)
            if len(cells) > 1 and has_text_column(cells, options):
                yield delimiter, cells, any(delimiter in row for row in lines[position + 1 :])


def _find_dialect(opening: str, options: Options, usual: str) -> _Dialect:
    delimiter, titles, _ = next(_header_candidates(opening, options), (usual, [], False))
    padded = bool(titles) and all(title.startswith(" ") for title in titles[1:])
    if _has_escaped_quotes(opening, delimiter):
        return _Dialect(delimiter, padded=padded, escaped=True)
    return _Dialect(delimiter, delimiter != "\t" or not _has_bare_quotes(opening), padded)


def _has_escaped_quotes(opening: str, delimiter: str) -> bool:
    """R's `write.table` quotes every cell, the header's too, and writes a quote in one as \\"."""
    if not opening.startswith('"') or '\\"' not in opening:
        return False

    def rows_read(dialect: _Dialect) -> int:
        count = 0
        with suppress(csv.Error):
            for _ in dialect.split(io.StringIO(opening, newline="")):
                count += 1
        return count

    return rows_read(_Dialect(delimiter, escaped=True)) > rows_read(_Dialect(delimiter))


def _has_bare_quotes(opening: str) -> bool:
    """Scripts often join cells with tabs and quote nothing, so a quotation mark is the text's."""
    lines = [line for line in _LINE_END.split(opening) if "\t" in line or line.strip()]
    tabs = [line.count("\t") for line in lines]
    if len(set(tabs[:-1])) != 1 or tabs[-1] > tabs[0]:
        return False
    whole = lines if len(opening) < 1 << 13 else lines[:-1]
    try:
        for line in whole:
            list(_Dialect("\t").split([line]))
    except csv.Error:
        return tabs[len(whole) - 1] == tabs[0]
    return False


def _keep_backslashes(line: str) -> str:
    """Only a quote is escaped, but the csv module would drop every other backslash."""
    return re.sub(r'\\(?!")', r"\\\\", line)


def _split_rows(blob: Blob, dialect: _Dialect) -> Iterator[Row]:
    stream = text_stream(blob, newline="")
    longest = 2 * blob.limits.text_characters + (1 << 16)
    number = 1
    length = separators = 0

    def lines() -> Iterator[str]:
        nonlocal length, separators
        while line := stream.readline(longest + 1):
            length += len(line)
            separators += 1 + line.count(dialect.delimiter)
            if length > longest or separators > _MAX_SEPARATORS:
                raise blob.at(f"row {number}").text_too_long()
            yield line

    try:
        for cells in dialect.split(map(_keep_backslashes, lines()) if dialect.escaped else lines()):
            yield number, cells
            number += 1
            length = separators = 0
    except csv.Error:
        raise InvalidError(
            "invalid_table",
            f"{blob}, row {number}: a quoted cell is not closed where it should be. "
            'Put quotes around the whole cell, and write each quote inside it twice ("").',
        ) from None
