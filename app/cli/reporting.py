"""Saving findings: the report, the table and the figures."""

from collections.abc import Sequence
from pathlib import Path

from app.cli import terminal
from app.cli.client import Client, Json
from app.cli.failures import ProblemError, UsageError
from app.cli.jobs import wait_for
from app.cli.saving import check_outputs, save
from whowrote.reports.findings import FigureName, Findings

# A larger corpus takes too long to measure unasked.
_MOST_MEASURED_TEXTS = 3000
_FORBIDDEN = 403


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
            ranks = findings.question in ("attribute", "segment")
            findings.settings = client.call("GET", "/settings")
            findings.provenance = _provenance(client, measure=ranks)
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


def _provenance(client: Client, *, measure: bool) -> Json | None:
    """A read key gets none."""
    try:
        found = client.call("GET", "/provenance", None, {"limit": 1000})
    except ProblemError as error:
        if error.status != _FORBIDDEN:
            raise
        return None
    is_measured = (found["evaluation"] or {}).get("as_tuning")
    if not measure or is_measured or found["total"] > _MOST_MEASURED_TEXTS:
        return found
    try:
        wait_for(
            client, client.call("POST", "/evaluations", {"as_tuning": True}), "Measuring the corpus"
        )
    except ProblemError as error:
        terminal.note(f"warning: The report lacks the corpus's accuracy. {error.detail}")
    return _provenance(client, measure=False)
