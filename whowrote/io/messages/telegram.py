"""Telegram Desktop's export of one chat or of all, as JSON or as HTML."""

from collections.abc import Iterator

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import preview
from whowrote.io.messages.exports import Fields, objects_of, part, string, with_words
from whowrote.io.model import Message


def read_telegram(blob: Blob, context: Context) -> Iterator[Message]:
    """The messages, less service notices, forwards, quotations and what bots wrote."""
    if preview(blob, context, 1000).lstrip().startswith("<"):
        from whowrote.io.messages.telegram_html import page_messages

        return with_words(page_messages(blob, context), blob, context)
    found = objects_of(blob, context, ("chats", "left_chats", "list", "messages"))
    return with_words((_message(*each) for each in found), blob, context)


def _message(fields: Fields, origin: str) -> Message | None:
    if fields.get("type") != "message" or {"forwarded_from", "via_bot"} & fields.keys():
        return None
    text = fields.get("text")
    pieces = [
        piece if isinstance(piece, str) else string(part(piece), "text")
        for piece in (text if isinstance(text, list) else [text])
        if part(piece).get("type") != "blockquote"
    ]
    sender, account = string(fields, "author", "from"), string(fields, "from_id")
    return Message("".join(pieces), sender, account, string(fields, "date", "id"), origin)
