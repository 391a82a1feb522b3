"""`whowrote segment`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import terminal
from app.cli.bodies import Body, multipart
from app.cli.failures import UsageError
from app.cli.files import find_trees, open_pipe
from app.cli.options import AsJson, Corpus, Csv, Cues, Encoding, Figure, Format, Key, Report, Url
from whowrote.wording import chance


def segment(
    path: Annotated[Path, Argument(metavar="FILE", help="One file, or - for standard input.")],
    candidates: Annotated[
        list[str] | None,
        Option("--candidate", metavar="NAME", help="Consider only these. Repeat it for each."),
    ] = None,
    cues: Cues = None,
    figure: Figure = None,
    csv: Csv = None,
    report: Report = None,
    format: Format = None,
    encoding: Encoding = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Say who wrote which part of a text."""
    from app.cli.attributing import calibrated
    from app.cli.client import Json, connect
    from app.cli.reporting import check_files, save_findings
    from whowrote.reports.findings import Findings
    from whowrote.reports.tables import segment_rows
    from whowrote.schemas.segmentation import hand_name

    if path.is_dir():
        raise UsageError(f"{path} is a folder. Give one file.")
    with open_pipe([path]) as pipe:
        piped = Body.of(pipe.read(), "application/octet-stream") if pipe else None
    files = [] if piped else find_trees([path])[0]
    check_files(report, (figure, csv), [file.path for file in files])
    options = {"candidates": candidates, "cues": cues, "format": format, "encoding": encoding}
    with connect(url, key, corpus) as client:

        def ask() -> Json:
            with terminal.progress("Segmenting"):
                return {
                    "results": [client.call("POST", "/segment", piped or multipart(files), options)]
                }

        # A running service keeps its calibration fresh by itself.
        (answer,) = (calibrated(client, ask) if client.is_local else ask())["results"]
        findings = Findings("segment", [answer], options, corpus=corpus)
        save_findings(findings, client, report, csv, figure)
    if as_json:
        terminal.print_json(answer)
        return
    terminal.say(str(findings.verdict(answer)))
    terminal.say()
    rows = (
        [
            hand_name(row["author"]),
            row["opening"],
            f"{row['start']:,}",
            f"{row['end']:,}",
            chance(row["probability"]),
        ]
        for row in segment_rows(answer)
    )
    terminal.print_table(["author", "opening", "from character", "to", "chance"], rows, words=2)
    terminal.warn(answer["warnings"])
