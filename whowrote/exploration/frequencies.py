"""The table of the commonest words' rates in each text."""

from collections import Counter
from heapq import nlargest

from whowrote._native.supervision import supervisor
from whowrote.errors import TooLargeError
from whowrote.exploration.catalogue import Catalogue
from whowrote.exploration.words import Words
from whowrote.schemas.words import FrequencyOptions
from whowrote.settings import Json

_MOST_CELLS = 5_000_000
# A rate as a number, and again as text.
_BYTES_PER_CELL = 80


def frequencies(catalogue: Catalogue, options: FrequencyOptions, window: slice) -> Json:
    """Return the fields of `Frequencies`. The words are the whole corpus's, on every page."""
    reading, entries = Words.under(catalogue.settings, options.cues), catalogue.entries()
    totals, chosen = reading.counts(catalogue), entries[window]
    commonest = nlargest(options.words, reading.listed(totals), key=totals.__getitem__)
    if (cells := len(commonest) * len(chosen)) > _MOST_CELLS:
        detail = (
            f"The table would have {cells:,} rates, and the limit is {_MOST_CELLS:,}. Ask for "
            "fewer `words`, or for the texts in parts with `limit` and `offset`."
        )
        raise TooLargeError("answer_too_large", detail)
    supervisor().need("rates", _BYTES_PER_CELL * cells)
    items = []
    for entry, words in zip(chosen, reading.of_entries(catalogue, chosen), strict=True):
        counts, length = Counter(words), len(words)
        rates = [1000 * counts.get(word, 0) / max(1, length) for word in commonest]
        items.append(entry.source | {"work": entry.work, "words": length, "rates": rates})
    about = {"cues": options.cues, "revision": catalogue.revision}
    return {"words": commonest, "items": items, "total": len(entries), **about}
