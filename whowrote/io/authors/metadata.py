"""Metadata tables: a list beside the files that says who wrote each."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from whowrote.io.authors.people import presentable
from whowrote.io.model import Label, Options
from whowrote.io.paths import split_path, stem, without_rendition
from whowrote.io.tables.rows import HEADER_ROWS, cell_at, fold_title

Rows = Sequence[Sequence[str]]

_AUTHOR = re.compile(
    r"(author|au)s?([-_. ]?(name|full[-_ ]?name))?|writer|creator|dc[:.]creator|student|aut(o|eu)r"
    r"|autor(e|in)|автор|作者|著者"
)
_AUTHOR_ID = re.compile(r"(author|au)[-_. ]?id")
_WORK = re.compile(r"work|(main[-_ ]?)?title|dc[:.]title|book|titel|titre|titolo|título|tytuł")
_FILE = re.compile(r"file|path|doc")
# What R, pandas, SQL and spreadsheets write for a missing value.
_MISSING = re.compile(r"<?NA>?|na|(?i:#?n/a|n\.a\.)|NaN|nan|NULL|null|None|none|\\N|[-–—?]+")
_SAMPLE_ROWS = 2000
_MOST_COLUMNS = 100


class Listing(NamedTuple):
    """A table's labels by path, the files that it gives no author, and how many were not sent."""

    labels: dict[str, Label]
    unknown: list[str]
    absent: int


class Finder:
    """Finds the file that a cell means: by the end of its path, its name, its stem or its id."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._by_key: dict[str, list[str]] = defaultdict(list)
        for path in paths:
            parts = split_path(path.casefold())
            tails = ["/".join(parts[-depth:]) for depth in range(1, min(len(parts), 5) + 1)]
            for key in {*tails, *map(stem, tails), stem(parts[-1]).partition("_")[0]}:
                self._by_key[key].append(path)

    def find(self, cell: str | None) -> list[str]:
        """Several files only if they are one text in several formats."""
        if not cell or len(cell) >= 1000:
            return []
        parts = split_path(cell.strip().casefold())[-5:]
        for start in range(len(parts)):
            if found := self._by_key.get("/".join(parts[start:])):
                is_one = len(found) < 10 and len(set(map(without_rendition, found))) == 1
                return found if is_one else []
        return []


def read_listing(rows: Rows, finder: Finder, options: Options) -> Listing | None:
    """None if the rows do not list authors and files."""
    for position, cells in enumerate(rows[:HEADER_ROWS]):
        titles = [fold_title(cell[:200]) for cell in cells[:_MOST_COLUMNS]]
        author = _column(titles, options.author_column, _AUTHOR)
        author = _column(titles, None, _AUTHOR_ID) if author is None else author
        if author is not None:
            body = rows[position + 1 :]
            file = _file_column(body, titles, author, finder)
            if file is not None:
                work = _column(titles, options.work_column, _WORK)
                return _listing(body, author, file, work, finder)
    # JGAAP's list has no header: an author, a path, and a title.
    if any(len(cells) > 1 and "." in cells[1] and finder.find(cells[1]) for cells in rows):
        return _listing(rows, 0, 1, 2, finder)
    return None


def _column(titles: list[str], given: str | None, usual: re.Pattern[str]) -> int | None:
    if given:
        return titles.index(fold_title(given)) if fold_title(given) in titles else None
    found = [index for index, title in enumerate(titles) if usual.fullmatch(title)]
    return min(found, key=lambda index: titles[index] not in ("author", "work"), default=None)


def _file_column(rows: Rows, titles: list[str], author: int, finder: Finder) -> int | None:
    """The column that names the most files."""
    sample = rows[:: 1 + len(rows) // _SAMPLE_ROWS]
    counts = {
        (len({path for cells in sample for path in finder.find(cell_at(cells, index))}), index)
        for index in range(len(titles))
        if index != author
    }
    best = max(counts, key=lambda c: (c[0], bool(_FILE.search(titles[c[1]])), -c[1]), default=None)
    return best[1] if best and best[0] else None


def _listing(rows: Rows, author: int, file: int, work: int | None, finder: Finder) -> Listing:
    labels, unknown, absent = dict[str, Label](), list[str](), 0
    for cells in rows:
        paths = finder.find(cell_at(cells, file))
        absent += not paths
        if name := cell_at(cells, author):
            title = presentable(cell_at(cells, work) or "") or None
            label = Label(name, work=title, source="given", is_listed=True)
            lacking = Label(work=title, fallback=name)
            labels |= dict.fromkeys(paths, lacking if _MISSING.fullmatch(name) else label)
        else:
            unknown += paths
    return Listing(labels, unknown, absent)
