"""`whowrote verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from app.cli import terminal
from app.cli.failures import ExitCode, UsageError
from app.cli.options import Background, Cues, Reading, Service
from app.cli.saving import Outputs, save


def verify(
    paths: Annotated[
        list[Path],
        Argument(
            metavar="FILE",
            help="Questioned files or folders, - for standard input, a class's download, or a "
            "folder of PAN problems.",
        ),
    ],
    *,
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
    background: Background,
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
    outputs: Outputs,
    reading: Reading,
    service: Service,
) -> None:
    """Say whether one person wrote a text, as a likelihood ratio, or check a whole class."""
    from app.cli import pan
    from app.cli.classes import print_class
    from app.cli.rankings import print_troubles
    from app.cli.ratios import print_ratios
    from app.cli.verifying import CaseReader, verify_cases
    from whowrote.client.bodies import Form
    from whowrote.inputs import given
    from whowrote.io.disk import find_trees
    from whowrote.reports.classes import ClassReport

    if author is not None and known:
        raise UsageError("Give the suspect as --author or as --known, not both.")
    reader, cases, files = CaseReader(reading), [], []
    if author is not None or known:
        cases = reader.cases(paths, author, known or [])
    elif _holds_problems(paths) or _is_one_text(
        paths, background.together or bool(pattern or rename)
    ):
        cases = [reader.pan_case(problem) for problem in pan.find_problems(paths)]
    if not cases:  # The service reads each file's author as an upload's.
        files = [file for tree in find_trees(paths) for file in tree]
        reader.files += [file.path for file in files]
        background.together |= false_alarm_rate is not None or student is not None
    is_class = not cases and background.together
    if cases and (false_alarm_rate is not None or student or pattern or rename):
        raise UsageError(
            "--false-alarm-rate, --student, --pattern and --rename are for files that say whose "
            "they are. Leave out --author and --known."
        )
    if student is not None and not outputs.report:
        raise UsageError("--student needs --report FILE.html, to which their page is written.")
    if not cases and (tippett or outputs.figure or (explain and not is_class)):
        raise UsageError("--tippett, --figure and --explain need a suspect: --author or --known.")
    others = reader.background(background)
    if answers and answers.exists() and any(map(answers.samefile, reader.files)):
        raise UsageError("--answers would overwrite one of the texts.")
    outputs.check(reader.files, answers)

    with service.connect() as client:
        options = {"cues": cues} | ({} if prior is None else {"prior": prior}) | others
        if cases:
            details = {
                "explain": explain or bool(outputs.report),
                "tippett": tippett or bool(outputs.report or outputs.figure),
            }
            batch = {"results": verify_cases(client, cases, options, details), "warnings": []}
        else:
            fields = {"pattern": pattern, "false_alarm_rate": false_alarm_rate}
            fields |= vars(reading) | {"rename": "\n".join(rename or ())}
            with terminal.progress("Verifying"):
                form = Form(files, given(**options, **fields))
                batch = client.request("POST", "/verify/batch", form)
        results, batch["warnings"] = batch["results"], reader.warnings + batch["warnings"]
        if is_class:
            table = ClassReport(batch)
            if outputs.report:
                save(outputs.report, table.file("html", student))
            if outputs.csv:
                save(outputs.csv, table.file("csv"))
        else:
            texts = [case.get("text") for case in cases] or [None] * len(results)
            shown = [result | {"text": text} for result, text in zip(results, texts, strict=True)]
            theirs = dict.fromkeys(text for case in cases for text in case.get("known", ()))
            asked = options | {"author": author}
            findings = client.findings("verify", shown, asked, [{"text": text} for text in theirs])
            outputs.save(findings)
    if answers:
        pan.write_answers(answers, results)
    if service.as_json:
        terminal.print_json(batch)
    elif is_class:
        print_class(table, explain=explain)
    else:
        print_ratios(findings, explain=explain, tippett=tippett)
        print_troubles(batch)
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
