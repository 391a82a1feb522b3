"""Public posts: an account's archive from X (Twitter), and dumps of Reddit."""

import html
import re
from itertools import chain

from whowrote.io.blob import Blob
from whowrote.io.context import NOBODY
from whowrote.io.encodings.decoding import text_blocks
from whowrote.io.messages.exports import Messages, objects_of, part, string, with_words
from whowrote.io.model import Message
from whowrote.io.tables.json_parsing import line_items

_ASSIGNMENT = re.compile(r"\A\s*window\.YTD\.\w+\.part\d+\s*=")
# The names that a reply opens with, and short links, are put in by X.
_NOT_TYPED = re.compile(r"\A(?:@\w+ )+| ?https?://t\.co/\w+")
_RETWEET = re.compile(r"(?:\A| )RT @\w+:.*", re.DOTALL)
_REDDIT_QUOTE = re.compile(r"^ {0,3}>(?!!).*\n*", re.MULTILINE)
_ESCAPE = re.compile("&(amp|lt|gt);")
_ESCAPED = {"amp": "&", "lt": "<", "gt": ">"}


@with_words
def read_x(blob: Blob) -> Messages:
    """The account's own posts in `tweets.js`, less retweets. `account.js` gives its name."""
    blocks = text_blocks(blob)
    blocks = chain([_ASSIGNMENT.sub("", next(blocks, ""))], blocks)
    # Archives that are sent together are told apart by their folders.
    account = "\0" + re.sub(r"[^/ ]*\Z", "", blob.origin[-1000:])
    for fields, origin in objects_of(blob, blocks=blocks):
        if name := string(part(fields.get("account")), "accountDisplayName", "username"):
            blob.context.accounts[account] = name
            continue
        tweet = part(fields.get("tweet")) or fields
        text = "" if "retweeted_status" in tweet else string(tweet, "full_text", "text")
        text = html.unescape(_NOT_TYPED.sub("", _RETWEET.sub("", text)))
        yield Message(text, None, account, string(tweet, "id_str", "created_at"), origin)


@with_words
def read_reddit(blob: Blob) -> Messages:
    """Comments and the text of posts, less quotations and those of deleted accounts."""
    for row, origin, _ in line_items(blob):
        fields = part(row)
        author, text = string(fields, "author"), string(fields, "body", "selftext")
        if author in (*NOBODY, "", "AutoModerator") or text.strip() in NOBODY:
            yield None
        else:
            text = _REDDIT_QUOTE.sub("", _ESCAPE.sub(lambda match: _ESCAPED[match[1]], text))
            stamp = string(fields, "id", "created_utc")
            yield Message(text.replace("&#x200B;", ""), author, None, stamp, origin)
