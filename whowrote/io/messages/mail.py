"""An e-mail's own words: no headers, attachments, signature, or what it quotes and forwards."""

import email
import io
import re
from contextlib import suppress
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Part
from typing import cast

from whowrote.errors import TooLargeError
from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.documents.html import HtmlText
from whowrote.io.documents.markup import Attributes, markup_limit
from whowrote.io.encodings import charsets
from whowrote.io.encodings.decoding import read_text
from whowrote.io.failures import NoTextError, damaged, damaged_as, encrypted
from whowrote.io.messages.quoting import own_words
from whowrote.io.model import Message

MAX_LINES = 500_000
MAX_PARTS = 1000
_MOST_SIGNATURES = 3

_QUOTE_CLASSES = re.compile(
    r"gmail_(quote|attr|signature)|moz-(cite|signature|forward)|yahoo_quoted|protonmail_(quote|sig)"
    r"|AppleMailSignature|^Signature$|ms-outlook-mobile-signature"
)
# Outlook puts the earlier message after these, not inside them.
_QUOTE_FOLLOWS = re.compile(r"(x_)*(divRplyFwdMsg|appendonsend|OLK_SRC_BODY_SECTION)")
# A signature's separator, which PGP may have escaped, and PGP's own lines.
_NOT_FLOWED = re.compile(r" ?(?:- )?-- \Z|-----(?:BEGIN|END) PGP")
_ANGLED = re.compile(r"(.*)<([^<>]*)>", re.DOTALL)
_COMMENTED = re.compile(r"(\S+(?: at \S+)?)\s*\((.*)\)", re.DOTALL)


def read_mail(blob: Blob, context: Context) -> list[Message]:
    """The one message of an .eml file or of a maildir's file."""
    data = blob.read_all(markup_limit(context))
    if data is None:
        raise _too_long(blob.origin)
    with damaged_as("e-mail", blob.origin):
        if resaved := charsets.marked_codec(data):
            data = data.decode(resaved).lstrip("\ufeff").encode()
    return [parse_message(data, blob.origin, context, True)]


def parse_message(data: bytes, origin: str, context: Context, is_a_file: bool) -> Message:
    """A message's own words and its sender."""
    with damaged_as("e-mail", origin):
        mail = _parsed(data.lstrip(), origin, MAX_LINES if is_a_file else 2 * MAX_LINES)
        if not mail.keys():
            raise damaged("e-mail", origin)
        is_automatic = mail.get_content_type() == "multipart/report" or (
            str(mail.get("auto-submitted", "no")).lower().startswith("auto-")
        )
        body = "" if is_automatic and not is_a_file else _body(mail, origin, context)
        sender, address = _sender(_header(mail, "from"))
        date = _header(mail, "date")
    own = checked_own_words(body, origin, context)
    return Message(own, sender, address, date, origin, "mail" if is_a_file else "mailbox")


def checked_own_words(body: str, origin: str, context: Context) -> str:
    """A body's own words, with a warning if there was more and an error if there are none."""
    own = own_words(body)
    if not own:
        raise NoTextError("no_text", f"{origin} holds no words of its sender's own.")
    if own != body.replace("\0", "").strip():
        context.warn("quotes_removed", f"{origin}: quoted messages or a signature were left out.")
    return own


def html_body(source: str, origin: str, context: Context) -> str:
    """An HTML body as plain text, with a `>` where a quotation stood."""
    return _MailHtml(origin, context).read(source)


def _too_long(origin: str) -> TooLargeError:
    detail = f"{origin} is too long. Save it without its attachments."
    return TooLargeError("document_too_large", detail)


def _header(mail: Part, name: str) -> str:
    """A header's text, whether it is in encoded words or in bare bytes of some page."""
    raw = next((value for key, value in mail.raw_items() if key.lower() == name), "")[:1000]
    if raw.isascii() and "=?" not in raw:
        return raw
    if "=?" in raw and raw.isascii():
        try:
            words = decode_header(" ".join(raw.split()))
        except HeaderParseError:
            return raw
    else:
        words = [(raw.encode("ascii", "surrogateescape"), mail.get_content_charset())]
    return "".join(
        word if isinstance(word, str) else _decoded(word, label) for word, label in words
    )


def _decoded(word: bytes, label: str | None) -> str:
    # RFC 2231 lets a language follow the charset, as in koi8-r*ru.
    codec = charsets.known_codec((label or "").partition("*")[0]) or "cp1252"
    is_plain = charsets.is_utf8(word) and not codec.startswith(("iso2022", "utf-16"))
    with suppress(UnicodeError):
        return charsets.decoder("utf-8" if is_plain else codec).decode(word, True)
    return word.decode(codec, "replace")


