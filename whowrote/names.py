"""Names of corpora, authors and texts, and what both databases can hold."""

import re
import unicodedata

from whowrote.errors import InvalidError

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
# A byte-order mark or a zero-width space would make two authors of one.
_ENDS = re.compile(r"^[\s\u200b\u2060\ufeff]+|(?<![\s\u200b\u2060\ufeff])[\s\u200b\u2060\ufeff]+$")
_LONGEST_CORPUS_NAME = 200
_MOST_SHOWN = 80


def tidy(name: str) -> str:
    """Return a name in NFC, without white space or invisible characters at its ends."""
    return name.strip() if name.isascii() else unicodedata.normalize("NFC", _ENDS.sub("", name))


def key_of(name: str) -> str:
    """Return the form of a name by which authors are matched and ordered."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", tidy(name)).casefold())


def author_name(name: str, longest: int, where: str) -> str:
    """Return an author's name as it is stored, or raise an error that starts with `where`."""
    tidied = _checked(name, _UNPRINTABLE, longest, f"{where}: the author's name")
    if not tidied:
        raise InvalidError("missing_author", f"{where}: the author's name is empty. Give one.")
    return tidied


def text_name(name: str | None, longest: int, where: str) -> str | None:
    """Return a text's name as it is stored, or None for a blank one."""
    if name is None:
        return None
    return _checked(name, _UNSTORABLE, longest, f"{where}: the text's name") or None


def work_name(name: str, longest: int, where: str) -> str | None:
    """Return a work's name as it is stored, or None for a blank one."""
    return _checked(name, _UNSTORABLE, longest, f"{where}: the work's name") or None


def corpus_name(name: str) -> str:
    """Return a corpus's name as it is stored, or raise an error."""
    tidied = _checked(name, _UNPRINTABLE, _LONGEST_CORPUS_NAME, "The corpus's name")
    if not tidied:
        raise InvalidError("invalid_name", "The corpus's name is empty. Give one, or leave it out.")
    return tidied


def encoded(text: str, where: str) -> bytes:
    """Return a text in UTF-8, or raise an error for half a surrogate pair."""
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        raise InvalidError(
            "invalid_text",
            f"{where}: character {error.start} of the text is half of a surrogate pair, which is "
            "not Unicode text. Remove it, or send the whole pair.",
        ) from None


def quoted(name: str) -> str:
    """Return a name as a message shows it: short, and harmless in a terminal."""
    shown = name if len(name) <= _MOST_SHOWN else name[: _MOST_SHOWN - 1] + "…"
    return "“" + _UNPRINTABLE.sub("\ufffd", shown) + "”"


def _checked(name: str, forbidden: re.Pattern[str], longest: int, what: str) -> str:
    tidied = tidy(name)
    if len(tidied) > longest:
        detail = f"{what} has {len(tidied):,} characters, and the limit is {longest:,}. Shorten it."
        raise InvalidError("name_too_long", detail)
    if found := forbidden.search(tidied):
        detail = f"{what} holds the unprintable character U+{ord(found.group()):04X}. Remove it."
        raise InvalidError("invalid_name", detail)
    return tidied
