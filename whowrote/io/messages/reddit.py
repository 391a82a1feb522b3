"""Dumps of Reddit's comments and posts, as JSON Lines or a JSON list."""

import re
from collections.abc import Iterator

from whowrote.io.blob import Blob
from whowrote.io.context import NOBODY, Context
from whowrote.io.messages.exports import Fields, part, string, with_words
from whowrote.io.model import Message
from whowrote.io.tables import json_texts

_QUOTE = re.compile(r"^ {0,3}>(?!!).*\n*", re.MULTILINE)
_ESCAPE = re.compile("&(amp|lt|gt);")
_ESCAPED = {"amp": "&", "lt": "<", "gt": ">"}


def read_reddit(blob: Blob, context: Context) -> Iterator[Message]:
    """Comments and the text of posts, less quotations and those of deleted accounts."""
    rows = json_texts.objects(blob, context)
    return with_words((_message(part(row), origin) for row, origin in rows), blob, context)


def _message(fields: Fields, origin: str) -> Message | None:
    author, text = string(fields, "author"), string(fields, "body", "selftext")
    if author in (*NOBODY, "", "AutoModerator") or text.strip() in NOBODY:
        return None
    text = _QUOTE.sub("", _ESCAPE.sub(lambda match: _ESCAPED[match[1]], text))
    stamp = string(fields, "id", "created_utc")
    return Message(text.replace("&#x200B;", ""), author, None, stamp, origin)