def _sender(field: str) -> tuple[str | None, str | None]:
    """The name and the address. The standard parser takes `Fenwick, Ada <a@b>` for two people."""
    if match := _ANGLED.match(field):
        name, address = match[1], match[2]
    elif match := _COMMENTED.match(field.strip()):
        name, address = match[2], match[1].replace(" at ", "@")
    else:
        name, address = ("", field) if "@" in field else (field, "")
    name = re.sub(r"['\"]? via .*", "", name.replace("\\", "")).strip(" \t\r\n\"'")
    address = address.strip().lower()
    return (None if name.lower() == address else name or None), address or None


def _body(message: Part, origin: str, context: Context, signatures: int = 0) -> str:
    kind = message.get_content_type()
    if kind == "multipart/encrypted" or signatures > _MOST_SIGNATURES:
        raise encrypted(origin)
    if kind.endswith("pkcs7-mime"):
        return _body(_signed_content(message, origin), origin, context, signatures + 1)
    if not (kind.startswith("multipart/") and message.is_multipart()):
        return _read_part(message, origin, context) if kind in ("text/plain", "text/html") else ""
    parts = [
        part
        for part in cast("list[Part]", message.get_payload())
        if part.get_content_disposition() != "attachment" and not part.get_filename()
    ]
    is_a_choice = kind == "multipart/alternative"
    if is_a_choice:  # The plain one if it has words, and else the last that has (RFC 2046).
        parts = [part for part in parts if part.get_content_type() == "text/plain"] + parts[::-1]
    bodies = (_body(part, origin, context, signatures) for part in parts)
    filled = (body for body in bodies if body.strip().strip("\ufeff\u200b"))
    return next(filled, "") if is_a_choice else "\n".join(filled)


def _signed_content(part: Part, origin: str) -> Part:
    """The message inside S/MIME's `signed-data` (RFC 8551). Its signature is not checked."""
    from asn1crypto.cms import ContentInfo

    with suppress(ValueError, TypeError):
        info = ContentInfo.load(part.get_payload(decode=True))
        if info["content_type"].native == "signed_data":
            return _parsed(info["content"]["encap_content_info"]["content"].native or b"", origin)
    raise encrypted(origin)


def _parsed(data: bytes, origin: str, most_lines: int = MAX_LINES) -> Part:
    if max(data.count(b"\n"), data.count(b"\r")) > most_lines:
        raise _too_long(origin)
    if data.count(b"\n--") > 10 * MAX_PARTS or data.lower().count(b"content-type:") > MAX_PARTS:
        raise TooLargeError("document_too_large", f"{origin} has too many parts.")
    return email.message_from_bytes(data)


def _read_part(part: Part, origin: str, context: Context) -> str:
    payload = cast("bytes", part.get_payload(decode=True))
    charset = part.get_content_charset()
    blob = Blob(io.BytesIO(payload).read, f"{origin}, body")
    if charset and charset.startswith(("utf-16", "iso-2022", "csiso2022")):
        blob.charset = charset
    # Mailers write these labels on anything.
    declared = None if charset in ("unknown-8bit", "utf-8") else charset
    declared = declared and charsets.known_codec(declared)
    if charset in ("utf-7", "unicode-1-1-utf-7"):
        blob = Blob(io.BytesIO(payload.decode("utf-7").encode()).read, blob.origin)
    text = re.sub(r"\r\n?", "\n", read_text(blob, context, markup_limit(context), declared))
    if text.lstrip().startswith("-----BEGIN PGP MESSAGE-----"):
        raise encrypted(origin)
    if part.get_content_subtype() == "html":
        return html_body(text, origin, context)
    if str(part.get_param("format")).lower() == "flowed":
        return _unflow(text, "" if str(part.get_param("delsp")).lower() == "yes" else " ")
    return text


def _unflow(text: str, joint: str) -> str:
    """RFC 3676: a line that ends in a space goes on in the next, and ` >` is no quotation."""
    pieces: list[str] = []
    lines = text.split("\n")
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        goes_on = line.endswith(" ") and following[:1] not in (">", "")
        goes_on = goes_on and not (_NOT_FLOWED.match(line) or _NOT_FLOWED.match(following))
        own = line.removeprefix(" ")
        if line.startswith(" ") and own.lstrip().startswith(">") and _ends_a_line(pieces):
            own = "\0" + own
        pieces.append(own[:-1] + joint if goes_on and not line.startswith(">") else own + "\n")
    return "".join(pieces)


def _ends_a_line(pieces: list[str]) -> bool:
    return not pieces or pieces[-1].endswith("\n")


class _MailHtml(HtmlText):
    """Leaves a `>` where a quotation stood, so that its introduction is found as in plain text."""

    def enter(self, tag: str, attributes: Attributes) -> bool:
        name = attributes.get("id", "")
        if _QUOTE_FOLLOWS.fullmatch(name):
            self.gap("\n")
            self.write("-- \n")
        marks = attributes.get("class", ""), name
        if tag == "blockquote" or any(map(_QUOTE_CLASSES.search, marks)):
            self.gap("\n")
            self.write(">")
            self.gap("\n")
            return False
        return super().enter(tag, attributes)
