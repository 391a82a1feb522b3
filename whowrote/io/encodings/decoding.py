"""Bytes to characters, a block at a time. Nothing is replaced or dropped but a byte-order mark."""

import io
import re
from collections.abc import Iterator
from itertools import chain

from whowrote.errors import InvalidError
from whowrote.io.blob import BLOCK_BYTES, HEAD_BYTES, Blob
from whowrote.io.encodings import charsets

_ISO_2022_JP = re.compile(rb"\x1b\$[B@]")
_NOT_TEXT = "is binary data of no known format. If it is text, set `encoding`."


def preview(blob: Blob, size: int | None = None) -> str:
    """The head as rough text, good for recognising a format."""
    codec = _evident_codec(blob) or "utf-8"
    return blob.head[:size].decode(codec, "replace").lstrip("\ufeff")


def read_text(blob: Blob, limit: int | None = None, declared: str | None = None) -> str:
    """Return a file's whole text, or refuse it past `limit` characters, by default a text's."""
    pieces, left = [], limit or blob.limits.text_characters
    for piece in text_blocks(blob, declared):
        left -= len(piece)
        if left < 0:
            raise blob.text_too_long()
        pieces.append(piece)
    return "".join(pieces)


def read_lines(blob: Blob, limit: int | None = None) -> list[str]:
    """The file's lines without their ends, whichever those are."""
    return read_text(blob, limit).replace("\r\n", "\n").replace("\r", "\n").split("\n")


def text_stream(blob: Blob, newline: str | None = None) -> io.TextIOWrapper:
    """The file, to be read a line at a time. `newline` is as for `open`."""
    return io.TextIOWrapper(as_stream(map(str.encode, text_blocks(blob))), "utf-8", newline=newline)


def text_blocks(blob: Blob, declared: str | None = None) -> Iterator[str]:
    """`declared` is the encoding that the file itself names."""
    return _decode(_coded_blocks(blob, declared), blob, line=1)


def utf8_blocks(blob: Blob) -> Iterator[bytes]:
    """The file in UTF-8. What is so already passes unchecked, for a parser that checks."""
    line = 1
    coded = _coded_blocks(blob, None)
    for codec, block in coded:
        if codec not in ("ascii", "utf-8"):
            yield from map(str.encode, _decode(chain([(codec, block)], coded), blob, line))
            return
        if codec == "ascii":
            line += block.count(b"\n")
        yield block


def as_stream(blocks: Iterator[bytes]) -> io.BufferedReader:
    """Make blocks of bytes readable as a file."""
    return io.BufferedReader(_RawBlocks(blocks), HEAD_BYTES)


def _coded_blocks(blob: Blob, declared: str | None) -> Iterator[tuple[str, bytes]]:
    """Each block with its encoding, which changes at most once, from ASCII."""
    codec = _evident_codec(blob)
    if codec in (None, "utf-8") and charsets.is_binary(blob.head[:4096]):
        raise blob.unsupported(_NOT_TEXT)
    is_legacy = codec and not codec.startswith("utf") and not blob.head.isascii()
    if is_legacy and charsets.is_utf8(blob.head, final=blob.is_whole):
        detail = f"{blob} was read as {codec}, as asked, but it looks like UTF-8."
        blob.warn("encoding_doubtful", detail)
    blocks = blob.blocks()
    for block in blocks:
        # ASCII reads the same in all that remain, so the choice waits for a block that is not.
        if codec is None and not block.isascii():
            block += next(blocks, b"")
            codec = _choose_codec(block, blob, declared)
        yield codec or "ascii", block


def _decode(coded: Iterator[tuple[str, bytes]], blob: Blob, line: int) -> Iterator[str]:
    current, decoder, at_start = "ascii", charsets.decoder("ascii"), line == 1
    try:
        for codec, block in coded:
            if codec != current:
                current, decoder = codec, charsets.decoder(codec)
            text = decoder.decode(block)
            line += text.count("\n")
            yield text.lstrip("\ufeff") if at_start else text
            at_start = False
        yield decoder.decode(b"", final=True)
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].decode(current, "replace").count("\n")
        raise undecodable(f"{blob}, line {line}", current) from None


class _RawBlocks(io.RawIOBase):
    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = filter(None, blocks)
        self._left = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        if not self._left:
            self._left = memoryview(next(self._blocks, b""))
        size = min(len(buffer), len(self._left))
        buffer[:size] = self._left[:size]
        self._left = self._left[size:]
        return size


def _evident_codec(blob: Blob) -> str | None:
    """The encoding by the byte-order mark, the caller's word, or a pattern that only one has."""
    if marked := charsets.marked_codec(blob.head):
        return marked
    wide = charsets.unmarked_wide_codec(blob.head)
    if name := blob.options.encoding or blob.charset:
        codec = charsets.codec_named(name, blob.origin)
        if codec in ("utf-16", "utf-32"):
            return wide if wide and wide.startswith(codec) else f"{codec}-le"
        if blob.options.encoding or not wide:
            return codec
    if b"\x1b" in blob.head and blob.head.isascii() and _ISO_2022_JP.search(blob.head):
        return wide or ("iso2022_jp_ext" if b"\x1b(I" in blob.head else "iso2022_jp_2")
    return wide


def _choose_codec(block: bytes, blob: Blob, declared: str | None) -> str:
    if charsets.is_utf8(block, final=blob.is_whole and len(blob.head) <= BLOCK_BYTES):
        return "utf-8"
    if declared:
        codec = charsets.codec_named(declared, blob.origin)
        if not codec.startswith(("utf-16", "utf-32")):
            return codec
    if charsets.is_damaged_utf8(block):
        return "utf-8"
    guess = charsets.guess_codec(block)
    if guess is None:
        raise blob.unsupported(_NOT_TEXT)
    detail = f"{blob} is not UTF-8 and was read as {guess}. If that is wrong, set `encoding`."
    blob.warn("encoding_guessed", detail)
    return guess


def undecodable(place: str, codec: str) -> InvalidError:
    """Return the error for a byte that the encoding does not have."""
    return InvalidError(
        "invalid_encoding",
        f"{place}: a byte is not valid {codec}. The file is cut short, mixes encodings or is in "
        "another: save it as UTF-8, or set `encoding`.",
    )
