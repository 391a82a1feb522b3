"""`whowrote attribute`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from app.cli import terminal
from app.cli.bodies import Body
from app.cli.failures import ExitCode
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
    Together,
    Url,
)
from app.cli.rankings import print_results, print_troubles


def attribute(
    paths: Annotated[
        list[Path], Argument(metavar="FILE", help="Files or folders, or - for standard input.")
    ],
    top: Annotated[int, Option(metavar="N", min=1, help="How many authors to list.")] = 10,
    candidates: Annotated[
        list[str] | None,
        Option("--candidate", metavar="NAME", help="Rank only these authors. Repeat it for each."),
    ] = None,
    unknown_prior: Annotated[
        float | None,
        Option(metavar="P", help="The chance, before reading, that none of them wrote it."),
    ] = None,
    cues: Cues = None,
    background: Background = None,
    background_corpus: BackgroundCorpus = None,
    together: Together = False,
    explain: Annotated[bool, Option("--explain", help="Show the evidence.")] = False,
    against: Annotated[
        str | None, Option(metavar="NAME", help="Explain against this author, not the second.")
    ] = None,
    report: Report = None,
    csv: Csv = None,
    figure: Figure = None,
    format: Format = None,
    encoding: Encoding = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Rank the authors who may have written each text."""
    from app.cli.attributing import attribute_against, attribute_files, calibrated, explain_files
    from app.cli.client import Json, connect
    from app.cli.reporting import check_files, save_findings
    from app.cli.verifying import CaseReader
    from whowrote.reports.findings import Findings

    options: Json = {
        "top": top,
        "candidates": candidates,
        "unknown_prior": unknown_prior,
        "cues": cues,
        "format": format,
        "encoding": encoding,
    }
    explained = explain or against is not None
    if explained or report:
        options |= {"explain": True, "against": against}
    reader = CaseReader(format, encoding)
    others = reader.background(background, background_corpus, together)
    # A background joins several files in one request, so then they are read here.
    texts = reader.texts(paths) if others else []
    with open_pipe([] if others else paths) as pipe:
        piped = Body.of(pipe.read(), "application/octet-stream") if pipe else None
    files = [] if piped or others else [file for tree in find_trees(paths) for file in tree]
    check_files(report, (csv, figure), [*reader.files, *(file.path for file in files)])

    with connect(url, key, corpus) as client:

        def ask() -> Json:
            if others:
                results = attribute_against(client, texts, options, others)
                return {"results": results, "warnings": reader.warnings}
            if "explain" not in options:
                if piped:
                    return client.call("POST", "/attribute/batch", piped, options)
                return attribute_files(client, files, options)
            if piped:
                answer = client.call("POST", "/attribute", piped, options)
                return {"results": [answer], "warnings": []}
            return explain_files(client, files, options)

        # A running service keeps its calibration fresh by itself.
        batch = calibrated(client, ask) if client.is_local else ask()
        results = batch["results"]
        findings = Findings("attribute", results, options, corpus=corpus)
        save_findings(findings, client, report, csv, figure)

    if as_json:
        terminal.print_json(batch)
    else:
        print_results(findings, explained=explained)
        terminal.warn(batch["warnings"])
        print_troubles(results)
    if any("error" in result for result in results):
        raise Exit(ExitCode.REFUSED)
