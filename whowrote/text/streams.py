"""Texts as streams of code points, ready to be tokenised: clean, flat, or split in items."""

import sys
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Bytes, Codes, Flags, Ids, Ints, bounds_of
from whowrote._native.kernel import inline_kernel, lean_kernel
from whowrote.text.normalisation import may_change, normalise, origins_of

CLEAN, FLAT, SYMBOLS, WORDS, WRITTEN, OUTLINE = range(6)
SPACE, LINE_FEED = 32, 10
_TAB, _RETURN, _STOP, _ELLIPSIS = map(ord, "\t\r.…")
OTHER, DIGIT, LETTER, CAPITAL = range(4)
_START_MARK, _END_MARK = ord("␂"), ord("␃")
_BLOCK = 64
_NO_CLASSES = np.zeros(0, np.uint8)


class Stream(NamedTuple):
    """The code points of some texts, end to end.

    Text i is `codes[bounds[i]:bounds[i + 1]]`. Items are joined by single spaces.
    """

    codes: Codes
    bounds: Ints
    origins: Ids  # for each code, its place in its text as sent; empty unless asked for


def to_codes(text: str) -> Codes:
    """Return a string's code points as a read-only array."""
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def to_text(codes: Codes) -> str:
    """Return the string that these code points spell."""
    return codes.tobytes().decode("utf-32-le", "surrogatepass")


def stream_of(texts: Sequence[str], shape: int, *, locate: bool = False) -> Stream:
    """Clean the texts and put them in a `shape`, one of CLEAN to OUTLINE.

    With `locate`, the stream also says where each code point stood in its text as sent.
    """
    raw, lengths = _normal_codes(texts)
    # An ellipsis triples; pages that are never written cost nothing.
    capacity = 3 * len(raw) + 4 * len(texts)
    longest = max(lengths, default=0)
    clean = Stream(np.empty(longest, np.uint32), bounds_of(lengths), np.empty(longest, np.int32))
    out = Stream(
        np.empty(capacity, np.uint32),
        np.zeros(len(texts) + 1, np.int64),
        np.empty(capacity if locate else 0, np.int32),
    )
    _shape_all(raw, shape, character_classes() if shape >= WORDS else _NO_CLASSES, clean, out)
    codes, origins = out.codes[: out.bounds[-1]], out.origins[: out.bounds[-1]]
    if shape == WORDS:
        # Text by text, since whether Σ becomes σ or ς depends on the letters on both sides.
        words, edges = to_text(codes), pairwise(out.bounds.tolist())
        codes[:] = to_codes("".join(words[start:end].lower() for start, end in edges))
    if locate:
        for text, start, end in zip(texts, out.bounds, out.bounds[1:], strict=False):
            if normalise(text) != text:
                origins[start:end] = origins_of(text)[origins[start:end]]
    return Stream(codes, out.bounds, origins)


def _normal_codes(texts: Sequence[str]) -> tuple[Codes, list[int]]:
    """The normalised texts end to end, and their lengths. Most need no look in Unicode's tables."""
    raw, lengths = to_codes("".join(texts)), [len(text) for text in texts]
    doubtful = np.empty(len(texts), np.bool_)
    _find_doubtful(raw, bounds_of(lengths), doubtful)
    normal = [
        normalise(text) if doubt else text
        for text, doubt in zip(texts, doubtful.tolist(), strict=True)
    ]
    if normal == list(texts):
        return raw, lengths
    return to_codes("".join(normal)), [len(text) for text in normal]


@lean_kernel
def _find_doubtful(raw: Codes, edges: Ints, doubtful: Flags) -> None:
    for text in range(len(doubtful)):
        codes, found = raw[edges[text] : edges[text + 1]], False
        for place in range(len(codes)):
            found |= may_change(codes[place])
        doubtful[text] = found


