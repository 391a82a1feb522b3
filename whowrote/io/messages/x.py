"""An account's archive from X (Twitter): `tweets.js`, and `account.js` for its name."""

import html
import re
from collections.abc import Iterator
from itertools import chain

from whowrote.io.blob import Blob
from whowrote.io.context import Context
from whowrote.io.encodings.decoding import text_blocks
from whowrote.io.messages.exports import objects_of, part, string, with_words
from whowrote.io.model import Message

_ASSIGNMENT = re.compile(r"\A\s*window\.YTD\.\w+\.part\d+\s*=")
# The names that a reply opens with, and short links, are put in by X.
_NOT_TYPED = re.compile(r"\A(?:@\w+ )+| ?https?://t\.co/\w+")
_RETWEET = re.compile(r"(?:\A| )RT @\w+:.*", re.DOTALL)


def read_x(blob: Blob, context: Context) -> Iterator[Message]:
    """The account's own posts, less retweets."""
    return with_words(_messages(blob, context), blob, context)


def _messages(blob: Blob, context: Context) -> Iterator[Message]:
    blocks = text_blocks(blob, context)
    blocks = chain([_ASSIGNMENT.sub("", next(blocks, ""))], blocks)
    # Archives that are sent together are told apart by their folders.
    account = "\0" + re.sub(r"[^/ ]*\Z", "", blob.origin[-1000:])
    for fields, origin in objects_of(blob, context, blocks=blocks):
        if name := string(part(fields.get("account")), "accountDisplayName", "username"):
            context.accounts[account] = name
            continue
        tweet = part(fields.get("tweet")) or fields
        text = "" if "retweeted_status" in tweet else string(tweet, "full_text", "text")
        text = html.unescape(_NOT_TYPED.sub("", _RETWEET.sub("", text)))
        yield Message(text, None, account, string(tweet, "id_str", "created_at"), origin)
