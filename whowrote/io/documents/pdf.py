"""The text layer of a PDF, less page numbers and running heads."""

import logging
import re
import unicodedata
from typing import IO

import pypdf

from whowrote.errors import TooLargeError, UnsupportedError
from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.documents.furniture import without_furniture
from whowrote.io.documents.hyphens import join_broken_words
from whowrote.io.encodings.garbling import is_gibberish
from whowrote.io.failures import damaged_as, encrypted

MAX_PAGES = 10_000
# pypdf interprets pages in Python, so their instructions are what costs time.
MAX_OPERATORS = 3_000_000
MAX_CONTENT_BYTES = 1 << 26
MAX_PAGE_BYTES = 1 << 23

# Ligatures, and the forms that Arabic letters take in a word.
_LIGATURES = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (*range(0xFB00, 0xFDF0), *range(0xFE70, 0xFEFD))
}
_SHAPED_SCRIPT = re.compile(r"[\u0590-\u0eff]{3}")
_UNMAPPED = re.compile(r"[\x00-\x08\x0e-\x1f\ufffd\ue000-\uf8ff]")

# pypdf's warnings quote the file.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


def read_pdf(blob: Blob, context: Context) -> str:
    """The text of all the pages."""
    with blob.seekable() as stream, damaged_as("pdf", blob.origin):
        try:
            pages = _read_pages(_unlocked(stream, blob.origin), blob.origin, context)
        except pypdf.errors.LimitReachedError:
            raise _too_large(blob.origin) from None
    blank = sum(not page for page in pages)
    if 0 < blank < len(pages):
        context.warn(
            "pages_without_text",
            f"{blob.origin}: {blank:,} of {len(pages):,} pages have no text. "
            "If they are scans, run OCR on the file.",
        )
    lines = without_furniture([page.splitlines() for page in pages if page])
    text = "\n".join(line.rstrip() for line in lines).translate(_LIGATURES)
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if _UNMAPPED.subn("", text)[1] * 10 > len(text):
        raise UnsupportedError(
            "no_text",
            f"{blob.origin}: its fonts do not say which letters they draw. Run OCR on it.",
        )
    if is_gibberish(text):
        context.warn(
            "garbled_text",
            f"{blob.origin}: its text layer looks like gibberish, as when a font does not say "
            "which letters it draws. Check the text, and run OCR on the file if it is garbled.",
        )
    if _SHAPED_SCRIPT.search(text):
        context.warn(
            "pdf_script",
            f"{blob.origin}: PDF keeps Arabic, Hebrew, Indic and Thai letters as they are drawn, "
            "so some may be lost or out of order. Send the original document if you have it.",
        )
    return join_broken_words(text)


def _unlocked(stream: IO[bytes], origin: str) -> pypdf.PdfReader:
    """A file that only forbids printing or editing opens with the empty password."""
    try:
        reader = pypdf.PdfReader(stream)
    except NotImplementedError:  # Encrypted for a certificate.
        raise encrypted(origin) from None
    if reader.is_encrypted and not reader.decrypt(""):
        raise encrypted(origin)
    return reader


def _read_pages(reader: pypdf.PdfReader, origin: str, context: Context) -> list[str]:
    if len(reader.pages) > MAX_PAGES:
        raise _too_large(origin)
    operators = content = length = 0

    def count_operator(*_: object) -> None:
        nonlocal operators
        operators += 1
        if operators > MAX_OPERATORS:
            raise _too_large(origin)

    pages = []
    for page in reader.pages:
        stream = page.get_contents()
        size = 0 if stream is None else len(stream.get_data())
        context.count_unpacked(size, origin)
        content += size
        if size > MAX_PAGE_BYTES or content > MAX_CONTENT_BYTES:
            raise _too_large(origin)
        pages.append(page.extract_text(visitor_operand_before=count_operator).strip())
        length += len(pages[-1])
        if operators > MAX_OPERATORS:  # pypdf swallows errors from within a form.
            raise _too_large(origin)
        if length > context.limits.text_characters:
            raise context.text_too_long(origin)
    return pages


def _too_large(origin: str) -> TooLargeError:
    return TooLargeError(
        "document_too_large",
        f"{origin} has too many pages or too much drawing. Split it, or export it as text.",
    )
