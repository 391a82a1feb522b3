"""A phrase or a token in its contexts."""

from collections.abc import Callable, Iterable

import numpy as np

from whowrote.attribution import phrases
from whowrote.settings import Json, TokenSpec
from whowrote.text.normalisation import normalise
from whowrote.text.tokenisers import tokenise

# A text as it was searched, and where each match starts and ends in it.
Places = tuple[str, Iterable[tuple[int, int]]]
Search = Callable[[TokenSpec, str], Places]


def places_of_phrase(phrase: str, partial: bool, _: TokenSpec, text: str) -> Places:
    """Find a phrase or a named habit, as the evidence counts it."""
    text, pattern = normalise(text), phrases.pattern_of(phrase, partial=partial)
    searched = text if phrase in phrases.NAMED_HABITS else phrases.folded(text)
    return text, (match.span() for match in pattern.finditer(searched))


def places_of_token(token: str, spec: TokenSpec, text: str) -> Places:
    """Find a token by tokenising the text, so that its places are just those that were counted."""
    found = tokenise(spec, [text], locate=True)
    codes, origins = found.stream.codes, found.stream.origins
    starts = found.starts[found.ends - found.starts == len(token)]
    for offset, letter in enumerate(token):
        starts = starts[codes[starts + offset] == ord(letter)]
    edges = np.clip([origins[starts], origins[starts + len(token) - 1] + 1], 0, len(text))
    return text, zip(*edges.tolist(), strict=True)


def in_context(text: str, place: tuple[int, int], width: int) -> Json:
    """Return a match with so many characters on either side."""
    start, end = place
    return {
        "before": text[max(0, start - width) : start],
        "match": text[start:end],
        "after": text[end : end + width],
    }
