"""Discord: DiscordChatExporter's JSON, CSV and text, and the account's own data package."""

import re
from collections.abc import Iterator

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import preview
from whowrote.io.messages.exports import (
    Fields,
    lines_of,
    objects_of,
    part,
    string,
    with_words,
    without_quotes,
)
from whowrote.io.model import Message
from whowrote.io.tables import delimited

_MARKUP = re.compile(r"<(?:@[!&]?|#|t:)\d+(?::\w)?> ?|<a?(:\w+:)\d+>")
_QUOTE_TO_THE_END = re.compile(r"^>>> .*", re.MULTILINE | re.DOTALL)
# The CSV and the text do not say which lines are notices.
_NOTICE = re.compile(
    r"Joined the server\.|Pinned a message\.|Started a (thread|call that lasted .*)\."
    r"|Changed the channel (name: .*|icon\.)|(Added|Removed) .{1,40} (to|from) the group\."
)
_HEADING = re.compile(r"\[([^\[\]]{0,30}\d[:.]\d\d[^\[\]]{0,30})\] (.{1,80}?)(?: \(pinned\))?")
_EXTRAS = re.compile(r"\{(Attachments|Embed|Reactions|Stickers|Forwarded Message)\}|={20,}")


def read_discord(blob: Blob, context: Context) -> Iterator[Message]:
    """The messages, less notices, quotations and what bots wrote."""
    first = preview(blob, context, 1000).lstrip()[:1]
    if first == "=":
        return with_words(_text_messages(blob, context), blob, context)
    found = objects_of(blob, context, ("messages",)) if first in "[{" else _rows(blob, context)
    return with_words((_message(*each) for each in found), blob, context)


def _rows(blob: Blob, context: Context) -> Iterator[tuple[Fields, str]]:
    rows = delimited.plain_rows(blob, context)
    titles = next(rows, [])
    for number, cells in enumerate(rows, 2):
        yield dict(zip(titles, cells, strict=False)), f"{blob.origin}, row {number}"


def _message(fields: Fields, origin: str) -> Message | None:
    author = part(fields.get("author"))
    if fields.get("type", "Default") not in ("Default", "Reply", 0, 19) or _is_a_bot(author):
        return None
    return Message(
        _own_words(string(fields, "content", "Content", "Contents")),
        string(author, "name", "username") or string(fields, "Author"),
        string(author, "id") or string(fields, "AuthorID"),
        string(fields, "timestamp", "Timestamp", "Date"),
        origin,
    )


def _is_a_bot(author: Fields) -> bool:
    return bool(author.get("isBot") or author.get("bot"))


def _text_messages(blob: Blob, context: Context) -> Iterator[Message]:
    heading, lines, first, length, is_open = None, list[str](), 0, 0, False

    def message(heading: re.Match[str]) -> Message:
        origin = f"{blob.origin}, line {first}"
        return Message(_own_words("\n".join(lines)), heading[2], None, heading[1], origin)

    for number, line in enumerate(lines_of(blob, context), 1):
        if match := _HEADING.fullmatch(line):
            if heading:
                yield message(heading)
            heading, lines, first, length, is_open = match, [], number, 0, True
        elif is_open := is_open and not _EXTRAS.fullmatch(line):
            lines.append(line)
            length += len(line) + 1
            if length > context.limits.text_characters:
                raise context.text_too_long(f"{blob.origin}, line {first}")
    if heading:
        yield message(heading)


def _own_words(text: str) -> str:
    if _NOTICE.fullmatch(text.strip()):
        return ""
    return without_quotes(_QUOTE_TO_THE_END.sub("", _MARKUP.sub(lambda m: m[1] or "", text)))