@cache
def character_classes() -> Bytes:
    """Return the class of every code point: OTHER, DIGIT, LETTER or CAPITAL."""
    # Planes 4 to 13 are unassigned, and 15 and 16 are private.
    classes = np.zeros(sys.maxunicode + 1, np.uint8)
    for start, end in ((0, 0x40000), (0xE0000, 0xE1000)):
        categories = "".join(map(unicodedata.category, map(chr, range(start, end)))).encode()
        initial = np.frombuffer(categories, "S1")[::2]
        classes[start:end][(initial == b"L") | (initial == b"M")] = LETTER
        classes[start:end][initial == b"N"] = DIGIT
        classes[start:end][np.frombuffer(categories, "S2") == b"Lu"] = CAPITAL
    return classes


@inline_kernel
def _is_space(code: int) -> bool:
    """White space in a clean text, which has no control characters but tab and line feed."""
    if code < 0xA0:
        return code <= SPACE
    if code < 0x2000:
        return code in (0xA0, 0x1680)
    return code <= 0x200A or code in (0x2028, 0x2029, 0x202F, 0x205F, 0x3000)


@inline_kernel
def _is_control(code: int) -> bool:
    low = (code < SPACE) & (code != _TAB) & (code != LINE_FEED)
    return low | ((code >= 0x7F) & (code <= 0x9F))


@inline_kernel
def _plain_punctuation(code: int) -> int:
    if code < 0xAB:
        return code
    if 0x2018 <= code <= 0x201B:
        return 39
    if 0x201C <= code <= 0x201F or code in (0xAB, 0xBB):
        return 34
    if 0x2010 <= code <= 0x2015 or code == 0x2212:
        return 45
    return code


@inline_kernel
def _put(out: Stream, at: int, code: int, origin: int) -> int:
    out.codes[np.uint64(at)] = code
    if len(out.origins):
        out.origins[np.uint64(at)] = origin
    return at + 1


@lean_kernel
def _has_controls(raw: Codes) -> bool:
    found = False
    for place in range(len(raw)):
        found |= _is_control(raw[place])
    return found


@lean_kernel
def _mend(raw: Codes, clean: Stream) -> int:
    """Mend line ends and control characters, and return the new length."""
    end = 0
    for place in range(len(raw)):
        code = np.int64(raw[np.uint64(place)]).item()
        if code == _RETURN:
            if place + 1 < len(raw) and raw[place + 1] == LINE_FEED:
                continue
            code = LINE_FEED
        elif _is_control(code):
            code = SPACE
        end = _put(clean, end, code, place)
    return end


@lean_kernel
def _stripped(codes: Codes) -> tuple[int, int]:
    start, end = 0, len(codes)
    while start < end and _is_space(codes[start]):
        start += 1
    while start < end and _is_space(codes[end - 1]):
        end -= 1
    return start, end


@lean_kernel
def _copy(codes: Codes, origins: Ids, out: Stream, at: int) -> int:
    for place in range(len(codes)):
        _put(out, at + place, codes[place], origins[place])
    return at + len(codes)


@lean_kernel
def _flatten(codes: Codes, origins: Ids, out: Stream, at: int) -> int:
    for start in range(0, len(codes), _BLOCK):
        block, target = codes[start : start + _BLOCK], out.codes[at:]
        # Most blocks have neither punctuation to change nor two spaces, and this loop vectorises.
        is_plain = len(out.origins) == 0 and max(block[0], out.codes[at - 1]) > SPACE
        for place in range(len(block)):
            target[place] = max(block[place], np.uint32(SPACE))
            is_plain &= not _needs_flattening(block[place])
        for place in range(len(block) - 1):
            is_plain &= max(block[place], block[place + 1]) > SPACE
        at = at + len(block) if is_plain else _flatten_each(block, origins[start:], out, at)
    return at


@inline_kernel
def _needs_flattening(code: int) -> bool:
    return ((code >= 0xA0) & (code <= 0xBB)) | ((code >= 0x1680) & (code <= 0x3000))


