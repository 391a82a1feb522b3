"""A message that Outlook saved as .msg: MAPI properties in a compound file (MS-OXMSG)."""

import re
import struct

from whowrote.io.blob import Blob
from whowrote.io.containers.compound import Compound, open_compound
from whowrote.io.documents.rtf import compressed_rtf_text
from whowrote.io.encodings import charsets
from whowrote.io.messages.mail import MailHtml, checked_own_words
from whowrote.io.model import Message

_CLASS, _BODY, _RTF, _HTML = 0x001A, 0x1000, 0x1009, 0x1013
# The author first, and then whoever sent it on their behalf.
_NAMES, _ADDRESSES = (0x0042, 0x0C1A), (0x5D02, 0x0065, 0x5D01, 0x0C1F)
_SUBMITTED, _INTERNET_PAGE, _MESSAGE_PAGE = 0x0039, 0x3FDE, 0x3FFD
_PAGES = {20127: "cp1252", 20866: "koi8-r", 50220: "cp932", 51932: "cp932", 65001: "utf-8"}
# Outside HTML, Outlook keeps text in the Windows page of an ISO one.
_PAGES |= {28591: "cp1252", 28592: "cp1250", 28595: "cp1251", 28597: "cp1253", 28599: "cp1254"}


def read_msg(blob: Blob) -> list[Message]:
    """The message's own words: from its plain body, else its HTML, else its RTF."""
    with open_compound(blob, "msg") as file:
        properties = _Properties(file)
        if properties.text(_CLASS).upper() == "IPM.NOTE.SMIME":
            raise blob.unsupported("is encrypted or signed. Save it as .eml.", "encrypted_file")
        body = properties.text(_BODY)
        if not body.strip() and (page := properties.html()):
            body = MailHtml(blob).read(page)
        elif not body.strip() and (packed := properties.binary(_RTF)):
            body = compressed_rtf_text(packed, blob)
        sender = next(filter(None, map(properties.text, _NAMES)), None)
        address = next((each for each in map(properties.text, _ADDRESSES) if "@" in each), "")
    own = checked_own_words(re.sub(r"\r\n?", "\n", body), blob)
    stamp = str(properties.numbers.get(_SUBMITTED, ""))
    return [Message(own, sender, address.lower() or None, stamp, blob.origin, "mail")]


class _Properties:
    def __init__(self, file: Compound) -> None:
        self._file = file
        table = file.read("__properties_version1.0")[32:]
        entries = struct.iter_unpack("<HHIQ", table[: len(table) // 16 * 16])
        self.numbers = {key: value for _, key, _, value in entries}

    def binary(self, key: int, kind: int = 0x0102) -> bytes:
        return self._file.read(f"__substg1.0_{key:04X}{kind:04X}")

    def text(self, key: int) -> str:
        if wide := self.binary(key, 0x001F):
            return wide.decode("utf-16-le").rstrip("\0")
        return self._decoded(self.binary(key, 0x001E), _MESSAGE_PAGE, _INTERNET_PAGE)

    def html(self) -> str:
        return self.text(_HTML) or self._decoded(self.binary(_HTML), _INTERNET_PAGE, _MESSAGE_PAGE)

    def _decoded(self, data: bytes, *keys: int) -> str:
        data = data.rstrip(b"\0")
        if charsets.is_utf8(data):
            return data.decode()
        pages = (self.numbers.get(key, 0) & 0xFFFF for key in keys)
        named = (charsets.known_codec(_PAGES.get(page, f"cp{page}")) for page in pages)
        codec = next((each for each in named if each and each != "utf-8"), None)
        return charsets.decoder(codec or charsets.guess_codec(data) or "cp1252").decode(data, True)
