"""Answers as tables for a spreadsheet. A figure that is withheld is an empty cell."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from whowrote import verdicts
from whowrote.reports.findings import Findings
from whowrote.schemas.grouping import leaf_names
from whowrote.settings import Json
from whowrote.wording import group_label

# What a spreadsheet would run as a formula: at a cell's start, or where it may split one.
_FORMULA = re.compile(r'^(?=\s*[=+\-@＝＋－＠]|[\t\r\n])|(?<=[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])')
_OPENING = 48
_COLUMNS = {
    "attribute": "text verdict rank author chance unknown_probability first_on_style withheld "
    "probability score log_probability votes new_types corpus revision notes",
    "verify": "text verdict log10_likelihood_ratio probability withheld corpus revision notes",
    "segment": "start end author probability opening",
    "group": "item name author id characters group x y nearest distance copy_of nearer_author "
    "group_label nearest_name",
    "evaluate": "id name author predicted correct",
}


def table_of(findings: Findings) -> tuple[list[str], list[list[object]]]:
    """Return the columns and the rows of some findings' table."""
    columns = _COLUMNS[findings.question].split()
    rows = (row for result in findings.results for row in _rows(findings, result))
    return columns, [[row.get(column) for column in columns] for row in rows]


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table in which no text is a formula. The byte order mark makes Excel read UTF-8."""
    out = io.StringIO()
    csv.writer(out).writerows(
        [_FORMULA.sub("'", cell) if isinstance(cell, str) else cell for cell in row]
        for row in (header, *rows)
    )
    return "\ufeff" + out.getvalue()


def segment_rows(segmentation: Json) -> Iterator[Json]:
    """Yield each segment with its opening words."""
    hidden = {"probability": None} if verdicts.withheld(segmentation) else {}
    for segment in segmentation["segments"]:
        text = (segmentation.get("text") or "")[segment["start"] : segment["end"]]
        line = " ".join(text.lstrip()[: 4 * _OPENING].split())
        opening = line if len(line) <= _OPENING else line[: _OPENING - 3] + "..."
        yield segment | {"opening": opening} | hidden


def _rows(findings: Findings, result: Json) -> Iterable[Json]:
    question, source = findings.question, {"text": result.get("name"), "corpus": findings.corpus}
    if "error" in result:
        return [source | {"notes": result["error"]["detail"]}]
    if question == "evaluate":
        return [text | {"correct": str(text["correct"]).lower()} for text in result["texts"]]
    if question in ("segment", "group"):
        return (segment_rows if question == "segment" else _item_rows)(result)
    shared = source | {
        "verdict": str(findings.verdict(result)),
        "notes": " ".join(warning["detail"] for warning in result["warnings"]),
        "first_on_style": (result.get("style") or {}).get("author"),
    }
    if result["withheld"]:
        hidden = ("probability", "unknown_probability", "log10_likelihood_ratio", "first_on_style")
        shared |= dict.fromkeys(hidden)
    if question == "verify":
        has_prior = findings.options.get("prior") is not None
        return [result | shared | ({} if has_prior else {"probability": None})]
    ranking = enumerate(result["ranking"], 1)
    return (result | entry | shared | {"rank": rank} for rank, entry in ranking)


def _item_rows(grouping: Json) -> Iterator[Json]:
    nearer = {each["item"]: each["author"] for each in grouping["misplaced"]}
    names = leaf_names(grouping)
    for at, item in enumerate(grouping["items"]):
        nearest = item["nearest"][0]
        yield item | {
            "item": at,
            "nearest": nearest["item"],
            "distance": nearest["distance"],
            "nearer_author": nearer.get(at),
            "group_label": group_label(item["group"]),
            "nearest_name": names[nearest["item"]],
        }
