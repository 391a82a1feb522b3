"""What the readers of chat exports share."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import as_stream, text_blocks
from whowrote.io.model import Message
from whowrote.io.tables import json_parsing
from whowrote.io.tables.json_texts import longest_row

Fields = Mapping[str, Any]

_QUOTED_LINE = re.compile(r"^>(?:[ >].*|)(?:\n|\Z)", re.MULTILINE)


def lines_of(blob: Blob, context: Context) -> Iterator[str]:
    """A file's lines without their ends, whichever those are."""
    stream = io.TextIOWrapper(as_stream(map(str.encode, text_blocks(blob, context))), "utf-8")
    longest = context.limits.text_characters + 1000
    while line := stream.readline(longest):
        if len(line) == longest:
            raise context.text_too_long(blob.origin)
        yield line.removesuffix("\n")


def objects_of(
    blob: Blob, context: Context, keys: tuple[str, ...] = (), blocks: Iterator[str] | None = None
) -> Iterator[tuple[Fields, str]]:
    """The objects in a JSON list, or in the lists that `keys` lead to, each with its origin."""
    blocks = blocks or text_blocks(blob, context)
    items = json_parsing.list_items(blocks, blob.origin, longest_row(context), keys)
    for number, item in enumerate(items, 1):
        yield part(item), f"{blob.origin}, message {number}"


def part(value: object) -> Fields:
    """A JSON object, or an empty one for anything else."""
    return value if isinstance(value, dict) else {}


def string(fields: Fields, *keys: str) -> str:
    """The first of these fields that holds a string or a whole number, as a string."""
    for key in keys:
        if type(value := fields.get(key)) in (str, int) and value != "":
            return str(value)
    return ""


def without_quotes(text: str) -> str:
    """A message less its lines that open with `> `."""
    return _QUOTED_LINE.sub("", text) if ">" in text else text


def with_words(
    messages: Iterable[Message | None], blob: Blob, context: Context
) -> Iterator[Message]:
    """The messages that have words of their own. None stands for a notice or the like."""
    skipped = 0
    for message in messages:
        if message and (text := message.text.strip()):
            yield message._replace(text=text) if text != message.text else message
        else:
            skipped += 1
            context.count_empty_row(blob.origin)
    context.warn_of_skipped(skipped, "notices and messages with no words of their own", blob.origin)
