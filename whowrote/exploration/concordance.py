"""A phrase, a word or a token in its contexts."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from whowrote.attribution import phrases
from whowrote.comparison.views import WORDS
from whowrote.errors import ArgumentError
from whowrote.exploration.catalogue import Catalogue
from whowrote.schemas.words import ConcordanceOptions
from whowrote.settings import Json, TokenSpec
from whowrote.text.normalisation import normalise
from whowrote.text.tokenisers import tokenise

# A text as it was searched, and where each match starts and ends in it.
Places = tuple[str, Iterable[tuple[int, int]]]


def concordance(catalogue: Catalogue, options: ConcordanceOptions, window: slice) -> Json:
    """Return the fields of a `ConcordancePage`."""
    if [options.q, options.token, options.word].count(None) != 2:
        raise ArgumentError("Give either `q` or `token` or `word`, and only one of them.")
    entries, lines = catalogue.entries(options.author), list[Json]()
    uses, total, width = Counter[str](), 0, options.context
    for entry, body in zip(entries, catalogue.bodies(entries), strict=True):
        if options.token:
            text, matches = places_of_token(options.token, catalogue.settings.tokens, body)
        elif options.word:
            text, matches = places_of_token(normalise(options.word).lower(), WORDS, body)
        else:
            text, matches = places_of_phrase(options.q or "", options.partial, body)
        for start, end in matches:
            if window.start <= total and (window.stop is None or total < window.stop):
                before, after = text[max(0, start - width) : start], text[end : end + width]
                lines.append(
                    entry.source | {"before": before, "match": text[start:end], "after": after}
                )
            uses[entry.author] += 1
            total += 1
    return {"items": lines, "total": total, "uses": dict(uses), "revision": catalogue.revision}


def places_of_phrase(phrase: str, partial: bool, text: str) -> Places:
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
