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
            help="Questioned files or folders, - for standard input, a class's download, or a "
            "folder of PAN problems.",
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
    false_alarm_rate: Annotated[
        float | None,
        Option(
            metavar="P", help="In a class, the share of honest essays that may be flagged: 0.02."
        ),
    ] = None,
    rename: Annotated[
        list[str] | None,
        Option(metavar="OLD=NEW", help="The right author for an author or a file. Repeat it."),
    ] = None,
    pattern: Annotated[
        str | None,
        Option("--pattern", metavar="PATTERN", help="What the paths say, as in `{id}_{author}`."),
    ] = None,
    student: Annotated[
        str | None, Option(metavar="NAME", help="Make --report the page for this student alone.")
    ] = None,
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
    """Say whether one person wrote a text, as a likelihood ratio, or check a whole class."""
    from app.cli import pan
    from app.cli.classes import print_class, save_class
    from app.cli.client import connect
    from app.cli.files import find_trees
    from app.cli.reporting import check_files, save_findings
    from app.cli.verifying import CaseReader, verify_cases, verify_claims
    from whowrote.reports.classes import ClassReport
    from whowrote.reports.findings import Findings

    if author is not None and known:
        raise UsageError("Give the suspect as --author or as --known, not both.")
    reader, cases = CaseReader(format, encoding), []
    if author is not None or known:
        cases = reader.cases(paths, author, known or [])
    elif _holds_problems(paths) or _is_one_text(paths, together or bool(pattern or rename)):
        cases = [reader.problem(problem) for problem in pan.find_problems(paths)]
    else:
        reader.files += [file.path for tree in find_trees(paths) for file in tree]
    is_class = not cases and (together or false_alarm_rate is not None or student is not None)
    if cases and (false_alarm_rate is not None or student or pattern or rename):
        raise UsageError(
            "--false-alarm-rate, --student, --pattern and --rename are for files that say whose "
            "they are. Leave out --author and --known."
        )
    if student is not None and not report:
        raise UsageError("--student needs --report FILE.html, to which their page is written.")
    if not cases and (tippett or figure or (explain and not is_class)):
        raise UsageError("--tippett, --figure and --explain need a suspect: --author or --known.")
    others = reader.background(background, background_corpus, together or is_class)
    if answers and answers.exists() and any(map(answers.samefile, reader.files)):
        raise UsageError("--answers would overwrite one of the texts.")
    check_files(report, (csv, figure), reader.files)

    with connect(url, key, corpus) as client:
        options = {"cues": cues} | ({} if prior is None else {"prior": prior}) | others
        if cases:
            details = {
                "explain": explain or bool(report),
                "tippett": tippett or bool(report or figure),
            }
            batch = {"results": verify_cases(client, cases, options, details), "warnings": []}
        else:
            reading = {"format": format, "encoding": encoding, "pattern": pattern}
            reading |= {"rename": "\n".join(rename or ())}
            batch = verify_claims(
                client, paths, options | reading | {"false_alarm_rate": false_alarm_rate}
            )
        results, batch["warnings"] = batch["results"], reader.warnings + batch["warnings"]
        if is_class:
            save_class(ClassReport(batch), report, csv, student)
        else:
            texts = [case.get("text") for case in cases] or [None] * len(results)
            shown = [result | {"text": text} for result, text in zip(results, texts, strict=True)]
            theirs = dict.fromkeys(text for case in cases for text in case.get("known", ()))
            asked = options | {"author": author}
            findings = Findings("verify", shown, asked, [{"text": text} for text in theirs], corpus)
            save_findings(findings, client, report, csv, figure)
    if answers:
        pan.write_answers(answers, results)
    if as_json:
        terminal.print_json(batch)
    elif is_class:
        print_class(ClassReport(batch), explain=explain)
    else:
        print_ratios(findings, explain=explain, tippett=tippett)
        terminal.warn(batch["warnings"])
        print_troubles(results)
        if not cases:
            terminal.note("To check these texts as one class, with flags, add --together.")
    # A class that is too small for ratios has still been checked for copies.
    faults = {result["error"]["code"] for result in results if "error" in result}
    if faults - ({"small_background"} if is_class else set()):
        raise Exit(ExitCode.REFUSED)


def _holds_problems(paths: list[Path]) -> bool:
    """Whether a folder, or one inside it, is a PAN problem."""
    inner = (file for path in paths for depth in ("*", "*/*") for file in path.glob(depth))
    return any(file.name.lower() == "unknown.txt" for file in inner)


def _is_one_text(paths: list[Path], is_labelled: bool) -> bool:
    """A lone document or a pipe can't say whose it is."""
    from whowrote.io.paths import holds_several

    path, *others = paths
    if path.is_dir() or others:
        return False
    return not (path.is_file() and (is_labelled or holds_several(path.name)))
