"""`whowrote attribute`, and `whowrote demo`, which attributes a sample."""

from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from app.cli import terminal
from app.cli.failures import ExitCode
from app.cli.options import Background, Cues, Reading, Service
from app.cli.saving import Outputs
from whowrote.settings import Json


def attribute(
    paths: Annotated[
        list[Path], Argument(metavar="FILE", help="Files or folders, or - for standard input.")
    ],
    *,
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
    background: Background,
    explain: Annotated[bool, Option("--explain", help="Show the evidence.")] = False,
    against: Annotated[
        str | None, Option(metavar="NAME", help="Explain against this author, not the second.")
    ] = None,
    outputs: Outputs,
    reading: Reading,
    service: Service,
) -> None:
    """Rank the authors who may have written each text."""
    from app.cli.attributing import Attributor
    from app.cli.rankings import print_results, print_troubles
    from app.cli.verifying import CaseReader

    options: Json = {
        "top": top,
        "candidates": candidates,
        "unknown_prior": unknown_prior,
        "cues": cues,
    }
    explained = explain or against is not None
    if explained or outputs.report:
        options |= {"explain": True, "against": against}
    reader = CaseReader(reading)
    others = reader.background(background)
    asked = reader.questioned(paths, others)
    outputs.check(reader.files)
    with service.connect() as client:
        attributor = Attributor(client, options, vars(reading), others)
        batch = client.calibrated(partial(attributor.attribute, asked, reader.warnings))
        findings = client.findings("attribute", batch["results"], options | vars(reading))
        outputs.save(findings)
    if service.as_json:
        terminal.print_json(batch)
    else:
        print_results(findings, explained=explained)
        print_troubles(batch)
    if any("error" in result for result in batch["results"]):
        raise Exit(ExitCode.REFUSED)


def demo(service: Annotated[Service, "url", "key", "as_json"]) -> None:
    """Attribute a text in a small, model-written sample corpus."""
    from app.cli.rankings import print_results, print_troubles
    from whowrote.client.bodies import JSON_LINES, RawBody
    from whowrote.reports.findings import Findings

    service.corpus = "sample"
    sample = files("app.web") / "static" / "sample"
    known = RawBody((sample / "known.jsonl").read_bytes(), JSON_LINES)
    text = (sample / "unknown.txt").read_text(encoding="utf-8")
    with service.connect() as client:
        stored = client.request("POST", "/texts", known)["texts"]
        ask = partial(client.request, "POST", "/attribute/batch", {"texts": [text]})
        batch = client.calibrated(ask, anywhere=True)
    if service.as_json:
        terminal.print_json(batch)
        return
    voices = len({each["author"] for each in stored})
    terminal.say(f"The corpus `sample` holds {len(stored)} model-written texts in {voices} voices.")
    terminal.say(f'Which of them wrote "{" ".join(text.split()[:12])}..."?')
    terminal.say()
    print_results(Findings("attribute", batch["results"]))
    print_troubles(batch)
    terminal.say()
    terminal.say("Next: `whowrote add FOLDER`, then `whowrote attribute FILE`.")
