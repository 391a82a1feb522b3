"""A mailbox in one file, as Thunderbird, Apple Mail and Google Takeout write it."""

import re
from collections.abc import Iterator

from whowrote.errors import WhowroteError
from whowrote.io.blob import Blob
from whowrote.io.encodings import charsets
from whowrote.io.encodings.decoding import text_blocks
from whowrote.io.messages.exports import Messages, with_words
from whowrote.io.messages.mail import parse_message
from whowrote.io.openings import MBOX_SEPARATOR
from whowrote.io.place import NoTextError

_SEPARATOR = re.compile(b"\n" + MBOX_SEPARATOR.encode())
_LONGEST_SEPARATOR = 400
_ESCAPED_FROM = re.compile(rb"\n>(?=>*From )")


@with_words
def read_mbox(blob: Blob) -> Messages:
    """Each message's own words. A file with one message is read as that message's file."""
    for number, (data, is_last) in enumerate(_split(blob), 1):
        is_alone = is_last and number == 1 and not blob.origin.lower().endswith("box")
        try:
            place = blob if is_alone else blob.at(f"message {number}")
            yield parse_message(_ESCAPED_FROM.sub(b"\n", data), place, is_alone)
        except NoTextError:
            if is_alone:
                raise
            yield None
        except WhowroteError as error:
            if is_alone or not (error.code == "encrypted_file" or blob.context.may_skip(error)):
                raise
            code = "file_skipped" if error.code == "encrypted_file" else "damaged_skipped"
            blob.warn(code, f"{error.detail} It was skipped.")


def _split(blob: Blob) -> Iterator[tuple[bytes, bool]]:
    """Each message, and whether it is the last. Little more than one is held at a time."""
    held, is_open = bytearray(b"\n"), False
    for block in _blocks(blob):
        search_from, start = max(0, len(held) - _LONGEST_SEPARATOR), 0
        held += block
        for first, last in [match.span() for match in _SEPARATOR.finditer(held, search_from)]:
            if is_open:
                yield bytes(held[start:first]), False
            elif held[:first].strip():
                raise blob.damaged("mbox")
            start, is_open = last, True
        del held[:start]
        if len(held) > blob.limits.markup_characters:
            raise blob.too_large("has a message that is too long. Remove its attachments.")
    if not is_open:
        raise blob.damaged("mbox")
    yield bytes(held), True


def _blocks(blob: Blob) -> Iterator[bytes]:
    """The file with `\\n` for line ends. One that an editor saved again is made UTF-8."""
    is_resaved = charsets.marked_codec(blob.head) or charsets.unmarked_wide_codec(blob.head)
    after_return = False
    for block in map(str.encode, text_blocks(blob)) if is_resaved else blob.blocks():
        own = block.removeprefix(b"\n") if after_return else block
        after_return = block.endswith(b"\r")
        yield own.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
