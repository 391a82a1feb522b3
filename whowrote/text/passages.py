"""The one place where texts are cut: into equal passages, into sentence windows, or to a sample."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from whowrote._native.arrays import Ints

# Characters. Longer passages hold nearly every common type, and tell less by which they hold.
PASSAGE = 5000
_SAMPLED_PASSAGE = 2000
_LONGEST_WORD = 30
_WORD_START = re.compile(r"(?<=\s)\S")

_CLOSERS = r"""["'’”“»«›‹)\]_*」』）]*"""
# A full stop after an initial, or after a word like "Mr" or "Mrs", ends no sentence.
_STOP = r"(?<!\b[A-ZА-Я])(?<!\b[A-Z][a-z])(?<!\bMrs)\."
_SENTENCE_END = re.compile(
    rf"(?:{_STOP}|[!?…؟।։።]){_CLOSERS}(?:\s[»”])?\s+|[。！？]+{_CLOSERS}\s*"
    r"|\n[^\S\n]*\n\s*"
)
_LESSER_ENDS = (re.compile(r"\n\s*"), re.compile(r"[,;:]\s+|[、，]"), re.compile(r"\s+"))


def word_start(text: str, place: int) -> int:
    """Return the start of the next word, or `place` itself in a script without spaces."""
    word = _WORD_START.search(text, place, place + _LONGEST_WORD)
    return word.start() if word else place


def equal_passages(text: str, length: int = PASSAGE) -> list[str]:
    """Return a text in equal passages of about `length` characters."""
    count = max(1, round(len(text) / length))
    cuts = [word_start(text, len(text) * number // count) for number in range(1, count)]
    return [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]


def covering_passages(text: str, length: int) -> list[tuple[int, int, float]]:
    """Return the start, end and share of passages of `length` characters that cover a text.

    The last overlaps the one before, and has only the share that it adds. So no passage springs
    into being as the text grows, which equal passages would do.
    """
    whole, rest = divmod(len(text), length)
    if not whole:
        return [(0, len(text), 1.0)]
    passages = [(at * length, (at + 1) * length, 1.0) for at in range(whole)]
    return [*passages, (len(text) - length, len(text), rest / length)] if rest else passages


def evenly[Item](items: Sequence[Item], most: int) -> list[Item]:
    """Return the items, or so many of them at even steps."""
    count = min(most, len(items))
    return [items[at * len(items) // count] for at in range(count)]


def middle(text: str, most: int) -> str:
    """Return a text whole, or `most` characters from its middle."""
    start = max(0, (len(text) - most) // 2)
    return text[start : start + most]


def excerpt(text: str, most: int) -> str:
    """Return a text whole, or about `most` characters of it in evenly spaced passages."""
    passages, half = most // _SAMPLED_PASSAGE, _SAMPLED_PASSAGE // 2
    if len(text) <= most or passages < 2:
        return middle(text, most)
    # From the middle of each equal part, which leaves out a book's title page and colophon.
    middles = ((2 * part + 1) * len(text) // (2 * passages) for part in range(passages))
    return " ".join(text[at - half : at + half] for at in middles)


def spread_passages(texts: Sequence[str], most: int) -> list[str]:
    """Return the texts, or `most` characters of them in evenly spaced passages, in any order."""
    texts, total = sorted(texts), sum(map(len, texts))
    if total <= most:
        return texts
    starts = [(text, at) for text in texts for at in range(0, len(text), _SAMPLED_PASSAGE)]
    chosen = evenly(starts, len(starts) * most // total + 1)
    return [text[at : at + _SAMPLED_PASSAGE] for text, at in chosen]


def sentence_ends(text: str) -> Ints:
    """Return where each sentence or paragraph but the first starts."""
    found = (
        end.end()
        for end in _SENTENCE_END.finditer(text)
        if end.end() < len(text) and (not text[end.end()].islower() or _may_start(text, end))
    )
    return np.fromiter(found, np.int64)


def window_edges(text: str, size: int) -> Ints:
    """Cut at sentence ends. Where there is none for long, cut at a line end or between words."""
    ends, edges = np.append(sentence_ends(text), len(text)), [0]
    while (earliest := edges[-1] + max(1, size * 4 // 5)) < len(text):
        edge = int(ends[np.searchsorted(ends, earliest)])
        if edge > earliest + 4 * size:
            lesser = (end.search(text, earliest, earliest + size) for end in _LESSER_ENDS)
            edge = next((found.end() for found in lesser if found), earliest)
        if edge > len(text) - max(1, size * 2 // 5):
            break
        edges.append(edge)
    return np.array([*edges, len(text)], np.int64)


def _may_start(text: str, end: re.Match[str]) -> bool:
    """Whether a small letter starts a sentence: after a blank line, or if none is a capital."""
    return end[0].count("\n") > 1 or text[max(0, end.start() - 60) : end.end() + 60].islower()
