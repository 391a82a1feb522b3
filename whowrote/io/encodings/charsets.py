"""Which encoding bytes are in: what marks them, what a name means, and the best guess."""

import codecs
import string
import unicodedata
from collections import Counter
from contextlib import suppress
from functools import lru_cache, partial

from whowrote.errors import InvalidError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ANY_MARK = tuple(mark for mark, _ in _MARKS)
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Files that carry the first name are, in practice, in the second.
_SUPERSETS = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "iso8859-11": "cp874",
    "iso2022_jp": "iso2022_jp_ext",
    "utf-8-sig": "utf-8",
}
# Where to look up a pair of bytes that a page lacks.
_EXTENSIONS = {
    "big5": "cp950 big5hkscs",
    "big5hkscs": "cp950",
    "cp950": "big5hkscs",
    "gb18030": "gbk",
    "cp932": "shift_jis_2004",
    **dict.fromkeys(("euc_jp", "iso2022_jp_ext", "iso2022_jp_2"), "cp932 euc_jis_2004"),
}
_ALIASES = {"windows-874": "cp874", "windows-31j": "cp932", "mac": "mac-roman", "ansi": "cp1252"}
_NOT_CHARSETS = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined", "utf-7"}
_CONTROLS = bytes([*range(9), *range(14, 26), *range(28, 32)])
_SAMPLE_BYTES = 4096
_LATIN_PROSE = (string.ascii_letters + " ").encode()


def codec_named(name: str, origin: str) -> str:
    """The codec for a charset's name, or an error."""
    if codec := known_codec(name):
        return codec
    raise InvalidError(
        "unknown_encoding",
        f"{origin}: the encoding {name[:40]!r} is unknown. "
        "Set `encoding` to a name such as utf-8, utf-16, cp1252 or gb18030.",
    )


@lru_cache(maxsize=256)
def known_codec(name: str) -> str | None:
    """The codec for a name that Python or browsers know, with the extensions that browsers read."""
    label = name.strip().lower()
    short = label.removeprefix("x-")
    try:
        codec = codecs.lookup(_ALIASES.get(short, short)).name
        "a".encode(codec)  # Refuses zlib, base64 and the like.
    except LookupError, ValueError:
        import webencodings

        found = webencodings.lookup(label) if label.isascii() else None
        if not found or found.name in ("replacement", "x-user-defined"):
            return None
        codec = found.codec_info.name
    return None if codec in _NOT_CHARSETS else _SUPERSETS.get(codec, codec)


def decoder(codec: str) -> codecs.IncrementalDecoder:
    """A strict decoder, but for the characters that Windows and browsers add to a page."""
    is_extended = codec in _EXTENSIONS or codec.startswith("cp125")
    return codecs.getincrementaldecoder(codec)(f"whowrote-{codec}" if is_extended else "strict")


def _extension(error: UnicodeError, *, codec: str) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    pair = bytes(error.object[error.start : error.start + 2])
    if codec not in _EXTENSIONS:
        if pair[0] < 0xA0:  # Browsers read a Windows page's holes as control codes.
            return chr(pair[0]), error.start + 1
    elif len(pair) == 2:
        for other in _EXTENSIONS[codec].split():
            with suppress(UnicodeError):
                return _as_in(other, pair).decode(other), error.start + 2
    if codec == "gb18030" and pair[0] == 0x80:
        return "€", error.start + 1
    raise error


def _as_in(page: str, pair: bytes) -> bytes:
    """A pair from ISO-2022-JP or EUC-JP, as `page` writes the same row and cell of JIS."""
    row, cell = (pair[0] & 0x7F) - 0x21, (pair[1] & 0x7F) - 0x21
    if page not in ("cp932", "euc_jis_2004"):
        return pair
    if not (0 <= row < 94 and 0 <= cell < 94) or (pair[0] ^ pair[1]) & 0x80:
        raise UnicodeError
    if page == "euc_jis_2004":
        return bytes([row + 0xA1, cell + 0xA1])
    lead, trail = divmod(94 * row + cell, 188)
    return bytes([lead + (0x81 if lead < 0x1F else 0xC1), trail + (0x40 if trail < 0x3F else 0x41)])


for _codec in (*_EXTENSIONS, *(f"cp125{digit}" for digit in range(9))):
    codecs.register_error(f"whowrote-{_codec}", partial(_extension, codec=_codec))


def marked_codec(head: bytes) -> str | None:
    """Return the encoding that a byte order mark names, if there is one."""
    if not head.startswith(_ANY_MARK):
        return None
    return next(codec for mark, codec in _MARKS if head.startswith(mark))


def is_binary(sample: bytes) -> bool:
    """Say whether there are too many control codes for text."""
    return _count_controls(sample) > max(2, len(sample) // 20)


def unmarked_wide_codec(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark, in an alphabet: their high bytes are control codes."""
    sample = head[:_SAMPLE_BYTES]
    controls = _count_controls(sample)
    if controls < 2 or (controls + sample.count(b"\t")) * 100 < len(sample):
        return None
    best = max(_WIDE, key=lambda codec: _wide_score(sample, codec))
    return best if _wide_score(sample, best) > 0.9 else None


def is_utf8(data: bytes, *, final: bool = True) -> bool:
    """Say whether the bytes are UTF-8. Unless `final`, they may end inside a character."""
    try:
        codecs.utf_8_decode(data, "strict", final)
    except UnicodeDecodeError:
        return False
    return True


def is_damaged_utf8(data: bytes) -> bool:
    """Whether more of the bytes beyond ASCII make UTF-8 characters than fail to."""
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken


def guess_codec(data: bytes) -> str | None:
    """The likeliest encoding of bytes that are not UTF-8; None if they are not text."""
    start = data[:_SAMPLE_BYTES]
    # Pairs of Latin letters would pass for Chinese in UTF-16.
    if len(start) >= 12 and len(start.translate(None, _LATIN_PROSE)) > 0.35 * len(start):
        for codec in ("utf-16-le", "utf-16-be"):
            if _wide_score(start, codec) > 0.97:
                return codec
    if is_binary(start):
        return None
    from whowrote.io.encodings.guessing import guess_page

    guess = guess_page(data)
    # The guess tries the larger standard, but files have Windows' characters in its last rows.
    return "euc_jp" if guess == "euc_jis_2004" else guess


def _count_controls(sample: bytes) -> int:
    return len(sample) - len(sample.translate(None, _CONTROLS))


def _wide_score(sample: bytes, codec: str) -> float:
    """The share of characters that a text in one language would have."""
    try:
        text = codecs.getincrementaldecoder(codec)().decode(sample)
    except UnicodeError:
        return 0.0
    counts = Counter(text)
    return sum(n for char, n in counts.items() if _is_everyday(char)) / max(1, len(text))


def _is_everyday(char: str) -> bool:
    if char < "\u1100" or char > "\uffff" or "\u1e00" <= char < "\u2070":
        return char in "\t\n\r\f" or unicodedata.category(char) not in ("Cc", "Cn", "Co")
    pages = ("gb2312", "shift_jis", "big5", "euc_kr")
    return any(len(char.encode(page, "ignore")) == 2 for page in pages)
