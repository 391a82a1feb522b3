"""An answer in a Python session: as a data frame, in a notebook's cell, and saved as a report."""

import os
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from whowrote import verdicts
from whowrote.errors import ArgumentError, WhowroteError
from whowrote.reports.findings import Findings
from whowrote.reports.tables import TEXT_COLUMNS, excerpt_of, table_of

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS, _MOST_LEAVES = 20, 60


def frame_of(findings: Findings) -> DataFrame:
    """Return the table. A batch's says which text each row is of, and rates stand by themselves."""
    import pandas

    columns, rows = table_of(findings, numbered=findings.is_batch)
    frame = pandas.DataFrame(rows, columns=columns)
    return frame.set_index(list(TEXT_COLUMNS)) if findings.question == "frequencies" else frame


def summary_of(findings: Findings) -> str:
    """Return the verdict, the warnings and the top of the table. The notebook styles them."""
    from whowrote.reports.pages import render

    results, figure = findings.results, None
    if findings.question == "evaluate":  # Its verdict says whether these texts chose the settings.
        with suppress(WhowroteError):
            findings.described()
    is_withheld = len(results) == 1 and findings.question != "group" and results[0].get("withheld")
    is_drawn = findings.question in ("segment", "group") and findings.figures(results[0])
    if is_drawn and len(results[0].get("items", ())) <= _MOST_LEAVES:
        figure = b64encode(findings.file("svg")).decode()
    if len(results) == 1 and "error" not in results[0]:
        verdict = str(findings.verdict(results[0]))
    else:
        verdict = str(verdicts.of_attributions(results)) if findings.question == "attribute" else ""
    table = None if is_withheld else excerpt_of(findings, _MOST_ROWS)
    return render("notebook.html", findings=findings, verdict=verdict, figure=figure, table=table)


def save_report(path: str | os.PathLike[str], report: Callable[[], bytes]) -> None:
    """Write a report, unless the file's name promises another format."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in (".html", ".htm"):
        raise ArgumentError(f"A report is an .html file, not {target}. A browser prints it as PDF.")
    target.write_bytes(report())
