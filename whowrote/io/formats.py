"""The table of formats. Each module is imported when a file first needs it."""

import re
from collections.abc import Iterable
from importlib import import_module
from typing import NamedTuple, cast

from whowrote.errors import InvalidError
from whowrote.io import openings
from whowrote.io.blob import Blob
from whowrote.io.model import Document, Message, Record

# A document's text, or the items of a file that holds several.
Contents = str | Iterable[Record | list[Record] | Document | Message]


class Format(NamedTuple):
    """How a format is known and read. `endings` and `media_types` are lists with spaces between."""

    reader: str  # a module under whowrote.io, and `:function` unless that is read_<format>
    endings: str = ""
    media_types: str = ""
    opening: re.Pattern[str] | None = None  # for a format that hides under another's ending
    under: str = ""  # those others


_OFFICE = "application/vnd.openxmlformats-officedocument"
_OPEN_OFFICE = "application/vnd.oasis.opendocument"
_JSON_LINES = " ".join(
    f"application/{prefix}{kind}"
    for kind in ("ndjson", "jsonl", "jsonlines")
    for prefix in ("", "x-")
)
_TABLE = {
    "text": Format("documents.plain:read_plain", "txt text", "text/plain"),
    "markdown": Format("documents.markdown", "md markdown", "text/markdown text/x-markdown"),
    "html": Format("documents.html", "html htm xhtml", "text/html application/xhtml+xml"),
    "xml": Format("documents.xml", "xml tei fodt", "text/xml application/xml application/tei+xml"),
    "docx": Format("documents.word", "docx", f"{_OFFICE}.wordprocessingml.document"),
    "doc": Format("documents.doc"),
    "odt": Format("documents.opendocument", "odt", f"{_OPEN_OFFICE}.text"),
    "rtf": Format("documents.rtf", "rtf", "text/rtf application/rtf"),
    "epub": Format("documents.epub", "epub", "application/epub+zip"),
    "pdf": Format("documents.pdf", "pdf", "application/pdf"),
    "latex": Format("documents.latex", "tex ltx", "application/x-tex", openings.LATEX, "text"),
    "subtitles": Format(
        "documents.subtitles",
        "srt vtt sbv ass ssa",
        "text/vtt application/x-subrip",
        openings.SUBTITLES,
        "text csv",
    ),
    "conllu": Format("documents.corpora", "conllu", "", openings.CONLLU, "text tsv"),
    "vertical": Format("documents.corpora", "vrt vert", "", openings.VERTICAL, "text xml html"),
    "tesserae": Format("documents.corpora", "tess", "", openings.TESSERAE, "text"),
    "openiti": Format("documents.corpora", "", "", openings.OPENITI, "text markdown"),
    "eml": Format("messages.mail", "eml", "message/rfc822"),
    "mbox": Format("messages.mbox", "mbox mbx", "application/mbox", openings.MBOX, "eml text"),
    "msg": Format("messages.msg"),
    "whatsapp": Format("messages.whatsapp", opening=openings.WHATSAPP, under="text"),
    "telegram": Format("messages.telegram", opening=openings.TELEGRAM, under="json html"),
    "discord": Format("messages.discord", opening=openings.DISCORD, under="json csv text"),
    "slack": Format("messages.slack", opening=openings.SLACK, under="json"),
    "messenger": Format("messages.messenger", opening=openings.MESSENGER, under="json"),
    "x": Format("messages.posts", opening=openings.X, under="text json"),
    "reddit": Format("messages.posts", opening=openings.REDDIT, under="jsonl json text"),
    "json": Format("tables.json_texts", "json", "application/json"),
    "jsonl": Format("tables.json_texts", "jsonl ndjson", _JSON_LINES),
    "csv": Format("tables.delimited", "csv", "text/csv application/csv"),
    "tsv": Format("tables.delimited", "tsv tab", "text/tab-separated-values"),
    "xlsx": Format("tables.workbook:read_workbook", "xlsx", f"{_OFFICE}.spreadsheetml.sheet"),
    "xls": Format("tables.workbook:read_workbook"),
    "ods": Format("tables.workbook:read_workbook", "ods fods", f"{_OPEN_OFFICE}.spreadsheet"),
    "zip": Format("", "zip", "application/zip"),
}
FORMATS = tuple(_TABLE)
ZIP_FORMATS = ("zip", "docx", "odt", "epub", "xlsx", "ods")
COMPRESSIONS = ("gzip", "xz", "bzip2", "zstd")
PACKINGS = (*COMPRESSIONS, "tar", "7z", "zip")

_BY_ENDING = {ending: name for name, form in _TABLE.items() for ending in form.endings.split()}
BY_MEDIA_TYPE = {kind: name for name, form in _TABLE.items() for kind in form.media_types.split()}


def read_as(form: str, blob: Blob) -> Contents:
    """A file's contents, by its format's reader."""
    module, _, function = _TABLE[form].reader.partition(":")
    read = getattr(import_module(f"whowrote.io.{module}"), function or f"read_{form}")
    return cast("Contents", read(blob))


def check_format(form: str | None) -> None:
    """Refuses a value of the option `format` that is none."""
    if form and form not in FORMATS:
        detail = f"`format` must be one of {', '.join(FORMATS)}, or be left out."
        raise InvalidError("unknown_format", detail)


def ending_format(filename: str | None) -> str | None:
    """The format that a file's name claims."""
    _, dot, ending = (filename or "").rpartition(".")
    return _BY_ENDING.get(ending.lower()) if dot else None


def opening_format(opening: str, general: str) -> str | None:
    """The special format of a file that is otherwise text, JSON or the like, by how it opens."""
    for name, form in _TABLE.items():
        if form.opening and general in form.under.split() and form.opening.match(opening):
            return name
    return None
