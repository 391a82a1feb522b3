"""`whowrote segment`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import terminal
from app.cli.bodies import Body, multipart
from app.cli.failures import UsageError
from app.cli.files import find_trees, open_pipe
from app.cli.options import (
    AsJson,
    Background,
    BackgroundCorpus,
    Corpus,
    Csv,
    Cues,
    Encoding,
    Figure,
    Format,
    Key,
    Report,
    Url,
)
from whowrote.wording import chance


def segment(
    path: Annotated[Path, Argument(metavar="FILE", help="One file, or - for standard input.")],
    candidates: Annotated[
        list[str] | None,
        Option("--candidate", metavar="NAME", help="Consider only these. Repeat it for each."),
    ] = None,
    cues: Cues = None,
    background: Background = None,
    background_corpus: BackgroundCorpus = None,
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
    from app.cli.verifying import CaseReader
    from whowrote.reports.findings import Findings
    from whowrote.reports.tables import segment_rows
    from whowrote.schemas.segmentation import hand_name

    if path.is_dir():
        raise UsageError(f"{path} is a folder. Give one file.")
    reader = CaseReader(format, encoding)
    others = reader.background(background, background_corpus, False)
    # A background joins several files in one request, so then they are read here.
    texts = reader.texts([path]) if others else []
    if others and len(texts) != 1:
        raise UsageError(f"{path} has {len(texts):,} texts. Give one.")
    with open_pipe([] if others else [path]) as pipe:
        piped = Body.of(pipe.read(), "application/octet-stream") if pipe else None
    files = [] if piped or others else find_trees([path])[0]
    check_files(report, (figure, csv), [*reader.files, *(file.path for file in files)])
    options: Json = {"candidates": candidates, "cues": cues}
    with connect(url, key, corpus) as client:

        def ask() -> Json:
            with terminal.progress("Segmenting"):
                if others:
                    body = {"text": texts[0]["text"], **others}
                    answer = client.call("POST", "/segment", body, options) | texts[0]
                    answer["warnings"][:0] = reader.warnings
                else:
                    query = options | {"format": format, "encoding": encoding}
                    answer = client.call("POST", "/segment", piped or multipart(files), query)
                return {"results": [answer]}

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
