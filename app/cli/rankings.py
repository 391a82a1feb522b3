"""Attributions, as a person reads them."""

from collections.abc import Sequence

from app.cli import terminal
from app.cli.habits import print_habits
from app.cli.terminal import say
from whowrote import verdicts
from whowrote.reports.findings import Findings
from whowrote.settings import Json
from whowrote.wording import chance


def print_results(findings: Findings, *, explained: bool = False) -> None:
    """One text or explained texts in full, and otherwise a line for each."""
    results = findings.results
    if len(results) > 1 and not explained:
        _print_summary(results)
        return
    for position, result in enumerate(result for result in results if "error" not in result):
        if position:
            say()
        say(f"{result['name']}: {result['verdict']}" if result.get("name") else result["verdict"])
        if not result["withheld"]:
            _print_ranking(result)
            if explained and result.get("evidence"):
                print_habits(result["evidence"])
                _print_timeline(result["evidence"])


def print_troubles(batch: Json) -> None:
    """Each distinct warning once, since most are about the corpus, and each error."""
    terminal.warn(batch["warnings"])
    results = batch["results"]
    warned: dict[str, list[str]] = {}
    for name, result in zip(_names(results), results, strict=True):
        for warning in result.get("warnings", []):
            warned.setdefault(warning["detail"], []).append(name)
    for detail, names in warned.items():
        others = f" and {len(names) - 1:,} more" if len(names) > 1 else ""
        about = None if len(names) == len(results) else names[0] + others
        terminal.warn([{"detail": detail}], about)
    for name, result in zip(_names(results), results, strict=True):
        if "error" in result:
            detail = result["error"]["detail"]
            terminal.note(f"error: {detail}" if name in detail else f"error: {name}: {detail}")


def _names(results: Sequence[Json]) -> list[str]:
    return [result.get("name") or f"text {number}" for number, result in enumerate(results, 1)]


def _print_summary(results: Sequence[Json]) -> None:
    rows = []
    for name, result in zip(_names(results), results, strict=True):
        brief = "-" if "error" in result else verdicts.of_attribution(result).brief
        if "error" in result or result["withheld"]:
            rows.append([name, "-", "-", "-", brief, "-", "-"])
            continue
        first, *others = result["ranking"]
        second = others[0]["author"] if others else "-"
        on_style = (result.get("style") or {"author": "-"})["author"]
        chances = map(chance, (first["chance"], result["unknown_probability"]))
        rows.append([name, first["author"], second, on_style, brief, *chances])
    headers = ["text", "author", "next", "on style", "verdict", "chance", "none of these"]
    terminal.print_table(headers, rows, words=5)
    say()
    say(str(verdicts.of_attributions(results)))


def _print_ranking(result: Json) -> None:
    formats = {
        "chance": chance,
        "score": "{:z.2f}".format,
        "votes": "{:,}".format,
        "log_probability": "{:,.2f}".format,
        "new_types": "{:,}".format,
    }
    ranking = result["ranking"]
    fields = [field for field in formats if ranking[0].get(field) is not None]
    rows = [[row["author"], *(formats[field](row[field]) for field in fields)] for row in ranking]
    terminal.add_table(["author", *(field.replace("_", " ") for field in fields)], rows)
    if result["unknown_probability"] is not None:
        say(f"The chance that none of them wrote it is {chance(result['unknown_probability'])}.")
    if result.get("style"):
        say(f"On style alone {result['style']['author']} ranks first.")


def _print_timeline(evidence: Json) -> None:
    runs: list[Json] = []
    for stretch in evidence["timeline"]:
        if runs and runs[-1]["author"] == stretch["author"]:
            runs[-1]["end"] = stretch["end"]
        else:
            runs.append(dict(stretch))
    say()
    rows = ([run["author"], run["start"], run["end"]] for run in runs)
    terminal.print_table(["who leads", "from character", "to"], rows)