@inline_kernel
def _flatten_each(codes: Codes, origins: Ids, out: Stream, at: int) -> int:
    before = np.int64(out.codes[at - 1]).item()
    for place in range(len(codes)):
        code, origin = max(np.int64(codes[place]).item(), SPACE), origins[place]
        if code == _ELLIPSIS:
            at, code = _put(out, _put(out, at, _STOP, origin), _STOP, origin), _STOP
        elif code >= 0xA0:
            code = SPACE if _is_space(code) else _plain_punctuation(code)
        # Without a branch on white space, which no processor can foresee.
        _put(out, at, code, origin)
        at += max(code, before) > SPACE
        before = code
    return at


@lean_kernel
def _split(codes: Codes, origins: Ids, shape: int, classes: Bytes, out: Stream, at: int) -> int:
    """Words, or the items between white space."""
    first, inside = at, False
    for place in range(len(codes)):
        code, origin = codes[place], origins[place]
        belongs = classes[code] >= LETTER if shape == WORDS else not _is_space(code)
        if belongs and not inside and at > first:
            at = _put(out, at, SPACE, origin)
        if belongs and shape == WORDS and code == 0x130:
            # İ is the one letter that grows in lower case: grow it now, to keep the origins.
            at = _put(out, _put(out, at, 73, origin), 0x307, origin)
        elif belongs:
            at = _put(out, at, code, origin)
        inside = belongs
    return at


@lean_kernel
def _as_written(codes: Codes, origins: Ids, classes: Bytes, out: Stream, at: int) -> int:
    """Words with their case, each punctuation mark and line break, and marks for both ends."""
    if len(codes) == 0:
        return at
    at, inside = _put(out, at, _START_MARK, origins[0]), False
    for place in range(len(codes)):
        code, origin = codes[place], origins[place]
        # Chinese and Japanese have no spaces: each character stands alone.
        joins = classes[code] != OTHER and not (0x3040 <= code <= 0x9FFF or code >= 0x20000)
        if code == LINE_FEED or not _is_space(code):
            if not (joins and inside):
                at = _put(out, at, SPACE, origin)
            at = _put(out, at, code, origin)
        inside = joins
    return _put(out, _put(out, at, SPACE, origins[-1]), _END_MARK, origins[-1])


@lean_kernel
def _outline(codes: Codes, origins: Ids, classes: Bytes, out: Stream, at: int) -> int:
    """Runs of capitals, other letters and digits as A, a and 0, between marks for both ends."""
    if len(codes) == 0:
        return at
    at, before = _put(out, at, _START_MARK, origins[0]), np.uint8(OTHER)
    for place in range(len(codes)):
        kind = classes[codes[place]]
        if kind == OTHER:
            at = _put(out, at, codes[place], origins[place])
        elif kind != before:
            stand_in = 48 if kind == DIGIT else 65 if kind == CAPITAL else 97
            at = _put(out, at, stand_in, origins[place])
        before = kind
    return _put(out, at, _END_MARK, origins[-1])


@lean_kernel
def _shape_all(raw: Codes, shape: int, classes: Bytes, clean: Stream, out: Stream) -> None:
    for text in range(len(clean.bounds) - 1):
        own = raw[clean.bounds[text] : clean.bounds[text + 1]]
        if len(out.origins) or _has_controls(own):
            own = clean.codes[: _mend(own, clean)]
        start, end = _stripped(own)
        codes, origins, at = own[start:end], clean.origins[start:end], out.bounds[text]
        if shape <= FLAT:
            at = _put(out, at, SPACE, origins[0] if len(codes) else 0)
            at = (
                _flatten(codes, origins, out, at)
                if shape == FLAT
                else _copy(codes, origins, out, at)
            )
            at = _put(out, at, SPACE, origins[-1] if len(codes) else 0)
        elif shape == WRITTEN:
            at = _as_written(codes, origins, classes, out, at)
        elif shape == OUTLINE:
            at = _outline(codes, origins, classes, out, at)
        else:
            at = _split(codes, origins, shape, classes, out, at)
        out.bounds[text + 1] = at
