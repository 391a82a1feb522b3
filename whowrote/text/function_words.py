"""Finding a corpus's function words from its own texts, in whatever language they are."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import AnyInts, by_first_use
from whowrote.text.hashing import hash_spans
from whowrote.text.masking import split_words
from whowrote.text.passages import middle
from whowrote.text.streams import CAPITAL, LETTER, character_classes, to_codes, to_text

DEFAULT_COUNT = 400
# The common words are plain to see in so much text, and the rest is not read.
_MOST_CHARACTERS = 3_000_000
_MOST_GROUPS = 20
_LEAST_LOWER_CASE = 0.1


def function_words(
    texts: Sequence[str], owners: AnyInts | None = None, count: int = DEFAULT_COUNT
) -> frozenset[str]:
    """Return the common words that are spread most evenly over the owners, in lower case.

    `owners` numbers each text's author; without it each text is its own. Words are ranked by the
    geometric mean of their rates, which one owner's subject cannot raise. A word that nearly always
    has a capital is a name, and one that only one owner uses is theirs: neither is returned.
    """
    most = max(1000, _MOST_CHARACTERS // max(1, len(texts)))
    flat, starts, ends, bounds = split_words([middle(text, most) for text in texts])
    owners = np.arange(len(texts)) if owners is None else by_first_use(owners)
    groups = np.repeat(owners % _MOST_GROUPS, np.diff(bounds))
    initials = character_classes()[flat.codes[starts]]
    is_word = initials >= LETTER
    starts, ends, groups = starts[is_word], ends[is_word], groups[is_word]
    lower_case = initials[is_word] != CAPITAL
    if not len(starts):
        return frozenset()
    lower = to_codes(to_text(flat.codes).replace("İ", "i").lower())
    hashes = np.empty(len(starts), np.uint64)
    hash_spans(lower, starts, ends, hashes)
    _, firsts, words = np.unique(hashes, return_index=True, return_inverse=True)

    width = int(groups.max()) + 1
    counts = np.bincount(words * width + groups, minlength=len(firsts) * width).reshape(-1, width)
    sizes = counts.sum(axis=0)
    rates = counts[:, sizes > 0] / sizes[sizes > 0]
    evenness = np.log(rates + 0.1 / sizes.mean()).mean(axis=1)
    in_lower_case = np.bincount(words, lower_case) / counts.sum(axis=1)
    # English "I", and a corpus that is all in capitals, have no lower case to show.
    unnamed = (in_lower_case >= _LEAST_LOWER_CASE * lower_case.mean()) | (
        (ends - starts)[firsts] == 1
    )
    shared = np.count_nonzero(counts, axis=1) >= min(2, rates.shape[1])
    eligible = np.flatnonzero(unnamed & shared)
    chosen = firsts[eligible[np.argsort(-evenness[eligible], kind="stable")[:count]]]
    return frozenset(to_text(lower[starts[at] : ends[at]]) for at in chosen)
