"""Taking in what callers of the library and the client pass: texts in any shape, and options."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from whowrote.errors import ArgumentError
from whowrote.names import tidy
from whowrote.settings import Json

NAMED, LABELLED = ("name", "text"), ("author", "name", "work", "text")


def given(**options: Any) -> Json:
    """Keep the options that are not None, so that the defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}


def listed(items: Iterable[Any], argument: str) -> list[Any]:
    """Return any iterable as a list, and a table as its rows. One string is no list."""
    is_one = isinstance(items, str | bytes | os.PathLike | Mapping) or hasattr(items, "_fields")
    if is_one or not isinstance(items, Iterable):
        kind = "a list of texts" if argument == "texts" else "a list"
        raise ArgumentError(f"`{argument}` should be {kind}, even of one.")
    table: Any = items
    if len(getattr(table, "shape", ())) != 2:
        return list(items)
    if "text" in getattr(table, "columns", ()):
        return list(table.to_dict("records") if hasattr(table, "iloc") else table.to_dicts())
    if table.shape[1] != 1:
        raise ArgumentError(
            f"`{argument}` is a table of {table.shape[1]} columns. Give one column of texts, or a "
            "data frame with a column `text`."
        )
    return [row[0] for row in (table.to_numpy() if hasattr(table, "to_numpy") else table)]


def text_fields(text: object, names: Iterable[str]) -> Json:
    """Take these fields from a string, a file, a mapping, or an object as `read_texts` gives."""
    if isinstance(text, str):
        return {"text": str(text)}
    if isinstance(text, os.PathLike):
        text = _only_text(text, labelled="author" in names)
    is_row = isinstance(text, Mapping) or hasattr(text, "iloc")
    row: Any = text if is_row else {name: getattr(text, name, None) for name in names}
    fields = {name: value for name in names if not is_missing(value := row.get(name))}
    if isinstance(fields.get("text"), os.PathLike):
        fields = text_fields(fields["text"], NAMED) | {n: fields[n] for n in fields if n != "text"}
    # A table's column of numbers may well name texts, works or people.
    labels = (name for name in LABELLED[:-1] if isinstance(fields.get(name), Real))
    return fields | {name: str(fields[name]) for name in labels}


def as_items(texts: Iterable[Any], names: Sequence[str], argument: str = "texts") -> list[Json]:
    """Return these fields of each text. A path stands for all the texts that it holds."""
    items: list[Json] = []
    for each in listed(texts, argument):
        is_path = isinstance(each, os.PathLike)
        for text in _read(each, labelled="author" in names) if is_path else [each]:
            items.append(text_fields(text, names))
            if not isinstance(found := items[-1].get("text"), str):
                kind = type(text if found is None else found).__name__
                raise ArgumentError(
                    f"Text {len(items) - 1} is of type {kind}. Give a string, a `Path`, or a row "
                    "whose `text` is one."
                )
    return items


def as_texts(texts: Iterable[Any], argument: str = "texts") -> list[str]:
    """Return the texts alone."""
    return [item["text"] for item in as_items(texts, ("text",), argument)]


def as_item(text: object) -> Json:
    """Return the `text`, and any `name`, of one questioned text."""
    one = _only_text(text, labelled=False) if isinstance(text, os.PathLike) else text
    return as_items([one], NAMED)[0]


def as_works(works: Iterable[Any] | None, texts: int) -> list[str | None]:
    """Return each text's work as a name. None, NaN, pandas' NA and "" stand for no work."""
    titles = [None] * texts if works is None else list(works)
    if len(titles) != texts or isinstance(works, str):
        raise ArgumentError(f"Give one work, or None, for each of the {texts:,} texts.")
    return [None if is_missing(work) else tidy(str(work)) or None for work in titles]


def as_names(labels: Iterable[Any] | None, argument: str) -> list[str] | None:
    """Return some authors' labels or some words, if any are given, as strings."""
    return None if labels is None else [str(label) for label in listed(labels, argument)]


def is_missing(value: object) -> bool:
    """Return whether a value is None or an empty cell: NaN, or pandas' NA or NaT."""
    is_nan = isinstance(value, Real) and value != value
    return value is None or is_nan or type(value).__name__ in ("NAType", "NaTType")


def plain(value: Any) -> Any:
    """Return a value as JSON would hold it, without NumPy's types, sets or typed answers."""
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset):
        return [plain(item) for item in value]
    if not hasattr(value, "tolist"):
        return value
    # An array of objects may hold NumPy's numbers still.
    return plain(value.tolist()) if getattr(value, "dtype", None) == "O" else value.tolist()


def validated[Schema: BaseModel](
    schema: type[Schema], fields: object, *, strict: bool | None = None
) -> Schema:
    """Return options checked as the service checks them, or raise an error that names them."""
    try:
        return schema.model_validate(plain(fields), strict=strict)
    except ValidationError as error:
        faults = (
            f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}.".removeprefix(": Value error, ")
            for fault in error.errors()[:5]
        )
        raise ArgumentError(" ".join(faults)) from None


def warn(code: str, detail: str) -> None:
    """Show one of the service's warnings as a Python warning, at the line of the caller's call."""
    warnings.warn(f"{detail} ({code})", stacklevel=3)


def _only_text(path: os.PathLike[str], *, labelled: bool) -> Any:
    records = _read(path, labelled=labelled)
    if len(records) != 1:
        raise ArgumentError(f"{path} holds {len(records):,} texts. Give one, or ask as a batch.")
    return records[0]


def _read(path: os.PathLike[str], *, labelled: bool) -> list[Any]:
    """Read a path as the service would its files, with their authors if those are wanted."""
    from whowrote.io import Limits, Options, Reader, disk, library  # They bring every format.

    if labelled:
        return library.read_texts(path)
    reader = Reader(Options(), Limits(), labelled=False)
    trees = disk.find_trees([Path(path).expanduser()])
    records = [record for tree in trees for record in reader.read_files(tree)]
    for notice in reader.warnings:
        warn(notice.code, notice.detail)
    return records
