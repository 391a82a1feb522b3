"""An e-mail's own words: no headers, attachments, signature, or what it quotes and forwards."""

import email
import io
import re
from contextlib import suppress
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Part
from typing import cast

from whowrote.io.blob import Blob
from whowrote.io.documents.html import HtmlText
from whowrote.io.documents.markup import Attributes
from whowrote.io.encodings import charsets
from whowrote.io.encodings.decoding import read_text
from whowrote.io.messages.quoting import own_words
from whowrote.io.model import Message
from whowrote.io.place import NoTextError, Place

MAX_LINES = 500_000
MAX_PARTS = 1000
_MOST_SIGNATURES = 3
_TOO_LARGE = "is too long. Save it without its attachments."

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


def read_eml(blob: Blob) -> list[Message]:
    """The one message of an .eml file or of a maildir's file."""
    data = blob.read_all(blob.limits.markup_characters)
    if data is None:
        raise blob.too_large(_TOO_LARGE)
    with blob.damaged_as("e-mail"):
        if resaved := charsets.marked_codec(data):
            data = data.decode(resaved).lstrip("\ufeff").encode()
    return [parse_message(data, blob, True)]


def parse_message(data: bytes, place: Place, is_a_file: bool) -> Message:
    """A message's own words and its sender."""
    with place.damaged_as("e-mail"):
        mail = _parsed(data.lstrip(), place, MAX_LINES if is_a_file else 2 * MAX_LINES)
        if not mail.keys():
            raise place.damaged("e-mail")
        is_automatic = mail.get_content_type() == "multipart/report" or (
            str(mail.get("auto-submitted", "no")).lower().startswith("auto-")
        )
        body = "" if is_automatic and not is_a_file else _body(mail, place)
        sender, address = _sender(_header(mail, "from"))
        date = _header(mail, "date")
    own = checked_own_words(body, place)
    return Message(own, sender, address, date, place.origin, "mail" if is_a_file else "mailbox")


def checked_own_words(body: str, place: Place) -> str:
    """A body's own words, with a warning if there was more and an error if there are none."""
    own = own_words(body)
    if not own:
        raise NoTextError("no_text", f"{place} holds no words of its sender's own.")
    if own != body.replace("\0", "").strip():
        place.warn("quotes_removed", f"{place}: quoted messages or a signature were left out.")
    return own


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


def _body(message: Part, place: Place, signatures: int = 0) -> str:
    kind = message.get_content_type()
    if kind == "multipart/encrypted" or signatures > _MOST_SIGNATURES:
        raise place.encrypted()
    if kind.endswith("pkcs7-mime"):
        return _body(_signed_content(message, place), place, signatures + 1)
    if not (kind.startswith("multipart/") and message.is_multipart()):
        return _read_part(message, place) if kind in ("text/plain", "text/html") else ""
    parts = [
        part
        for part in cast("list[Part]", message.get_payload())
        if part.get_content_disposition() != "attachment" and not part.get_filename()
    ]
    is_a_choice = kind == "multipart/alternative"
    if is_a_choice:  # The plain one if it has words, and else the last that has (RFC 2046).
        parts = [part for part in parts if part.get_content_type() == "text/plain"] + parts[::-1]
    bodies = (_body(part, place, signatures) for part in parts)
    filled = (body for body in bodies if body.strip().strip("\ufeff\u200b"))
    return next(filled, "") if is_a_choice else "\n".join(filled)


def _signed_content(part: Part, place: Place) -> Part:
    """The message inside S/MIME's `signed-data` (RFC 8551). Its signature is not checked."""
    from asn1crypto.cms import ContentInfo

    with suppress(ValueError, TypeError):
        info = ContentInfo.load(part.get_payload(decode=True))
        if info["content_type"].native == "signed_data":
            return _parsed(info["content"]["encap_content_info"]["content"].native or b"", place)
    raise place.encrypted()


def _parsed(data: bytes, place: Place, most_lines: int = MAX_LINES) -> Part:
    if max(data.count(b"\n"), data.count(b"\r")) > most_lines:
        raise place.too_large(_TOO_LARGE)
    if data.count(b"\n--") > 10 * MAX_PARTS or data.lower().count(b"content-type:") > MAX_PARTS:
        raise place.too_large("has too many parts.")
    return email.message_from_bytes(data)


def _read_part(part: Part, place: Place) -> str:
    payload = cast("bytes", part.get_payload(decode=True))
    charset = part.get_content_charset()
    if charset in ("utf-7", "unicode-1-1-utf-7"):
        payload = payload.decode("utf-7").encode()
    blob = Blob(io.BytesIO(payload).read, place.at("body"))
    if charset and charset.startswith(("utf-16", "iso-2022", "csiso2022")):
        blob.charset = charset
    # Mailers write these labels on anything.
    declared = None if charset in ("unknown-8bit", "utf-8") else charset
    declared = declared and charsets.known_codec(declared)
    text = re.sub(r"\r\n?", "\n", read_text(blob, place.limits.markup_characters, declared))
    if text.lstrip().startswith("-----BEGIN PGP MESSAGE-----"):
        raise place.encrypted()
    if part.get_content_subtype() == "html":
        return MailHtml(place).read(text)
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
        opens_a_line = not pieces or pieces[-1].endswith("\n")
        if opens_a_line and line.startswith(" ") and own.lstrip().startswith(">"):
            own = "\0" + own
        pieces.append(own[:-1] + joint if goes_on and not line.startswith(">") else own + "\n")
    return "".join(pieces)


class MailHtml(HtmlText):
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
