"""The likeliest legacy encoding: chardet's language models, checked against how words are spelt.

chardet alone goes wrong where few bytes are beyond ASCII, as with one `é`, or curly quotes.
"""

import codecs
import math
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import chardet

# With a prior for each, which settles what a few bytes leave open.
_TEXT_PAGES = {
    "cp1252": 0.7,
    **dict.fromkeys(("cp1250", "cp1251", "cp1253", "gb18030", "cp932"), 0.1),
    **dict.fromkeys(("cp1254", "cp1255", "cp1256", "cp1257", "cp874", "cp949", "big5hkscs"), 0.0),
    **dict.fromkeys(("iso8859-2", "iso8859-7", "koi8-r", "euc_jis_2004", "mac-roman"), 0.0),
    **dict.fromkeys(("iso8859-5", "iso8859-6", "iso8859-15", "koi8-u", "cp866"), -0.1),
    **dict.fromkeys(("mac-latin2", "mac-cyrillic", "mac-greek", "cp850", "cp852"), -0.1),
}
# Windows writes the names in a zip in the DOS page of its language.
_NAME_PAGES = {
    "cp850": 0.7,
    **dict.fromkeys(("cp852", "cp866", "cp737", "cp1252", "gb18030", "cp932", "cp949"), 0.0),
}
_DOS_PAGES = {
    "cp1250": "cp852",
    "cp1251": "cp866",
    "cp1252": "cp850",
    "cp1253": "cp737",
    "cp1254": "cp857",
    "cp1255": "cp862",
    "cp1256": "cp720",
    "cp1257": "cp775",
    "iso8859-2": "cp852",
    "koi8-r": "cp866",
    "iso8859-7": "cp737",
    "iso8859-15": "cp850",
}
_SAMPLE_BYTES = 4096
_FOREIGN_STRETCH = re.compile(rb"[\x80-\xff][^\n]{0,200}[^\n ]{0,200}")
_ODDITY_WEIGHT = 4.0
_ORDINARY_MARKS = "‘’“”„«»–—―…·•\xa0\xad¡¿°§£€©®™№"
_MARKS_WITHIN_WORDS = "‘’–—―…·´\xa0\xad"
# Over a text's shape. a, A: ASCII letters; e, E: other Latin ones; g, G: other alphabets;
# h: East Asian; m: a mark that is not found inside words; ?: a rare sign.
_ODDITIES = re.compile(
    r"""\? | (?<=[aeg])[EG] | (?<=e)A | (?<![AE])E(?=Aa) | (?<=[.,])[EG](?![aAeEgG])
    | (?<=[aAeE])[gG] | [gG](?=[aAeE]) | (?<=[aAeEgG])m(?=[aAeEgG]) | (?<=[eE]{2})[eE]
    | (?<=[aA])h(?!h) | (?<!h)h(?=[aA]) | (?<=[aA]\ )[gG](?=\ [aA]) | (?<=[aA]{2}\ )h(?!h)""",
    re.VERBOSE,
)
# Curly quotes in their proper places speak for a page.
_TYPOGRAPHY = re.compile(r"[a-zI]’(?:[stdm]|re|ve|ll)\b|\b[dlDL]’\w|“\w[^“”]{0,400}”")


def guess_name_codec(names: Sequence[bytes], given: str | None = None) -> str:
    """The page of a zip's names. `given` is that of its texts, and may be the names' too."""
    if given:
        # Windows writes texts in one page and names in that page's DOS twin.
        twins = _DOS_PAGES.get(given, given), given
        readings = {page: _decoded(b"\n".join(names), page) for page in twins}
        fits = {page: _oddity(text[:_SAMPLE_BYTES]) for page, text in readings.items() if text}
        if fits:
            return min(fits, key=fits.__getitem__)
    return guess_page(b"\n".join(names), _NAME_PAGES) or "cp437"


def guess_page(data: bytes, priors: dict[str, float] = _TEXT_PAGES) -> str | None:
    """Return the likeliest code page of bytes that are not UTF-8."""
    sample = _telling_sample(data)
    ranked = chardet.detect_all(
        sample, ignore_threshold=True, compat_names=False, include_encodings=priors
    )
    confidence = {codecs.lookup(r["encoding"] or "ascii").name: r["confidence"] for r in ranked}
    # A prior fades as the bytes say more.
    doubt = 0.02 + 1 / max(1, len(sample) - len(sample.decode("ascii", "ignore"))) ** 2
    scores = {}
    for codec, prior in priors.items():
        if text := _decoded(sample, codec):
            fit = math.log(confidence.get(codec, 0.0) + 0.02)
            scores[codec] = doubt * prior + fit - _ODDITY_WEIGHT * _oddity(text[:_SAMPLE_BYTES])
    order = sorted(scores, key=lambda codec: -scores[codec])
    return next((codec for codec in order if _decoded(data, codec)), None)


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return codecs.getincrementaldecoder(codec)().decode(data)
    except UnicodeError:
        return None


def _telling_sample(data: bytes) -> bytes:
    """The stretches around bytes beyond ASCII, which may be few and far into the file."""
    if len(data) <= _SAMPLE_BYTES:
        return data
    stretches, end = [], 0
    for match in islice(_FOREIGN_STRETCH.finditer(data), 40):
        stretches.append(data[max(end, match.start() - 40) : match.end()])
        end = match.end()
    return b"".join(stretches)


def _oddity(text: str) -> float:
    """The share of the characters beyond ASCII that stand where no language would put them."""
    shape = text.translate({ord(char): _shape(char) for char in set(text)})
    foreign = len(text) - len(text.encode("ascii", "ignore"))
    return (len(_ODDITIES.findall(shape)) - len(_TYPOGRAPHY.findall(text)) / 4) / max(1, foreign)


@lru_cache(maxsize=4096)
def _shape(char: str) -> str:
    if char.isascii():
        return "aA"[char.isupper()] if char.isalpha() else "." if char in ".,!?" else " "
    if char in _MARKS_WITHIN_WORDS:
        return "-"
    if char in _ORDINARY_MARKS:
        return "m"
    if unicodedata.east_asian_width(char) in "WF":
        return "h"
    if unicodedata.category(char) in ("Ll", "Lu", "Lo", "Mn") and char not in "ƒªºµŸ":
        if char < "\u0250":
            return "eE"[char.isupper()]
        return "gG"[char.isupper()] if char < "\u1000" else "?"
    return "m" if "\u0590" <= char < "\u1000" else "?"
