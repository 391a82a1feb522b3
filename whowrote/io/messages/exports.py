"""What the readers of chat exports share."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial, wraps
from typing import Any

from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import text_stream
from whowrote.io.model import Message
from whowrote.io.tables.json_parsing import list_items

Fields = Mapping[str, Any]
Messages = Iterable[Message | None]  # None stands for a notice or the like.

_QUOTED_LINE = re.compile(r"^>(?:[ >].*|)(?:\n|\Z)", re.MULTILINE)


def headed_messages(
    blob: Blob,
    heading_of: Callable[[str], re.Match[str] | None],
    end: re.Pattern[str] | None = None,
) -> Iterator[tuple[re.Match[str], list[str], str]]:
    """Each heading in a chat's text, the lines below it as far as any `end`, and its origin."""
    stream, longest = text_stream(blob), blob.limits.text_characters + 1000
    heading, lines, first, length, is_open = None, list[str](), 0, 0, False
    for number, line in enumerate(iter(partial(stream.readline, longest), ""), 1):
        if len(line) == longest:
            raise blob.text_too_long()
        if match := heading_of(line := line.removesuffix("\n")):
            # A message may hold lines copied from a chat, which are dated in another style.
            if heading and match.lastindex != heading.lastindex:
                continue
            if heading:
                yield heading, lines, f"{blob}, line {first}"
            heading, lines, first, length, is_open = match, [], number, 0, True
        elif is_open := is_open and not (end and end.fullmatch(line)):
            lines.append(line)
            length += len(line) + 1
            if length > blob.limits.text_characters:
                raise blob.at(f"line {first}").text_too_long()
    if heading:
        yield heading, lines, f"{blob}, line {first}"


def objects_of(
    blob: Blob, *keys: str, blocks: Iterator[str] | None = None
) -> Iterator[tuple[Fields, str]]:
    """The objects in a JSON list, or in the lists that `keys` lead to, each with its origin."""
    return ((part(item), origin) for item, origin, _ in list_items(blob, "message", keys, blocks))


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


def with_words(read: Callable[[Blob], Messages]) -> Callable[[Blob], Iterator[Message]]:
    """Makes a reader give only the messages that have words of their own, and count the rest."""

    @wraps(read)
    def read_words(blob: Blob) -> Iterator[Message]:
        skipped = 0
        for message in read(blob):
            if message and (text := message.text.strip()):
                yield message._replace(text=text) if text != message.text else message
            else:
                skipped += 1
                blob.count_empty_row()
        blob.warn_of_skipped(skipped, "notices and messages with no words of their own")

    return read_words
