"""The main text of a Word 97-2003 file, by the piece table that MS-DOC describes."""

import re
import struct
from bisect import bisect_right
from collections.abc import Iterator

from whowrote.io.blob import Blob
from whowrote.io.containers.compound import open_compound
from whowrote.io.documents.fields import Fields
from whowrote.io.encodings import charsets

# Places in the File Information Block.
_MAIN_LENGTH, _CHARACTER_PAGES, _PIECE_TABLE = 0x4C, 0xFA, 0x1A2
_WORD_97, _ENCRYPTED, _SECOND_TABLE = 0xC0, 0x0100, 0x0200
_ONE_BYTE = 1 << 30
_PAGE = 512
_DELETED, _HIDDEN = 0x0800, 0x083C
_OPERAND_BYTES = (1, 1, 2, 4, 2, 2, None, 3)
_FIELD_MARK = re.compile("([\x13-\x15])")
_MARKS = {
    **dict.fromkeys(range(32)),  # Anchors of pictures, notes and comments; optional hyphens.
    **dict.fromkeys(b"\r\x07\x0b\x0c\x0e", "\n"),
    9: "\t",
    0x1E: "-",
}


def read_doc(blob: Blob) -> str:
    """The body, less deleted and hidden text and generated lists. Notes and heads come after it."""
    with open_compound(blob, "doc") as file:
        main = file.read("WordDocument")
        version, flags = struct.unpack_from("<H6xH", main, 2)
        if flags & _ENCRYPTED:
            raise blob.encrypted()
        if version < _WORD_97:
            raise blob.unsupported("is from Word 95 or earlier. Save it as .docx.")
        table = file.read("1Table" if flags & _SECOND_TABLE else "0Table")
        (length,) = struct.unpack_from("<I", main, _MAIN_LENGTH)
        if length > 2 * blob.limits.text_characters:
            raise blob.text_too_long()
        text = "".join(_shown_runs(main, table, length))
        text = text.encode("utf-16", "surrogatepass").decode("utf-16")
    fields, kept = Fields(), []
    steps = {"\x13": fields.begin, "\x14": fields.separate, "\x15": fields.end}
    for piece in _FIELD_MARK.split(text):
        if piece in steps:
            steps[piece]()
        elif fields.hides:
            fields.instruct(piece)
        else:
            kept.append(piece)
    return "".join(kept).replace("\x07\x07", "\x07").translate(_MARKS).strip()


def _shown_runs(main: bytes, table: bytes, length: int) -> Iterator[str]:
    unseen: list[tuple[int, int]] = []
    for first, last in sorted(_unseen_ranges(main, table)):
        if unseen and first <= unseen[-1][1]:
            unseen[-1] = unseen[-1][0], max(last, unseen[-1][1])
        else:
            unseen.append((first, last))
    ends = [end for _, end in unseen]
    for start, end, width in _pieces(main, table, length):
        for index in range(bisect_right(ends, start), len(unseen)):
            first, last = unseen[index]
            if first >= end or start >= end:
                break
            yield _decoded(main[start : max(start, first)], width)
            # A field's marks may be hidden too, and must still pair up.
            hidden = _decoded(main[max(start, first) : min(last, end)], width)
            yield from _FIELD_MARK.findall(hidden)
            start = max(start, last)
        yield _decoded(main[start:end], width)


def _decoded(data: bytes, width: int) -> str:
    if width == 2:
        return data.decode("utf-16-le", "surrogatepass")
    return charsets.decoder("cp1252").decode(data, True)


def _pieces(main: bytes, table: bytes, length: int) -> Iterator[tuple[int, int, int]]:
    """Where each piece of the main text starts and ends, and its bytes to a character."""
    (at,) = struct.unpack_from("<I", main, _PIECE_TABLE)
    while table[at] == 1:  # Formatting that a fast save left.
        at += 3 + struct.unpack_from("<H", table, at + 1)[0]
    count = (struct.unpack_from("<I", table, at + 1)[0] - 4) // 12
    positions = struct.unpack_from(f"<{count + 1}I", table, at + 5)
    if table[at] != 2 or list(positions) != sorted(positions):
        raise ValueError
    for index in range(count):
        size = min(positions[index + 1], length) - positions[index]
        (place,) = struct.unpack_from("<I", table, at + 11 + 4 * count + 8 * index)
        start, width = ((place - _ONE_BYTE) // 2, 1) if place & _ONE_BYTE else (place, 2)
        if size > 0:
            if start + size * width > len(main):
                raise ValueError
            yield start, start + size * width, width


def _unseen_ranges(main: bytes, table: bytes) -> Iterator[tuple[int, int]]:
    """The byte ranges whose character properties say deleted or hidden."""
    at, size = struct.unpack_from("<II", main, _CHARACTER_PAGES)
    count = max(0, size - 4) // 8
    for number in set(struct.unpack_from(f"<{count}I", table, at + 4 * (count + 1))):
        start = (number & 0x3FFFFF) * _PAGE
        page = main[start : start + _PAGE]
        runs = page[-1]
        bounds = struct.unpack_from(f"<{runs + 1}I", page)
        for index in range(runs):
            offset = 2 * page[4 * (runs + 1) + index]
            if offset and _is_unseen(page[offset + 1 : offset + 1 + page[offset]]):
                if bounds[index] >= bounds[index + 1]:
                    raise ValueError
                yield bounds[index], bounds[index + 1]


def _is_unseen(properties: bytes) -> bool:
    at = 0
    while at + 2 < len(properties):
        code, operand = struct.unpack_from("<HB", properties, at)
        if code in (_DELETED, _HIDDEN) and operand & 1:
            return True
        at += 2 + (_OPERAND_BYTES[code >> 13] or operand + 1)
    return False
