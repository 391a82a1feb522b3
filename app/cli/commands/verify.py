"""`whowrote verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from app.cli import terminal
from app.cli.failures import ExitCode, UsageError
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
from app.cli.rankings import print_troubles
from app.cli.ratios import print_ratios


def verify(
    paths: Annotated[
        list[Path],
        Argument(
            metavar="FILE",
            help="Questioned files or folders, - for standard input, or a folder of PAN problems.",
        ),
    ],
    author: Annotated[
        str | None, Option(metavar="NAME", help="The suspect, who is in the corpus.")
    ] = None,
    known: Annotated[
        list[Path] | None,
        Option(metavar="PATH", help="A file or folder of the suspect's texts. Repeat it for each."),
    ] = None,
    prior: Annotated[
        float | None,
        Option(metavar="P", min=0, max=1, help="The chance of the same author, before reading."),
    ] = None,
    cues: Cues = None,
    background: Background = None,
    background_corpus: BackgroundCorpus = None,
    together: Together = False,
    explain: Annotated[bool, Option("--explain", help="Show the evidence.")] = False,
    tippett: Annotated[
        bool, Option("--tippett", help="Show how the validation pairs' ratios are spread.")
    ] = False,
    answers: Annotated[
        Path | None, Option(metavar="FILE", help="Write each probability, as PAN's answers.txt.")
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
    """Say whether one person wrote a text, as a likelihood ratio."""
    from app.cli import pan
    from app.cli.client import connect
    from app.cli.reporting import check_files, save_findings
    from app.cli.verifying import CaseReader, verify_cases
    from whowrote.reports.findings import Findings

    if author is not None and known:
        raise UsageError("Give the suspect as --author or as --known, not both.")
    reader = CaseReader(format, encoding)
    if author is None and not known:
        cases = [reader.problem(problem) for problem in pan.find_problems(paths)]
    else:
        cases = reader.cases(paths, author, known or [])
    others = reader.background(background, background_corpus, together)
    if answers and answers.exists() and any(map(answers.samefile, reader.files)):
        raise UsageError("--answers would overwrite one of the texts.")
    check_files(report, (csv, figure), reader.files)

    with connect(url, key, corpus) as client:
        details = {"explain": explain or bool(report), "tippett": tippett or bool(report or figure)}
        options = {"cues": cues} | ({} if prior is None else {"prior": prior}) | others
        results = verify_cases(client, cases, options, details)
        shown = [
            result | {"text": case.get("text")} for result, case in zip(results, cases, strict=True)
        ]
        theirs = dict.fromkeys(text for case in cases for text in case.get("known", ()))
        asked = options | {"author": author}
        findings = Findings("verify", shown, asked, [{"text": text} for text in theirs], corpus)
        save_findings(findings, client, report, csv, figure)
    if answers:
        pan.write_answers(answers, results)
    if as_json:
        terminal.print_json({"results": results, "warnings": reader.warnings})
    else:
        print_ratios(findings, explain=explain, tippett=tippett)
        terminal.warn(reader.warnings)
        print_troubles(results)
    if any("error" in result for result in results):
        raise Exit(ExitCode.REFUSED)
