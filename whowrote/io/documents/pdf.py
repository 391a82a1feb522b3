"""The text layer of a PDF, less page numbers and running heads."""

import logging
import re
import unicodedata
from typing import IO

import pypdf

from whowrote.errors import UnsupportedError
from whowrote.io.blob import Blob
from whowrote.io.documents.typesetting import join_broken_words, without_furniture
from whowrote.io.encodings.garbling import is_gibberish
from whowrote.io.place import Place

MAX_PAGES = 10_000
# pypdf interprets pages in Python, so their instructions are what costs time.
MAX_OPERATORS = 3_000_000
MAX_CONTENT_BYTES = 1 << 26
MAX_PAGE_BYTES = 1 << 23
_TOO_LARGE = "has too many pages or too much drawing. Split it, or export it as text."

# Ligatures, and the forms that Arabic letters take in a word.
_LIGATURES = {
    code: unicodedata.normalize("NFKC", chr(code))
    for code in (*range(0xFB00, 0xFDF0), *range(0xFE70, 0xFEFD))
}
_SHAPED_SCRIPT = re.compile(r"[\u0590-\u0eff]{3}")
_UNMAPPED = re.compile(r"[\x00-\x08\x0e-\x1f\ufffd\ue000-\uf8ff]")

# pypdf's warnings quote the file.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


def read_pdf(blob: Blob) -> str:
    """The text of all the pages."""
    stream = blob.seekable()
    with blob.damaged_as("pdf"):
        try:
            pages = _read_pages(_unlocked(stream, blob), blob)
        except pypdf.errors.LimitReachedError:
            raise blob.too_large(_TOO_LARGE) from None
    blank = sum(not page for page in pages)
    if 0 < blank < len(pages):
        blob.warn(
            "pages_without_text",
            f"{blob}: {blank:,} of {len(pages):,} pages have no text. "
            "If they are scans, run OCR on the file.",
        )
    lines = without_furniture([page.splitlines() for page in pages if page])
    text = "\n".join(line.rstrip() for line in lines).translate(_LIGATURES)
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if _UNMAPPED.subn("", text)[1] * 10 > len(text):
        detail = f"{blob}: its fonts do not say which letters they draw. Run OCR on it."
        raise UnsupportedError("no_text", detail)
    if is_gibberish(text):
        blob.warn(
            "garbled_text",
            f"{blob}: its text layer looks like gibberish, as when a font does not say "
            "which letters it draws. Check the text, and run OCR on the file if it is garbled.",
        )
    if _SHAPED_SCRIPT.search(text):
        blob.warn(
            "pdf_script",
            f"{blob}: PDF keeps Arabic, Hebrew, Indic and Thai letters as they are drawn, "
            "so some may be lost or out of order. Send the original document if you have it.",
        )
    return join_broken_words(text)


def _unlocked(stream: IO[bytes], place: Place) -> pypdf.PdfReader:
    """A file that only forbids printing or editing opens with the empty password."""
    try:
        reader = pypdf.PdfReader(stream)
    except NotImplementedError:  # Encrypted for a certificate.
        raise place.encrypted() from None
    if reader.is_encrypted and not reader.decrypt(""):
        raise place.encrypted()
    return reader


def _read_pages(reader: pypdf.PdfReader, place: Place) -> list[str]:
    if len(reader.pages) > MAX_PAGES:
        raise place.too_large(_TOO_LARGE)
    operators = content = length = 0

    def count_operator(*_: object) -> None:
        nonlocal operators
        operators += 1
        if operators > MAX_OPERATORS:
            raise place.too_large(_TOO_LARGE)

    pages = []
    for page in reader.pages:
        stream = page.get_contents()
        size = 0 if stream is None else len(stream.get_data())
        place.count_unpacked(size)
        content += size
        if size > MAX_PAGE_BYTES or content > MAX_CONTENT_BYTES:
            raise place.too_large(_TOO_LARGE)
        pages.append(page.extract_text(visitor_operand_before=count_operator).strip())
        length += len(pages[-1])
        if operators > MAX_OPERATORS:  # pypdf swallows errors from within a form.
            raise place.too_large(_TOO_LARGE)
        place.check_length(length)
    return pages
