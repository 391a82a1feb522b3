"""Facebook Messenger's and Instagram's JSON export."""

import re

from whowrote.io.blob import Blob
from whowrote.io.messages.exports import Messages, objects_of, string, with_words
from whowrote.io.model import Message

# Newer exports give a notice no type, and write it as its sender's message.
_NOTICE = re.compile(
    r"""Liked[ ]a[ ]message | (?:.{1,60}[ ])?[Rr]eacted[ ].{1,12}[ ]to[ ]your[ ]message[ ]?
    | You[ ]are[ ]now[ ]connected[ ]on[ ]Messenger\.?
    | [^.,!?]{1,60}[ ](?:
        sent[ ](?:an[ ]attachment|a[ ](?:photo|link|sticker|video|GIF|live[ ]location))
        |unsent[ ]a[ ]message|(?:left|joined|created)[ ]the[ ](?:group|call|video[ ]chat)
        |named[ ]the[ ]group[ ].+|changed[ ]the[ ](?:group[ ]photo|theme.*|chat[ ]theme.*)
        |set[ ](?:the|your|his|her|their)[ ](?:own[ ])?(?:nickname|emoji|quick[ ]reaction).+
        |(?:added|removed)[ ].{1,80}[ ](?:to|from)[ ]the[ ]group|pinned[ ]a[ ]message
        |started[ ]an?[ ](?:audio[ ]call|call|video[ ]chat))\.""",
    re.VERBOSE,
)


@with_words
def read_messenger(blob: Blob) -> Messages:
    """The typed messages, oldest last as in the export."""
    for fields, origin in objects_of(blob, "messages"):
        text = _mended(string(fields, "content", "text"))
        is_typed = fields.get("type", "text") in ("Generic", "Share", "text", "link", "media")
        is_unsent = fields.get("is_unsent") or fields.get("isUnsent")
        if not is_typed or is_unsent or "call_duration" in fields or _NOTICE.fullmatch(text):
            yield None
        else:
            sender = _mended(string(fields, "sender_name", "senderName"))
            yield Message(text, sender, None, string(fields, "timestamp_ms", "timestamp"), origin)


def _mended(text: str) -> str:
    """The export writes each byte of UTF-8 as a character of its own."""
    try:
        return text.encode("latin-1").decode()
    except UnicodeError:
        return text
