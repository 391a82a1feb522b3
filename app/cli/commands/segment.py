"""`whowrote segment`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import terminal
from app.cli.failures import UsageError
from app.cli.options import Background, Cues, Reading, Service
from app.cli.saving import Outputs
from whowrote.settings import Json
from whowrote.wording import chance


def segment(
    path: Annotated[Path, Argument(metavar="FILE", help="One file, or - for standard input.")],
    *,
    candidates: Annotated[
        list[str] | None,
        Option("--candidate", metavar="NAME", help="Consider only these. Repeat it for each."),
    ] = None,
    cues: Cues = None,
    background: Annotated[Background, "background", "background_corpus"],
    outputs: Annotated[Outputs, "figure", "csv", "report"],
    reading: Reading,
    service: Service,
) -> None:
    """Say who wrote which part of a text."""
    from app.cli.verifying import CaseReader
    from whowrote.reports.tables import segment_rows
    from whowrote.schemas.segmentation import hand_name

    if path.is_dir():
        raise UsageError(f"{path} is a folder. Give one file.")
    reader = CaseReader(reading)
    others = reader.background(background)
    asked = reader.questioned([path], others)
    if isinstance(asked, list) and len(asked) != 1:
        raise UsageError(f"{path} has {len(asked):,} texts. Give one.")
    outputs.check(reader.files)
    options: Json = {"candidates": candidates, "cues": cues}
    with service.connect() as client:

        def ask() -> Json:
            with terminal.progress("Segmenting"):
                if not isinstance(asked, list):
                    return client.request("POST", "/segment", asked, options | vars(reading))
                body = {"text": asked[0]["text"], **others}
                answer = client.request("POST", "/segment", body, options) | asked[0]
                return answer | {"warnings": reader.warnings + answer["warnings"]}

        answer = client.calibrated(ask)
        findings = client.findings("segment", [answer], options)
        outputs.save(findings)
    if service.as_json:
        terminal.print_json(answer)
        return
    terminal.say(str(findings.verdict(answer)))
    rows = [
        [
            hand_name(row["author"]),
            row["opening"],
            row["start"],
            row["end"],
            chance(row["probability"]),
        ]
        for row in segment_rows(answer)
    ]
    terminal.add_table(["author", "opening", "from character", "to", "chance"], rows, words=2)
    terminal.warn(answer["warnings"])
