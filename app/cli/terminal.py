"""What is printed: answers on stdout, everything else on stderr, and users' text only as text."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

Row = Sequence[str | int]

# Controls, line breaks, marks that reorder a line, and surrogates.
_ACTIVE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def inert(text: str) -> str:
    """The text on one line, with what a terminal would obey written as an escape."""
    return _ACTIVE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def say(line: str = "") -> None:
    """Print a line of the answer."""
    print(inert(line))


def note(line: str) -> None:
    """Print a line on stderr."""
    print(inert(line), file=sys.stderr)


def warn(warnings: Iterable[dict[str, str]], about: str | None = None) -> None:
    """Print an answer's warnings on stderr."""
    for warning in warnings:
        note(f"warning: {about + ': ' if about else ''}{warning['detail']}")


def inert_json(line: str) -> str:
    """The same JSON value, with every character that a terminal would obey escaped."""
    return _ACTIVE.sub(lambda found: f"\\u{ord(found[0]):04x}", line)


def print_json(value: Any) -> None:
    """Print a value as JSON, indented on a terminal."""
    is_unicode = sys.stdout.encoding.lower() == "utf-8"
    indent = 2 if sys.stdout.isatty() else None
    for line in json.dumps(value, ensure_ascii=not is_unicode, indent=indent).split("\n"):
        print(inert_json(line))


def print_table(headers: Sequence[str], rows: Iterable[Row], *, words: int = 1) -> None:
    """One line for each row, never cut short. After the first `words` columns come figures."""
    from rich.cells import cell_len

    lines = [
        [inert(cell) if isinstance(cell, str) else f"{cell:,}" for cell in row]
        for row in (headers, *rows)
    ]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    for line in lines:
        cells = []
        for column, (cell, width) in enumerate(zip(line, widths, strict=True)):
            padding = " " * (width - cell_len(cell))
            cells.append(cell + padding if column < words else padding + cell)
        print("  ".join(cells).rstrip())


def add_table(headers: Sequence[str], rows: Sequence[Row], *, words: int = 1) -> None:
    """Print a table below a blank line, or nothing if it has no rows."""
    if rows:
        say()
        print_table(headers, rows, words=words)


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """A bar on stderr, if that is a terminal. Call what is yielded with the share done."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

    columns = SpinnerColumn(finished_text=" "), *Progress.get_default_columns()[:3]
    console = Console(stderr=True)
    with Progress(
        *columns, TimeElapsedColumn(), console=console, transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(label, total=1.0)
        # When all is sent the service is still at work, and the clock must keep running.
        yield lambda share: bar.update(task, completed=min(share, 0.99))
