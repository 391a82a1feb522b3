"""Which format a file is in: by the caller's word, its content type, its name and its bytes."""

import re
import zipfile

import orjson

from whowrote.errors import UnsupportedError
from whowrote.io.blob import Blob
from whowrote.io.containers.archives import open_part
from whowrote.io.containers.signatures import binary_format
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import preview
from whowrote.io.formats import (
    PACKINGS,
    ending_format,
    media_format,
    opening_format,
    wrong_format,
)
from whowrote.io.openings import DIRECTION_MARKS, WHATSAPP_OPENING
from whowrote.io.tables.delimited import opens_like_a_table

_TAKEN_AT_THEIR_WORD = {
    "markdown",
    "jsonl",
    "csv",
    "tsv",
    "eml",
    "mbox",
    "latex",
    "subtitles",
    "ods",
}
_TAKEN_AT_THEIR_WORD |= {"conllu", "vertical", "tesserae"}
_WORD_PART = re.compile(r"word/document\d*\.xml")
_WHATSAPP_NAME = re.compile(r"whatsapp|\b_chat\.", re.IGNORECASE)
_FLAT_SHEET = re.compile(r'mimetype="application/vnd.oasis.opendocument.spreadsheet"')
_JSON_REQUEST = re.compile(
    r'(\[\s*)?\{\s*"(text|texts|author|name|top|candidates|explain|against|unknown_prior)"\s*:'
)
_JSON_OBJECT = re.compile(r'\{[ \t]*"[^"\n]*"[ \t]*:')
_JSON_INSIDE = re.compile(r'[{,]\s*"text"\s*:\s*"')
_NEXT_LINE = re.compile(r"[\r\n]\s*(\S)")
_PROLOGUE = r"(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*|<\?[^>]*>\s*)*+"
_HTML = re.compile(_PROLOGUE + r"<(!doctype\s+html|html|head|body)[\s>]", re.I | re.S)
_XML = re.compile(
    r"<\?xml\s|" + _PROLOGUE + r"<(!DOCTYPE\s|(TEI|TEI\.2|teiCorpus|Blog)[\s>]|[\w:]+\s[^>]*xmlns)",
    re.S,
)
_HTML_FRAGMENT = re.compile(r"<(p|div|h[1-6]|article|section|main|meta|title)(\s[^<>]*)?>", re.I)
_MAIL_HEADERS = re.compile(r"(?:From .*\n)?((?:[!-9;-~]+:.*\n(?:[ \t]+\S.*\n)*)+)\n")
_MAIL_SENDER = re.compile(r"^from:.*(\n[ \t].*)?@", re.I | re.M)
_MAIL_MACHINERY = re.compile(r"^(message-id|mime-version|received|return-path):", re.I | re.M)
_MAIL_FIELD = re.compile(r"^(to:.*@|date:.*\d:\d\d|subject:)", re.I | re.M)


def choose_format(blob: Blob, context: Context, forced: str | None) -> str:
    """One of FORMATS or PACKINGS. What kind of zip it is shows once it is open."""
    binary = binary_format(blob)
    if binary in PACKINGS:
        return binary
    if binary == "compound":
        from whowrote.io.containers.compound import compound_format

        binary = compound_format(blob)
    if binary and forced not in (None, binary):
        raise wrong_format(blob.origin, binary, forced)
    if chosen := forced or binary:
        return chosen
    typed = media_format(blob.media_type)
    is_a_request = typed == "json" and blob.head.startswith((b'{"text":', b'{"texts":'))
    if typed and blob.filename is None and (typed == "text" or is_a_request):
        return typed
    if blob.filename is None:
        general = typed or _sniff(blob, context) or "text"
    else:
        general = _file_format(blob, context, typed)
    opening = preview(blob, context, 1 << 14)
    form = _special_format(blob, context, general, opening) or general
    if form == "text" and '"text"' in opening[:1000] and _JSON_INSIDE.search(opening, 0, 1000):
        context.warn(
            "looks_like_json",
            f"{blob.origin} holds JSON, but does not open like a request. "
            "If it is not prose, set `format` to json or jsonl.",
        )
    return form


