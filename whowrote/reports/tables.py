"""Answers as tables for a spreadsheet. A figure that is withheld is an empty cell."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from whowrote import verdicts
from whowrote.reports.findings import Findings
from whowrote.schemas.grouping import leaf_names
from whowrote.settings import Json
from whowrote.wording import chance, group_label, number

# What a spreadsheet would run as a formula: at a cell's start, or where it may split one.
_FORMULA = re.compile(r'^(?=\s*[=+\-@＝＋－＠]|[\t\r\n])|(?<=[;\t\r\n])(?=[ "]*[=+\-@＝＋－＠])')
_OPENING, _MOST_IN_MATRIX, _MOST_COLUMNS = 48, 12, 14
# No word has an underscore, so none can be taken for one of these.
TEXT_COLUMNS = ("text_id", "text_author", "text_name", "text_work", "text_words")
_COLUMNS = {
    "attribute": "text verdict rank author chance unknown_probability first_on_style withheld "
    "probability score log_probability votes new_types corpus revision notes",
    "verify": "text verdict log10_likelihood_ratio probability withheld corpus revision notes",
    "segment": "start end author probability opening",
    "group": "item name author id characters group x y nearest distance copy_of nearer_author "
    "group_label nearest_name",
    "evaluate": "id name author predicted correct",
    "tune": "accuracy texts sampled chosen settings",
    "markers": "token count others ratio weight share others_share",
    "concordance": "id author name before match after",
}
# What is read at a glance: of one answer, and then of a batch.
_MAIN_COLUMNS = {
    "attribute": ("author chance score log_probability", "text author chance verdict"),
    "verify": ("log10_likelihood_ratio probability", "text log10_likelihood_ratio verdict"),
    "segment": ("author probability start end opening",),
    "group": ("name author group_label nearest_name distance",),
    "concordance": ("author name before match after",),
    "evaluate": ("author texts correct recall precision f1",),
    "tune": ("accuracy texts chosen",),
}


class Excerpt(NamedTuple):
    """The top of a table, in words. A heading that starts with # stands over figures."""

    headings: list[str]
    rows: list[list[str]]
    is_cut: bool


def table_of(findings: Findings, *, numbered: bool = False) -> tuple[list[str], list[list[object]]]:
    """Return the columns and the rows. With `numbered`, `item` is the place of a row's result."""
    first = findings.results[0] if findings.results else {}
    if findings.question == "frequencies":
        labels = [column.removeprefix("text_") for column in TEXT_COLUMNS]
        table = [[*(item[label] for label in labels), *item["rates"]] for item in first["items"]]
        return [*TEXT_COLUMNS, *first["words"]], table
    rows = [
        {"item": at} | row if numbered else row
        for at, result in enumerate(findings.results)
        for row in _rows(findings, result)
    ]
    columns = (
        _COLUMNS.get(findings.question, "").split() or first.get("columns") or [*chain(*rows[:1])]
    )
    if findings.question == "markers" and first["measure"] != "zeta":
        columns = [column for column in columns if "share" not in column]
    columns = ["item", *columns] if numbered else columns
    return columns, [[row.get(column) for column in columns] for row in rows]


def excerpt_of(findings: Findings, most: int) -> Excerpt:
    """Return the main columns of the first rows. Of a batch's rankings it has the first authors."""
    columns, table = table_of(findings)
    rows: list[Json] = [dict(zip(columns, row, strict=True)) for row in table]
    is_many = len(findings.results) > 1
    if findings.question == "evaluate":
        rows = findings.results[0]["authors"]
    elif is_many:
        firsts = enumerate((row for row in rows if row.get("rank") in (None, 1)), 1)
        rows = [
            row | {"text": row["text"] or f"text {at}", "verdict": row["verdict"] or row["notes"]}
            for at, row in firsts
        ]
    if findings.question in _MAIN_COLUMNS:
        columns = _MAIN_COLUMNS[findings.question][is_many].split()
    shown = rows[:most]
    columns = [column for column in columns if any(row[column] is not None for row in shown)]
    is_cut, columns = len(rows) > most or len(columns) > _MOST_COLUMNS, columns[:_MOST_COLUMNS]
    headings = [
        "#" * any(type(row[column]) in (int, float) for row in shown) + column for column in columns
    ]
    is_learnt = findings.question in ("attribute", "verify", "segment")
    chances = ("chance", "probability") if is_learnt else ()
    cells = [[chance(row[c]) if c in chances else _cell(row[c]) for c in columns] for row in shown]
    return Excerpt(headings, cells, is_cut)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return number(value, 2) if abs(value) >= 0.1 else f"{value:.2g}".replace("-", "−")
    words = "" if value is None else str(value)
    return words if len(words) <= 4 * _OPENING else words[: 4 * _OPENING] + "…"


def as_csv(header: Sequence[str], rows: Iterable[Sequence[object]], *, mark: bool = True) -> str:
    """Return a table in which no text is a formula.

    The byte order `mark` makes Excel read UTF-8, but R may take it into the first column's name.
    """
    out = io.StringIO()
    csv.writer(out).writerows(map(_in_csv, row) for row in chain([header], rows))
    return "\ufeff" * mark + out.getvalue()


def _in_csv(cell: object) -> object:
    if isinstance(cell, bool):
        return str(cell).lower()
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else cell


def confusion_matrix(evaluation: verdicts.Answer) -> tuple[list[str], list[str], list[list[int]]]:
    """Return the most confused authors, the columns and the counts. The rest are "Others"."""
    names = [each["author"] for each in evaluation["authors"]]
    if len(names) > _MOST_IN_MATRIX:
        pairs = ((pair["author"], pair["predicted"]) for pair in evaluation["confusions"])
        names = list(dict.fromkeys(chain(*pairs, names)))[:_MOST_IN_MATRIX]
    counts = Counter(
        (text["author"], text["predicted"] if text["predicted"] in names else None)
        for text in evaluation["texts"]
    )
    columns = [*names, None] if any(counts[name, None] for name in names) else names
    table = [[counts[name, other] for other in columns] for name in names]
    return names, [other or "Others" for other in columns], table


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
    if question in ("segment", "group"):
        return (segment_rows if question == "segment" else _item_rows)(result)
    if question not in ("attribute", "verify"):
        return findings.listed(result)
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
