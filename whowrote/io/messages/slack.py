"""A Slack workspace's export: a file for each channel and day, and the list of users."""

import re

from whowrote.io.blob import Blob
from whowrote.io.messages import exports
from whowrote.io.messages.exports import Fields, Messages, objects_of, part, string, with_words
from whowrote.io.model import Message

_TYPED = (None, "thread_broadcast", "me_message", "file_share")
# <@U1>, <#C1|general>, <!here>, <https://example.org|a label>
_REFERENCE = re.compile(r"<([@#!]?)([^<>|]*)(?:\|([^<>]*))?>( ?)")
_QUOTE = re.compile(r"^&gt;&gt;&gt;(?s:.*)|^&gt;.*\n?", re.MULTILINE)


@with_words
def read_slack(blob: Blob) -> Messages:
    """The messages that people typed. `users.json` gives no texts, only names for the ids."""
    for fields, origin in objects_of(blob):
        if "ts" not in fields and (account := string(fields, "id")):
            blob.context.accounts[account] = _name(part(fields.get("profile"))) or _name(fields)
        elif not _is_typed(fields):
            yield None
        else:
            sender, account = _name(part(fields.get("user_profile"))), string(fields, "user")
            text = _plain(string(fields, "text"))
            yield Message(text, sender, account, string(fields, "ts"), origin)


def _is_typed(fields: Fields) -> bool:
    is_a_person = string(fields, "user") not in ("", "USLACKBOT") and not fields.get("bot_id")
    return is_a_person and fields.get("subtype") in _TYPED


def _name(profile: Fields) -> str:
    return string(profile, "real_name", "display_name", "name")


def _plain(text: str) -> str:
    text = _REFERENCE.sub(_shown, exports.without_quotes(_QUOTE.sub("", text)))
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")


def _shown(match: re.Match[str]) -> str:
    sign, target, label, space = match.groups()
    if sign == "!":
        return (label or f"@{target}") + space
    return (sign + label + space if label else "") if sign else (label or target) + space
