"""RTF's running text, in the code page of each font, less what is hidden, deleted or generated."""

import re
import struct
from dataclasses import dataclass, replace

from striprtf.striprtf import destinations, specialchars

from whowrote.io.blob import Blob
from whowrote.io.documents.fields import is_generated
from whowrote.io.encodings import charsets
from whowrote.io.place import Place

_MAX_CHARACTERS = 1 << 24
_MAX_GROUPS = 1_000_000
_TOO_LARGE = "is too long for RTF. Save it as DOCX or text."
_PICTURE_DATA = re.compile(
    r"\b(?=[0-9a-f]{64})(?:(?:[0-9a-f]{64,}+[\r\n]*+){2,}+|(?=\d)[0-9a-f]{512,}+)", re.I | re.A
)
# After an odd number of backslashes, since two are a backslash of the text.
_BINARY = re.compile(r"\\(?<!\\\\)(?:\\\\)*+bin(\d{1,9}) ?")
_TOKEN = re.compile(
    r"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|((?:\\'[0-9a-fA-F]{2})++)|\\(.)"
    r"|([{}])|[\r\n]+|([^\\{}\r\n]+)",
    re.DOTALL,
)
# The code page of each \fcharset. The others follow the document's.
_PAGES = {
    0: "cp1252",
    77: "mac-roman",
    128: "cp932",
    129: "cp949",
    130: "johab",
    134: "gb18030",
    136: "cp950",
    161: "cp1253",
    162: "cp1254",
    163: "cp1258",
    177: "cp1255",
    178: "cp1256",
    186: "cp1257",
    204: "cp1251",
    222: "cp874",
    238: "cp1250",
}
_TWO_BYTE_PAGES = ("cp932", "cp949", "johab", "gb18030", "cp950")
_DOCUMENT_PAGES = {"mac": "mac-roman", "pc": "cp437", "pca": "cp850"}
_MAC_PAGES = {10000: "mac-roman", 10007: "mac-cyrillic", 10029: "mac-latin2", 65001: "utf-8"}
_SIGNS = {
    **specialchars,
    "cell": "\t",
    "nestcell": "\t",
    "-": "",
    "zwnj": "\u200c",
    "zwj": "\u200d",
}
_SIGNS |= dict.fromkeys(("column", "nestrow", "lbr", "\r"), "\n")
# What Outlook's compressed RTF starts its dictionary with (MS-OXRTFCP).
_DICTIONARY = (
    rb"{\rtf1\ansi\mac\deff0\deftab720{\fonttbl;}{\f0\fnil \froman \fswiss \fmodern \fscript "
    rb"\fdecor MS Sans SerifSymbolArialTimes New RomanCourier{\colortbl\red0\green0\blue0"
    b"\r\n"
    rb"\par \pard\plain\f0\fs20\b\i\u\tab\tx"
)


def read_rtf(blob: Blob) -> str:
    """The paragraphs and tables of an RTF file."""
    data = blob.read_all(blob.limits.markup_characters)
    if data is None:
        raise blob.text_too_long()
    return _text_of(data, blob)


def compressed_rtf_text(packed: bytes, place: Place) -> str:
    """The text of an Outlook message's RTF body."""
    size, kind = struct.unpack_from("<I4s", packed, 4)
    if size > _MAX_CHARACTERS:
        raise place.too_large(_TOO_LARGE)
    place.count_unpacked(size)
    return _text_of(packed[16:] if kind == b"MELA" else _expanded(packed[16:], size), place)


def _expanded(packed: bytes, size: int) -> bytes:
    """Each bit of a control byte tells a literal from a reference into the last 4,096 bytes."""
    out, at = bytearray(_DICTIONARY), 0
    while at < len(packed) and len(out) < size + len(_DICTIONARY):
        control, at = packed[at], at + 1
        for bit in range(8):
            if control >> bit & 1:
                offset, length = divmod(int.from_bytes(packed[at : at + 2]), 16)
                back = (len(out) - offset) % 4096
                if not back:
                    return bytes(out[len(_DICTIONARY) :])
                for _ in range(length + 2):
                    out.append(out[-back])
            else:
                out += packed[at : at + 1]
            at += 1 + (control >> bit & 1)
    return bytes(out[len(_DICTIONARY) :])


def _text_of(data: bytes, place: Place) -> str:
    with place.damaged_as("rtf"):
        # An editor may have saved the file again in Unicode.
        codec = charsets.marked_codec(data) or ("utf-8" if charsets.is_utf8(data) else None)
        source = _without_binary(data.decode(codec or "latin-1")).strip("\ufeff\0 \t\r\n")
        if not (source.startswith("{\\rtf") and source.endswith("}")):
            raise place.damaged("rtf")
        source = _PICTURE_DATA.sub("", source)
        if len(source) > _MAX_CHARACTERS or source.count("{") > _MAX_GROUPS:
            raise place.too_large(_TOO_LARGE)
        text = _Interpreter(is_unicode=codec is not None).read(source)
        # Characters beyond U+FFFF come as two halves.
        return text.encode("utf-16", "surrogatepass").decode("utf-16").strip()


