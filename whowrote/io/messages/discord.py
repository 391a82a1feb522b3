"""Discord: DiscordChatExporter's JSON, CSV and text, and the account's own data package."""

import re
from collections.abc import Iterator
from itertools import starmap

from whowrote.io.blob import Blob
from whowrote.io.encodings.decoding import preview
from whowrote.io.messages import exports
from whowrote.io.messages.exports import Fields, Messages, objects_of, part, string, with_words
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


@with_words
def read_discord(blob: Blob) -> Messages:
    """The messages, less notices, quotations and what bots wrote."""
    first = preview(blob, 1000).lstrip()[:1]
    if first == "=":
        for heading, lines, origin in exports.headed_messages(blob, _HEADING.fullmatch, _EXTRAS):
            yield Message(_own_words("\n".join(lines)), heading[2], None, heading[1], origin)
    else:
        yield from starmap(_message, objects_of(blob, "messages") if first in "[{" else _rows(blob))


def _rows(blob: Blob) -> Iterator[tuple[Fields, str]]:
    rows = delimited.plain_rows(blob)
    titles = next(rows, [])
    for number, cells in enumerate(rows, 2):
        yield dict(zip(titles, cells, strict=False)), f"{blob}, row {number}"


def _message(fields: Fields, origin: str) -> Message | None:
    author = part(fields.get("author"))
    is_a_bot = author.get("isBot") or author.get("bot")
    if is_a_bot or fields.get("type", "Default") not in ("Default", "Reply", 0, 19):
        return None
    return Message(
        _own_words(string(fields, "content", "Content", "Contents")),
        string(author, "name", "username") or string(fields, "Author"),
        string(author, "id") or string(fields, "AuthorID"),
        string(fields, "timestamp", "Timestamp", "Date"),
        origin,
    )


def _own_words(text: str) -> str:
    if _NOTICE.fullmatch(text.strip()):
        return ""
    text = _MARKUP.sub(lambda match: match[1] or "", text)
    return exports.without_quotes(_QUOTE_TO_THE_END.sub("", text))