def _special_format(blob: Blob, context: Context, general: str, opening: str) -> str | None:
    """An export or a markup under a general ending. Options that name columns ask for rows."""
    opening = (opening if opening.isascii() else DIRECTION_MARKS.sub("", opening)).lstrip()
    opening = opening.replace("\r\n", "\n").replace("\r", "\n")
    if general == "xml" and _FLAT_SHEET.search(opening):
        return "ods"
    is_bare_json = general == "text" and opening[:1] in "[{" and '"' in opening[:40]
    is_bare_json |= general == "jsonl" and "\n" not in opening.rstrip()
    special = opening_format(opening, general)
    special = special or (opening_format(opening, "json") if is_bare_json else None)
    options = context.options
    if special == "reddit":
        is_usual = options.text_column in (None, "body", "selftext")
        is_ours = options.author_column or options.name_column or options.work_column
        has_text = not options.text_column and _JSON_INSIDE.search(opening.partition("\n")[0])
        return special if is_usual and not is_ours and not has_text else None
    is_a_list = opening.startswith("[") or general == "csv"
    if general != "text" and is_a_list and (options.text_column or options.author_column):
        return None
    is_named_so = _WHATSAPP_NAME.search(blob.origin)
    if general == "text" and is_named_so and WHATSAPP_OPENING.match(opening):
        return "whatsapp"
    if special and general == "text" and ending_format(blob.filename) == "text" and not is_named_so:
        context.warn(
            "format_guessed",
            f"{blob.origin} was read as {special}. To take it as it is, set `format` to text.",
        )
    return special


def zip_format(archive: zipfile.ZipFile, origin: str, context: Context) -> str:
    """Which of ZIP_FORMATS a zip file is."""
    names = set(archive.namelist())
    if word_part(archive):
        return "docx"
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "META-INF/container.xml" in names:
        return "epub"
    kind = open_part(archive, "mimetype", origin, context).head if "mimetype" in names else b""
    if b"opendocument.spreadsheet" in kind:
        return "ods"
    if b"opendocument.text" in kind or (not kind and "META-INF/manifest.xml" in names):
        return "odt"
    if kind or "[Content_Types].xml" in names or "Index/Document.iwa" in names:
        raise UnsupportedError(
            "unsupported_format",
            f"{origin} is an office file of a kind that is not read, such as .pptx or "
            ".pages. Save it as .docx, .odt or .xlsx.",
        )
    return "zip"


def word_part(archive: zipfile.ZipFile) -> str | None:
    """The path of a DOCX file's body."""
    return next(filter(_WORD_PART.fullmatch, archive.namelist()), None)


def _file_format(blob: Blob, context: Context, typed: str | None) -> str:
    """Clients derive a file's type from its name, so neither outweighs what it plainly holds."""
    named = ending_format(blob.filename)
    claimed = (named or typed) if typed == "text" else (typed or named)
    if claimed in _TAKEN_AT_THEIR_WORD:
        return claimed
    if claimed == "json":
        is_object = _JSON_OBJECT.match(preview(blob, context, 8192).lstrip())
        return "jsonl" if is_object and _has_second_object(blob, context) else "json"
    found = _sniff(blob, context)
    if claimed == "text" and found:
        if found == "json" and not _first_line_is_a_row(blob, context):
            return "text"
        context.warn(
            "format_guessed",
            f"{blob.origin} was read as {found}. To take it as it is, set `format` to text.",
        )
    return found or claimed or "text"


def _sniff(blob: Blob, context: Context) -> str | None:
    opening = preview(blob, context, 8192).lstrip()
    if opening.startswith(("{", "[")):
        if opening.startswith("{\\rtf"):
            return "rtf"
        if _JSON_REQUEST.match(opening):
            several = opening[0] == "{" and _has_second_object(blob, context)
            return "jsonl" if several else "json"
        if _JSON_OBJECT.match(opening) and _first_line_is_a_row(blob, context):
            return "jsonl"
    if opening.startswith("<"):
        if _HTML.match(opening):
            return "html"
        if _XML.match(opening):
            return "xml"
        if _HTML_FRAGMENT.match(opening) and "</" in opening:
            return "html"
    if ":" in opening[:80] and _is_mail(preview(blob, context, 1 << 16).lstrip()):
        return "eml"
    if opens_like_a_table(opening, context):
        return "csv"
    return None


def _is_mail(opening: str) -> bool:
    block = _MAIL_HEADERS.match(opening.replace("\r\n", "\n").replace("\r", "\n"))
    if not block or not _MAIL_SENDER.search(block[1]):
        return False
    return bool(_MAIL_MACHINERY.search(block[1])) or len(_MAIL_FIELD.findall(block[1])) >= 2


def _first_line(blob: Blob, context: Context) -> tuple[str, str]:
    """The first line, and the character that opens the next. A line may hold a whole novel."""
    while True:
        text = preview(blob, context).lstrip()
        if following := _NEXT_LINE.search(text):
            return text[: following.start()].rstrip(), following[1]
        if blob.is_whole or len(blob.head) > 6 * context.limits.text_characters:
            return text.rstrip(), ""
        blob.extend_head()


def _has_second_object(blob: Blob, context: Context) -> bool:
    line, following = _first_line(blob, context)
    return following == "{" and line.endswith("}")


def _first_line_is_a_row(blob: Blob, context: Context) -> bool:
    line, _ = _first_line(blob, context)
    key = orjson.dumps(context.options.text_column or "text").decode()
    return line.endswith("}") and re.search(re.escape(key) + r"\s*:", line, re.I) is not None