def _without_binary(source: str) -> str:
    kept, position = [], 0
    while match := _BINARY.search(source, position):
        kept.append(source[position : match.start(1) - len("\\bin")])
        position = match.end() + int(match[1])
    return "".join([*kept, source[position:]])


@dataclass(slots=True)
class _Group:
    font: int | None = None
    east_asian_font: int | None = None
    is_east_asian: bool = False
    destination: str = ""  # what the text is, if it is not the body's
    hidden: bool = False
    deleted: bool = False
    fallback: int = 1  # how many characters follow a \u for readers that do not know it


class _Interpreter:
    def __init__(self, *, is_unicode: bool) -> None:
        self._is_unicode = is_unicode
        self._groups = [_Group()]
        self._page = "cp1252"
        self._fonts: dict[int | None, str] = {}
        self._default_font: int | None = None
        self._pieces: list[str] = []
        self._bytes = bytearray()  # A character's two bytes may come as two tokens.
        self._to_skip = 0
        self._instruction = ""

    def read(self, source: str) -> str:
        for token in _TOKEN.finditer(source):
            word, number, escaped, sign, brace, text = token.groups()
            if escaped:
                self._add_bytes(bytes.fromhex(escaped.replace("\\'", "")))
            elif text or sign in ("\\", "{", "}"):
                self._add_text(text or sign)
            elif self._to_skip and (sign or word in _SIGNS) and word != "par":
                self._to_skip -= 1  # A control word may be the fallback, as in \u8217\rquote.
            elif word or sign or brace:
                self._flush()
                self._to_skip = 0
                if brace == "{":
                    self._groups.append(replace(self._groups[-1]))
                elif not brace:
                    self._control(word or sign, int(number) if number else None)
                elif self._groups.pop() and len(self._groups) == 1:
                    break
        self._flush()
        return "".join(self._pieces)

    def _control(self, word: str, number: int | None) -> None:
        group = self._groups[-1]
        if word in _SIGNS:
            self._write(_SIGNS[word])
        elif word == "u" and number is not None:
            self._write(chr(number % 0x10000))
            self._to_skip = group.fallback
        elif word == "f":
            group.font = number
            group.east_asian_font = number if group.is_east_asian else group.east_asian_font
        elif word in ("loch", "hich", "dbch"):
            group.is_east_asian = word == "dbch"
        elif word == "af" and group.is_east_asian:
            group.east_asian_font = number
        elif word == "plain":
            group.font = group.east_asian_font = None
            group.hidden = group.deleted = group.is_east_asian = False
        elif word == "v":
            group.hidden = number != 0
        elif word in ("deleted", "mvf"):  # Moved text stands again under \mvt.
            group.deleted = number != 0
        elif word == "uc":
            group.fallback = number or 0
        elif word == "field":
            self._instruction = ""
        elif word == "fldrslt" and is_generated(self._instruction):
            group.destination = word
        elif word in ("fldinst", "fonttbl"):
            group.destination = word if group.destination in ("", "*") else group.destination
        elif word == "ud" and group.destination == "upr":
            group.destination = ""  # Of a pair of versions, this one is in Unicode.
        elif word in ("*", "listtext") or word in destinations:
            group.destination = group.destination or word
        else:
            self._set_page(word, number)

    def _set_page(self, word: str, number: int | None) -> None:
        if word == "fcharset" and number in _PAGES:
            self._fonts[self._groups[-1].font] = _PAGES[number]
        elif word == "deff":
            self._default_font = number
        elif word in ("ansicpg", "cpg") and number:
            page = _MAC_PAGES.get(number) or charsets.known_codec(f"cp{number}")
            if page and word == "cpg":
                self._fonts[self._groups[-1].font] = page
            elif page:
                self._page = page
        elif word in _DOCUMENT_PAGES:
            self._page = _DOCUMENT_PAGES[word]

    @property
    def _shows(self) -> bool:
        group = self._groups[-1]
        return not (group.destination or group.hidden or group.deleted)

    def _add_text(self, text: str) -> None:
        if self._groups[-1].destination == "fldinst":
            self._instruction = (self._instruction + text)[:200]
        elif not self._is_unicode or text.isascii():
            self._add_bytes(text.encode("latin-1"))
        else:
            self._flush()
            self._write(text[self._to_skip :])
            self._to_skip = max(0, self._to_skip - len(text))

    def _add_bytes(self, data: bytes) -> None:
        if self._shows:
            self._bytes += data[self._to_skip :]
        self._to_skip = max(0, self._to_skip - len(data))

    def _write(self, text: str) -> None:
        if self._shows:
            self._pieces.append(text)

    def _flush(self) -> None:
        if not self._bytes:
            return
        font = self._groups[-1].font
        page = self._fonts.get(self._default_font if font is None else font, self._page)
        east_asian = self._fonts.get(self._groups[-1].east_asian_font)
        if self._groups[-1].is_east_asian and east_asian in _TWO_BYTE_PAGES:
            page = east_asian or page
        elif font is None and page == "cp1252":
            page = self._page  # A Western default font says less than the document does.
        data = bytes(self._bytes)
        text = data.decode() if data.isascii() else charsets.decoder(page).decode(data, True)
        self._pieces.append(text)
        self._bytes.clear()
