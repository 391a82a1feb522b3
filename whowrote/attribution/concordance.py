"""A phrase in its contexts."""

import re
from collections.abc import Iterator

from whowrote.attribution import phrases
from whowrote.settings import Json
from whowrote.text.normalisation import normalise


class Search:
    """Finds a phrase or a named habit, as the evidence counts it."""

    def __init__(self, phrase: str, *, partial: bool = False) -> None:
        self._pattern = phrases.pattern_of(phrase, partial=partial)
        self._folds = phrase not in phrases.NAMED_HABITS

    def matches(self, text: str) -> tuple[str, Iterator[re.Match[str]]]:
        """Return the text as it was searched, and the matches in it."""
        text = normalise(text)
        return text, self._pattern.finditer(phrases.folded(text) if self._folds else text)


def in_context(text: str, match: re.Match[str], width: int) -> Json:
    """Return a match with so many characters on either side."""
    start, end = match.span()
    return {
        "before": text[max(0, start - width) : start],
        "match": text[start:end],
        "after": text[end : end + width],
    }
