"""A mailbox in one file, as Thunderbird, Apple Mail and Google Takeout write it."""

import re
from collections.abc import Iterator

from whowrote.errors import TooLargeError, WhowroteError
from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.documents.markup import markup_limit
from whowrote.io.encodings import charsets
from whowrote.io.encodings.decoding import text_blocks
from whowrote.io.failures import NoTextError, damaged
from whowrote.io.messages.exports import with_words
from whowrote.io.messages.mail import parse_message
from whowrote.io.model import Message
from whowrote.io.openings import MBOX_SEPARATOR

_SEPARATOR = re.compile(b"\n" + MBOX_SEPARATOR.encode())
_LONGEST_SEPARATOR = 400
_ESCAPED_FROM = re.compile(rb"\n>(?=>*From )")


def read_mbox(blob: Blob, context: Context) -> Iterator[Message]:
    """Each message's own words. A file with one message is read as that message's file."""
    return with_words(_messages(blob, context), blob, context)


def _messages(blob: Blob, context: Context) -> Iterator[Message | None]:
    for number, (data, is_last) in enumerate(_split(blob, context), 1):
        origin = f"{blob.origin}, message {number}"
        is_alone = is_last and number == 1 and not blob.origin.lower().endswith("box")
        try:
            data = _ESCAPED_FROM.sub(b"\n", data)
            yield parse_message(data, blob.origin if is_alone else origin, context, is_alone)
        except NoTextError:
            if is_alone:
                raise
            yield None
        except WhowroteError as error:
            if is_alone or not (error.code == "encrypted_file" or context.may_skip(error)):
                raise
            code = "file_skipped" if error.code == "encrypted_file" else "damaged_skipped"
            context.warn(code, f"{error.detail} It was skipped.")


def _split(blob: Blob, context: Context) -> Iterator[tuple[bytes, bool]]:
    """Each message, and whether it is the last. Little more than one is held at a time."""
    held, is_open = bytearray(b"\n"), False
    for block in _blocks(blob, context):
        search_from, start = max(0, len(held) - _LONGEST_SEPARATOR), 0
        held += block
        for first, last in [match.span() for match in _SEPARATOR.finditer(held, search_from)]:
            if is_open:
                yield bytes(held[start:first]), False
            elif held[:first].strip():
                raise damaged("mbox", blob.origin)
            start, is_open = last, True
        del held[:start]
        if len(held) > markup_limit(context):
            raise TooLargeError(
                "document_too_large",
                f"{blob.origin} has a message that is too long. Remove its attachments.",
            )
    if not is_open:
        raise damaged("mbox", blob.origin)
    yield bytes(held), True


def _blocks(blob: Blob, context: Context) -> Iterator[bytes]:
    """The file with `\\n` for line ends. One that an editor saved again is made UTF-8."""
    is_resaved = charsets.marked_codec(blob.head) or charsets.unmarked_wide_codec(blob.head)
    after_return = False
    for block in map(str.encode, text_blocks(blob, context)) if is_resaved else blob.blocks():
        own = block.removeprefix(b"\n") if after_return else block
        after_return = block.endswith(b"\r")
        yield own.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
