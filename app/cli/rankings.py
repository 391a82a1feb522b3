"""Attributions, as a person reads them."""

from typing import Any

from app.cli import terminal
from app.cli.terminal import counted, percent, say

Json = dict[str, Any]

_TOKENS_EACH_WAY = 10


def print_results(results: list[Json], *, explained: bool = False) -> None:
    """One text or explained texts in full, and otherwise a line for each."""
    if len(results) > 1 and not explained:
        _print_summary(results)
        return
    for position, result in enumerate(result for result in results if "error" not in result):
        if position:
            say()
        _print_attribution(result)
        if explained and result.get("evidence"):
            _print_evidence(result["evidence"])


def print_troubles(results: list[Json]) -> None:
    """Each distinct warning once, since most are about the corpus, and each error."""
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


def _names(results: list[Json]) -> list[str]:
    return [result.get("name") or f"text {number}" for number, result in enumerate(results, 1)]


def _chance(probability: float | None) -> str:
    """A calibrated chance is never certain, even where a float rounds it so."""
    return percent(None if probability is None else min(max(probability, 1e-9), 1 - 1e-9))


def _print_summary(results: list[Json]) -> None:
    rows = []
    for name, result in zip(_names(results), results, strict=True):
        if "error" in result:
            rows.append([name, "-", "-", "-", "-"])
            continue
        first, *others = result["ranking"]
        second = others[0]["author"] if others else "-"
        chances = first["probability"], result["unknown_probability"]
        rows.append([name, first["author"], second, *map(_chance, chances)])
    terminal.print_table(["text", "author", "next", "probability", "none of these"], rows, words=3)


def _print_attribution(result: Json) -> None:
    say(f"{result['name']}: {_verdict(result)}" if result.get("name") else _verdict(result))
    say()
    formats = {
        "probability": _chance,
        "score": "{:.2f}".format,
        "votes": "{:,}".format,
        "log_probability": "{:,.2f}".format,
        "new_types": "{:,}".format,
    }
    ranking = result["ranking"]
    fields = [field for field in formats if ranking[0].get(field) is not None]
    terminal.print_table(
        ["author", *(field.replace("_", " ") for field in fields)],
        ([row["author"], *(formats[field](row[field]) for field in fields)] for row in ranking),
    )


def _verdict(result: Json) -> str:
    probability, unknown = result["ranking"][0]["probability"], result["unknown_probability"]
    verdict = f"{result['author']} ranks first of {counted(result['authors'], 'author')}"
    verdict += "." if probability is None else f", with probability {_chance(probability)}."
    if unknown is None:
        return verdict
    if unknown > 0.5:
        return f"{verdict} But it is likelier that none of them wrote it: {_chance(unknown)}."
    return f"{verdict} The chance that none of them wrote it is {_chance(unknown)}."


def _print_evidence(evidence: Json) -> None:
    for author, sign in ((evidence["author"], 1), (evidence["against"], -1)):
        tokens = [token for token in evidence["tokens"][::sign] if sign * token["weight"] > 0]
        if tokens:
            say()
            terminal.print_table(
                [f"tokens for {author}", "count", "weight"],
                (
                    [f'"{token["token"]}"', f"{token['count']:,}", f"{abs(token['weight']):.2f}"]
                    for token in tokens[:_TOKENS_EACH_WAY]
                ),
            )
    runs: list[Json] = []
    for stretch in evidence["timeline"]:
        if runs and runs[-1]["author"] == stretch["author"]:
            runs[-1]["end"] = stretch["end"]
        else:
            runs.append(dict(stretch))
    say()
    terminal.print_table(
        ["who leads", "from character", "to"],
        ([run["author"], f"{run['start']:,}", f"{run['end']:,}"] for run in runs),
    )
