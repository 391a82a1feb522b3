"""Saving findings: the report, the table and the figures."""

from collections.abc import Sequence
from pathlib import Path

from app.cli import terminal
from app.cli.client import Client
from app.cli.failures import UsageError
from app.cli.saving import check_outputs, save
from whowrote.reports.findings import FigureName, Findings


def check_files(report: Path | None, others: Sequence[Path | None], texts: Sequence[Path]) -> None:
    """Refuse a report that is not named as an HTML file, and what `check_outputs` does."""
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"--report takes the name of an .html file to write, not {report}")
    check_outputs([report, *others], texts)


def save_findings(
    findings: Findings, client: Client, report: Path | None, csv: Path | None, figure: Path | None
) -> None:
    """Write those of the files that were asked for."""
    if report:
        if findings.corpus is not None:
            client.describe(findings)
        save(report, findings.file("html"))
    if csv:
        save(csv, findings.file("csv"))
    save_figure(findings, figure)


def save_figure(findings: Findings, path: Path | None, name: FigureName | None = None) -> None:
    """Write a figure in the format that the file's ending names, or else as SVG."""
    if path and name is None and not any(map(findings.figures, findings.results)):
        terminal.note(f"warning: {path} was not written, since this answer has no figure.")
    elif path:
        ending = path.suffix.lower()
        save(
            path,
            findings.file(
                "png" if ending == ".png" else "pdf" if ending == ".pdf" else "svg", name
            ),
        )
