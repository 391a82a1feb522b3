"""Undoing a typesetter's work: page numbers, running heads, and words broken at a line's end."""

import re
from collections import Counter

_PAGE_NUMBER = re.compile(r"\W*(page )?#( (of|/) #)?\W*", re.IGNORECASE)
_ROMAN = re.compile(r"\W*(?=[ivxl])l?x{0,3}(i[xv]|v?i{0,3})\W*")
_NUMBER_AT_AN_END = re.compile(r"\A\W{0,3}(\d{1,5})\b|\b(\d{1,5})\W{0,3}\Z")
_SENTENCE_ENDS = (".", "?", "!", "。")
_LONGEST = 90
_BROKEN_WORD = re.compile(r"\b(\w{1,40})([-\xad])\n(\w{1,40})")
_BROKEN_IN_AN_EDITION = re.compile(r"\b(\w{1,40})([-\xad¬⸗‐])\n(\w{1,40})")
_COMPOUND = re.compile(r"\b\w{1,40}-\w{1,40}")
_CONJUNCTIONS = {"und", "oder", "and", "or", "en", "of", "og", "och"}


def without_furniture(pages: list[list[str]]) -> list[str]:
    """All the pages' lines, less those at the edges that recur or count the pages."""
    # A page's number and its head may be two lines, which leave one after the other.
    once = _trimmed(pages)
    twice = _trimmed(once, [len(a) < len(b) for a, b in zip(once, pages, strict=True)])
    return [line for page in twice for line in page]


def _trimmed(pages: list[list[str]], only: list[bool] | None = None) -> list[list[str]]:
    everywhere = Counter(_shape(line) for page in pages for line in page)
    rims = [[page[end].strip() for end in (0, -1)] if len(page) > 1 else [] for page in pages]
    edges = Counter(_shape(line) for rim in rims for line in rim)
    offsets = Counter(n - at for at, rim in enumerate(rims) for n in _numbers(*rim))
    counting = {offset for offset, n in offsets.items() if n >= max(3, 0.4 * len(pages))}

    repeats = {end: _repeats([_words(rim[end]) if rim else "" for rim in rims]) for end in (0, -1)}
    has_heads = {end: sum(n > 1 for n in repeats[end]) >= max(4, len(pages) / 2) for end in repeats}

    def is_furniture(at: int, end: int) -> bool:
        line = rims[at][end]
        shape = _shape(line)
        counts = any(number - at in counting for number in _numbers(line))
        if _PAGE_NUMBER.fullmatch(shape):
            return counts or edges[shape] >= max(2, len(pages) // 2)
        if _ROMAN.fullmatch(line):
            return (
                len(pages) > 2 and sum(bool(_ROMAN.fullmatch(r[end])) for r in rims[:40] if r) > 1
            )
        if len(shape) >= _LONGEST or (shape.endswith(_SENTENCE_ENDS) and not line.isupper()):
            return False
        if edges[shape] >= max(3, 0.4 * len(pages)) and everywhere[shape] <= len(pages):
            return len(shape) < 70 or counts
        if counts:
            return repeats[end][at] >= 2 or line.isupper()
        is_only_at_edges = everywhere[shape] <= 1.5 * edges[shape] and len(_words(line)) > 3
        return is_only_at_edges and repeats[end][at] >= (2 if has_heads[end] else 3)

    return [
        page[is_furniture(at, 0) : len(page) - is_furniture(at, -1)]
        if rims[at] and (only is None or only[at])
        else page
        for at, page in enumerate(pages)
    ]


def _repeats(lines: list[str]) -> list[int]:
    """How often each stands nearby. A chapter's head is on its own pages, or every other one."""
    return [
        lines[max(0, at - 4) : at + 5].count(line) if line else 0 for at, line in enumerate(lines)
    ]


def _shape(line: str) -> str:
    return re.sub(r"\d+", "#", line.strip())


def _numbers(*lines: str) -> set[int]:
    short = (line for line in lines if len(line) < _LONGEST)
    return {int(a or b) for line in short for a, b in _NUMBER_AT_AN_END.findall(line)}


def _words(line: str) -> str:
    return _NUMBER_AT_AN_END.sub("", line[:_LONGEST]).strip()


def join_broken_words(text: str, *, is_edition: bool = False) -> str:
    """A hyphen at a line's end is the typesetter's if the whole word stands elsewhere.

    In an edition where that holds for most, the rest are joined too, unless they are compounds.
    """
    pattern = _BROKEN_IN_AN_EDITION if is_edition else _BROKEN_WORD
    if not any(f"{hyphen}\n" in text for hyphen in "-\xad¬⸗‐"):
        return text
    words = {match[0] for match in re.finditer(r"\w+", text.lower())}
    whole = [(match[1] + match[3]).lower() in words for match in pattern.finditer(text)]
    joins_all = is_edition and sum(whole) >= max(3, len(whole) / 3)
    compounds = set(_COMPOUND.findall(text.lower())) if joins_all else set()

    def join(match: re.Match[str]) -> str:
        first, hyphen, second = match.groups()
        if hyphen in "\xad¬" or (first + second).lower() in words:
            return first + second
        is_compound = f"{first}-{second}".lower() in compounds or second in _CONJUNCTIONS
        return first + second if joins_all and second.islower() and not is_compound else match[0]

    return pattern.sub(join, text)
