"""Which format a file is in: by the caller's word, its content type, its name and its bytes."""

import re

import orjson

from whowrote.errors import UnsupportedError
from whowrote.io.blob import Blob
from whowrote.io.containers.archives import Zip
from whowrote.io.containers.signatures import binary_format
from whowrote.io.encodings.decoding import preview
from whowrote.io.formats import BY_MEDIA_TYPE, PACKINGS, ending_format, opening_format
from whowrote.io.openings import DIRECTION_MARKS, WHATSAPP_OPENING
from whowrote.io.tables.delimited import opens_like_a_table

_TAKEN_AT_THEIR_WORD = {"jsonl", "csv", "tsv", "ods", "eml", "mbox"}
_TAKEN_AT_THEIR_WORD |= {"markdown", "latex", "subtitles", "conllu", "vertical", "tesserae"}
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


def choose_format(blob: Blob, forced: str | None) -> str:
    """One of FORMATS or PACKINGS. What kind of zip it is shows once it is open."""
    binary = binary_format(blob)
    if binary in PACKINGS:
        return binary
    if binary == "compound":
        from whowrote.io.containers.compound import compound_format

        binary = compound_format(blob)
    if binary and forced not in (None, binary):
        raise wrong_format(blob, binary)
    if chosen := forced or binary:
        return chosen
    typed = BY_MEDIA_TYPE.get(blob.media_type)
    is_a_request = typed == "json" and blob.head.startswith((b'{"text":', b'{"texts":'))
    if typed and blob.filename is None and (typed == "text" or is_a_request):
        return typed
    if blob.filename is None:
        general = typed or _sniff(blob) or "text"
    else:
        general = _file_format(blob, typed)
    opening = preview(blob, 1 << 14)
    form = _special_format(blob, general, opening) or general
    if form == "text" and '"text"' in opening[:1000] and _JSON_INSIDE.search(opening, 0, 1000):
        blob.warn(
            "looks_like_json",
            f"{blob} holds JSON, but does not open like a request. "
            "If it is not prose, set `format` to json or jsonl.",
        )
    return form


def _special_format(blob: Blob, general: str, opening: str) -> str | None:
    """An export or a markup under a general ending. Options that name columns ask for rows."""
    opening = (opening if opening.isascii() else DIRECTION_MARKS.sub("", opening)).lstrip()
    opening = opening.replace("\r\n", "\n").replace("\r", "\n")
    if general == "xml" and _FLAT_SHEET.search(opening):
        return "ods"
    is_bare_json = general == "text" and opening[:1] in "[{" and '"' in opening[:40]
    is_bare_json |= general == "jsonl" and "\n" not in opening.rstrip()
    special = opening_format(opening, general)
    special = special or (opening_format(opening, "json") if is_bare_json else None)
    options = blob.options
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
        _warn_of_guess(blob, special)
    return special


def wrong_format(blob: Blob, found: str) -> UnsupportedError:
    """The error for a file that is plainly not in the format that the caller named."""
    fault = f"is {found}, not {blob.options.format}. Leave out `format`."
    return blob.unsupported(fault, "wrong_format")


def zip_format(archive: Zip) -> str:
    """Which of ZIP_FORMATS a zip file is."""
    names = set(archive.file.namelist())
    if word_part(archive):
        return "docx"
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "META-INF/container.xml" in names:
        return "epub"
    kind = archive.part("mimetype").head if "mimetype" in names else b""
    if b"opendocument.spreadsheet" in kind:
        return "ods"
    if b"opendocument.text" in kind or (not kind and "META-INF/manifest.xml" in names):
        return "odt"
    if kind or "[Content_Types].xml" in names or "Index/Document.iwa" in names:
        raise archive.blob.unsupported(
            "is an office file of a kind that is not read, such as .pptx or .pages. "
            "Save it as .docx, .odt or .xlsx."
        )
    return "zip"


def word_part(archive: Zip) -> str | None:
    """The path of a DOCX file's body."""
    return next(filter(_WORD_PART.fullmatch, archive.file.namelist()), None)


def _file_format(blob: Blob, typed: str | None) -> str:
    """Clients derive a file's type from its name, so neither outweighs what it plainly holds."""
    named = ending_format(blob.filename)
    claimed = (named or typed) if typed == "text" else (typed or named)
    if claimed in _TAKEN_AT_THEIR_WORD:
        return claimed
    if claimed == "json":
        is_object = _JSON_OBJECT.match(preview(blob, 8192).lstrip())
        return "jsonl" if is_object and _has_second_object(blob) else "json"
    found = _sniff(blob)
    if claimed == "text" and found:
        if found == "json" and not _first_line_is_a_row(blob):
            return "text"
        _warn_of_guess(blob, found)
    return found or claimed or "text"


def _warn_of_guess(blob: Blob, form: str) -> None:
    detail = f"{blob} was read as {form}. To take it as it is, set `format` to text."
    blob.warn("format_guessed", detail)


def _sniff(blob: Blob) -> str | None:
    opening = preview(blob, 8192).lstrip()
    if opening.startswith(("{", "[")):
        if opening.startswith("{\\rtf"):
            return "rtf"
        if _JSON_REQUEST.match(opening):
            several = opening[0] == "{" and _has_second_object(blob)
            return "jsonl" if several else "json"
        if _JSON_OBJECT.match(opening) and _first_line_is_a_row(blob):
            return "jsonl"
    if opening.startswith("<"):
        if _HTML.match(opening):
            return "html"
        if _XML.match(opening):
            return "xml"
        if _HTML_FRAGMENT.match(opening) and "</" in opening:
            return "html"
    if ":" in opening[:80] and _is_mail(preview(blob, 1 << 16).lstrip()):
        return "eml"
    if opens_like_a_table(opening, blob.options):
        return "csv"
    return None


def _is_mail(opening: str) -> bool:
    block = _MAIL_HEADERS.match(opening.replace("\r\n", "\n").replace("\r", "\n"))
    if not block or not _MAIL_SENDER.search(block[1]):
        return False
    return bool(_MAIL_MACHINERY.search(block[1])) or len(_MAIL_FIELD.findall(block[1])) >= 2


def _first_line(blob: Blob) -> tuple[str, str]:
    """The first line, and the character that opens the next. A line may hold a whole novel."""
    while True:
        text = preview(blob).lstrip()
        if following := _NEXT_LINE.search(text):
            return text[: following.start()].rstrip(), following[1]
        if blob.is_whole or len(blob.head) > 6 * blob.limits.text_characters:
            return text.rstrip(), ""
        blob.extend_head()


def _has_second_object(blob: Blob) -> bool:
    line, following = _first_line(blob)
    return following == "{" and line.endswith("}")


def _first_line_is_a_row(blob: Blob) -> bool:
    line, _ = _first_line(blob)
    key = orjson.dumps(blob.options.text_column or "text").decode()
    return line.endswith("}") and re.search(re.escape(key) + r"\s*:", line, re.I) is not None
