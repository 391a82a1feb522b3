"""Telling whether two spellings of a name are one person's."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

from whowrote.names import quoted

_WORD = re.compile(r"[^\W_]+")
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff\ud800-\udfff]")
_GAPS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")
# Within the service's default limit on a name.
_LONGEST = 150


def presentable(name: str) -> str:
    """A name from inside a file, as one short line."""
    return _GAPS.sub(" ", _INVISIBLE.sub("", name[:2000])).strip()[:_LONGEST].rstrip()


@lru_cache(maxsize=4096)
def words_of(name: str) -> frozenset[str]:
    """A name's words, with no case, accents or mail domain."""
    letters = unicodedata.normalize("NFKD", (name.partition("@")[0] or name).casefold())
    return frozenset(_WORD.findall("".join(c for c in letters if not unicodedata.combining(c))))


def is_short_for(short: str, name: str) -> bool:
    """Whether `short` may stand for `name`, as `fenwick-a` or `afenwick` for Ada Fenwick."""
    given, full = words_of(short), words_of(name)
    whole = {word for word in given if len(word) > 1}
    if whole and whole <= full:
        return given - whole <= {word[0] for word in full - whole}
    if len(given) != 1 or len(full) > 4:
        return False
    return any(given & {a + b, a[0] + b, a + b[0]} for a in full for b in full if a != b)


def resembles(one: str, other: str) -> bool:
    """Whether two names share the opening of a word, as Horace and Q. Horatius Flaccus do."""
    if words_of(one) == words_of(other) or is_short_for(one, other):
        return True
    openings = [{word[:4] for word in words_of(name) if len(word) > 2} for name in (one, other)]
    return bool(openings[0] & openings[1])


def listed(names: Collection[str]) -> str:
    """Names for a message: the first ten, in order."""
    more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
    return ", ".join(map(quoted, sorted(names)[:10])) + more
