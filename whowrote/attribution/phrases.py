"""What can be counted and looked up in a text: words, marks, phrases of them, and named habits."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from whowrote.errors import InvalidError
from whowrote.names import quoted
from whowrote.text.normalisation import normalise
from whowrote.text.streams import OTHER, character_classes

# In these scripts, as in masking, each character stands for a word.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u9fff"
_IS_UNSPACED = re.compile(f"[{_UNSPACED}]")
_PLAIN = {"İ": "i", "ς": "σ", "‘": "'", "’": "'"} | dict.fromkeys("“”„«»", '"')
_PLAIN |= dict.fromkeys("‐‑‒–—―", "-")
_MARKS = {
    ",": "a comma",
    ".": "a full stop",
    ";": "a semicolon",
    ":": "a colon",
    "!": "an exclamation mark",
    "?": "a question mark",
    "(": "an opening bracket",
    ")": "a closing bracket",
    "-": "a hyphen or dash",
    '"': "a quotation mark",
    "'": "a single quotation mark",
    "...": "three dots",
    "…": "an ellipsis",
}


class NamedHabit(NamedTuple):
    """A habit that no phrase spells. If it is one way to type something, `among` finds them all."""

    label: str
    cue: str
    pattern: str
    among: str | None = None


_AFTER_STOP, _QUOTES, _DASHES = r"(?<=[.!?]) +(?=\S)", '["“”„«»]', r"[–—]|--+|(?<= )-(?= )"
_LINE_BREAK = r"\r?\n(?![ \t]*[\r\n])(?=[ \t]*\S)"
NAMED_HABITS = {
    f"<{name}>": NamedHabit(*fields)
    for name, *fields in (
        ("two-spaces", "two spaces after a full stop", "layout", r"(?<=[.!?])  +(?=\S)"),
        ("one-space", "one space after a full stop", "layout", r"(?<=[.!?]) (?=\S)", _AFTER_STOP),
        ("wide-gap", "several spaces between words", "layout", r"(?<=[^\s.!?])  +(?=\S)"),
        ("blank-line", "a blank line", "layout", r"\r?\n(?:[ \t]*\r?\n)+"),
        ("wrapped-line", "a line break in mid-sentence", "layout", rf"(?<=[\w,]) ?{_LINE_BREAK}"),
        ("new-line", "a line break after a sentence", "layout", rf"(?<=[.!?]) *{_LINE_BREAK}"),
        ("indent", "an indented line", "layout", r"(?<=\n)[ \t\u3000]+(?=\S)"),
        ("trailing-space", "a space at the end of a line", "layout", r"(?<=\S)[ \t]+(?=\r?\n)"),
        ("space-before-mark", "a space before a mark", "layout", r"(?<=\w)[ \xa0][,;:!?]"),
        ("tight-comma", "no space after a comma", "layout", r"(?<=[^\W\d]),(?=[^\W\d])"),
        ("curly-quotes", "curly quotation marks", "layout", "[“”„]", _QUOTES),
        ("straight-quotes", "straight quotation marks", "layout", '"', _QUOTES),
        ("guillemets", "angled quotation marks", "layout", "[«»]", _QUOTES),
        ("curly-apostrophe", "a curly apostrophe", "layout", "’", "['’]"),
        ("straight-apostrophe", "a straight apostrophe", "layout", "'", "['’]"),
        ("long-dash", "a long dash", "layout", "[–—]", _DASHES),
        ("double-hyphen", "two hyphens for a dash", "layout", "--+", _DASHES),
        ("spaced-hyphen", "a spaced hyphen for a dash", "layout", "(?<= )-(?= )", _DASHES),
        (
            "lower-case-start",
            "a sentence with no capital",
            "style",
            r"(?<=\w{3}[.!?]) +[a-zà-ÿа-я]",
        ),
        ("lower-case-i", "“i” in lower case", "style", r"(?<![^\s(])i(?=[ '’])"),
        ("capitals", "a word in capitals", "style", r"\b[A-ZÀ-ÞА-Я]{3,}\b"),
    )
}


def folded(text: str) -> str:
    """Return the text in lower case, with plain quotation marks and dashes, at the same length."""
    for shape, plain in _PLAIN.items():
        text = text.replace(shape, plain)
    return text.lower().replace("ς", "σ")


@cache
def _letter() -> str:
    """A pattern for one character of a word. Unlike `\\w`, it takes in vowel signs and accents."""
    inside = character_classes()[:0x10000] != OTHER
    inside[[found.start() for found in _IS_UNSPACED.finditer("".join(map(chr, range(0xA000))))]] = 0
    edges = np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2).tolist()
    return "[" + "".join(f"{chr(start)}-{chr(end - 1)}" for start, end in edges) + "]"


@cache
def item_pattern() -> re.Pattern[str]:
    """Return the pattern of an item in folded text: a word, or a run of one mark."""
    return re.compile(rf"{_letter()}+(?:'{_letter()}+)*|[{_UNSPACED}]|(\S)\1*")


def items_of(text: str) -> list[str]:
    """Return a text's words and marks, folded."""
    return [found[0] for found in item_pattern().finditer(folded(normalise(text)))]


def is_word(item: str) -> bool:
    """Return whether an item is a word or a number, and no mark."""
    return item[0].isalnum() or bool(character_classes()[ord(item[0])] != OTHER)


def is_unspaced(item: str) -> bool:
    """Return whether an item is of a script that has no spaces between its words."""
    return bool(_IS_UNSPACED.match(item))


def label_of(items: tuple[str, ...], written: list[str]) -> str:
    """Return a phrase of one item or two in plain words. `written` has them as a text did."""
    if all(map(is_word, items)):
        return f"“{('' if all(map(is_unspaced, items)) else ' ').join(written)}”"
    names = [_MARKS.get(item, f"“{shown}”") for item, shown in zip(items, written, strict=True)]
    return " before ".join(names)


def pattern_of(phrase: str, *, partial: bool = False) -> re.Pattern[str]:
    """Return what finds a phrase in folded text, or a named habit in text as it is.

    With `partial`, the phrase may begin or end inside a word, unless it has a space there.
    """
    if phrase in NAMED_HABITS:
        return re.compile(NAMED_HABITS[phrase].pattern)
    items = items_of(phrase)
    if not items:
        raise InvalidError("invalid_request", f"`q`: {quoted(phrase)} has no word or mark to find.")
    if partial:
        body = r"\s+".join(map(re.escape, folded(normalise(phrase)).split()))
        return re.compile(
            r"(?<!\S)" * phrase[0].isspace() + body + r"(?!\S)" * phrase[-1].isspace()
        )
    return re.compile(r"\s*".join(map(_whole, items)))


def _whole(item: str) -> str:
    """The item comes first, and what must not precede it after, so that the search can skip."""
    plain, letter = re.escape(item), _letter()
    if is_unspaced(item):
        return plain
    if is_word(item):
        return f"{plain}(?<!{letter}{plain})(?<!{letter}'{plain})(?!'?{letter})"
    mark = re.escape(item[0])
    in_word = f"(?!(?<={letter}'){letter})" * (item == "'")
    return f"{plain}(?<!{mark}{plain})(?!{mark}){in_word}"
