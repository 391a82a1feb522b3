"""The table of formats. Each module is imported when a file first needs it."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from typing import NamedTuple, cast

from whowrote.errors import InvalidError, UnsupportedError
from whowrote.io import openings
from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.model import Document, Message, Record

# A document's text, or the items of a file that holds several.
Contents = str | Iterable[Record | list[Record] | Document | Message]
Read = Callable[[Blob, Context], Contents]


class Format(NamedTuple):
    """How a format is known and read. `endings` and `media_types` are lists with spaces between."""

    reader: str  # module:function, under whowrote.io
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
    "markdown": Format(
        "documents.markdown:read_markdown", "md markdown", "text/markdown text/x-markdown"
    ),
    "html": Format("documents.html:read_html", "html htm xhtml", "text/html application/xhtml+xml"),
    "xml": Format(
        "documents.xml:read_xml", "xml tei fodt", "text/xml application/xml application/tei+xml"
    ),
    "docx": Format("documents.packages:read_docx", "docx", f"{_OFFICE}.wordprocessingml.document"),
    "doc": Format("documents.doc:read_doc"),
    "odt": Format("documents.packages:read_odt", "odt", f"{_OPEN_OFFICE}.text"),
    "rtf": Format("documents.rtf:read_rtf", "rtf", "text/rtf application/rtf"),
    "epub": Format("documents.packages:read_epub", "epub", "application/epub+zip"),
    "pdf": Format("documents.pdf:read_pdf", "pdf", "application/pdf"),
    "latex": Format(
        "documents.latex:read_latex", "tex ltx", "application/x-tex", openings.LATEX, "text"
    ),
    "subtitles": Format(
        "documents.subtitles:read_subtitles",
        "srt vtt sbv ass ssa",
        "text/vtt application/x-subrip",
        openings.SUBTITLES,
        "text csv",
    ),
    "conllu": Format("documents.tagged:read_conllu", "conllu", "", openings.CONLLU, "text tsv"),
    "vertical": Format(
        "documents.tagged:read_vertical", "vrt vert", "", openings.VERTICAL, "text xml html"
    ),
    "tesserae": Format("documents.corpora:read_tesserae", "tess", "", openings.TESSERAE, "text"),
    "openiti": Format("documents.corpora:read_openiti", "", "", openings.OPENITI, "text markdown"),
    "eml": Format("messages.mail:read_mail", "eml", "message/rfc822"),
    "mbox": Format(
        "messages.mbox:read_mbox", "mbox mbx", "application/mbox", openings.MBOX, "eml text"
    ),
    "msg": Format("messages.msg:read_msg"),
    "whatsapp": Format("messages.whatsapp:read_whatsapp", opening=openings.WHATSAPP, under="text"),
    "telegram": Format(
        "messages.telegram:read_telegram", opening=openings.TELEGRAM, under="json html"
    ),
    "discord": Format(
        "messages.discord:read_discord", opening=openings.DISCORD, under="json csv text"
    ),
    "slack": Format("messages.slack:read_slack", opening=openings.SLACK, under="json"),
    "messenger": Format(
        "messages.messenger:read_messenger", opening=openings.MESSENGER, under="json"
    ),
    "x": Format("messages.x:read_x", opening=openings.X, under="text json"),
    "reddit": Format(
        "messages.reddit:read_reddit", opening=openings.REDDIT, under="jsonl json text"
    ),
    "json": Format("tables.json_texts:read_json", "json", "application/json"),
    "jsonl": Format("tables.json_texts:read_json_lines", "jsonl ndjson", _JSON_LINES),
    "csv": Format("tables.delimited:read_csv", "csv", "text/csv application/csv"),
    "tsv": Format("tables.delimited:read_tsv", "tsv tab", "text/tab-separated-values"),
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
_BY_MEDIA_TYPE = {kind: name for name, form in _TABLE.items() for kind in form.media_types.split()}


def reader_of(form: str) -> Read:
    """The function that reads a format."""
    module, _, function = _TABLE[form].reader.partition(":")
    return cast("Read", getattr(import_module(f"whowrote.io.{module}"), function))


def check_format(form: str | None) -> None:
    """Refuses a value of the option `format` that is none."""
    if form and form not in FORMATS:
        raise InvalidError(
            "unknown_format", f"`format` must be one of {', '.join(FORMATS)}, or be left out."
        )


def wrong_format(origin: str, found: str, forced: str | None) -> UnsupportedError:
    """The error for a file that is plainly not in the format that the caller named."""
    return UnsupportedError(
        "wrong_format", f"{origin} is {found}, not {forced}. Leave out `format`."
    )


def ending_format(filename: str | None) -> str | None:
    """The format that a file's name claims."""
    _, dot, ending = (filename or "").rpartition(".")
    return _BY_ENDING.get(ending.lower()) if dot else None


def media_format(media_type: str) -> str | None:
    """The format that a content type claims."""
    return _BY_MEDIA_TYPE.get(media_type)


def opening_format(opening: str, general: str) -> str | None:
    """The special format of a file that is otherwise text, JSON or the like, by how it opens."""
    return next((name for name, pattern in _hiding_under(general) if pattern.match(opening)), None)


@cache
def _hiding_under(general: str) -> list[tuple[str, re.Pattern[str]]]:
    hiding = (
        (name, form.opening) for name, form in _TABLE.items() if general in form.under.split()
    )
    return [(name, opening) for name, opening in hiding if opening]
