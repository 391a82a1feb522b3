"""Finding a corpus's function words from its own texts, in whatever language they are."""

from collections.abc import Sequence

import numpy as np

from whowrote._native.arrays import AnyInts, Flags, Ints, by_first_use
from whowrote.text.hashing import hash_spans
from whowrote.text.masking import split_words
from whowrote.text.passages import middle
from whowrote.text.streams import CAPITAL, LETTER, character_classes, to_codes, to_text

DEFAULT_COUNT = 400
# The common words are plain to see in so much text, and the rest is not read.
_MOST_CHARACTERS = 3_000_000
_MOST_GROUPS = 20
_LEAST_LOWER_CASE = 0.1
# A name is missing from far more stretches of so many words than chance allows: this is the
# logarithm of how many times fewer hold it. Pronouns come in bursts too, but are short.
_STRETCH, _BURSTY, _LONGEST_PRONOUN = 1000, 0.45, 3


def function_words(
    texts: Sequence[str], owners: AnyInts | None = None, count: int = DEFAULT_COUNT
) -> frozenset[str]:
    """Return the common words that are spread most evenly over the owners, in lower case.

    `owners` numbers each text's author; without it each text is its own. Words are ranked by the
    geometric mean of their rates, which one owner's subject cannot raise. A word that only one
    owner uses is theirs, and is not returned. Nor is a name: a word that nearly always has a
    capital or, where the texts have no capitals to show it, a longer word that comes in bursts.
    """
    most = max(1000, _MOST_CHARACTERS // max(1, len(texts)))
    flat, starts, ends, bounds = split_words([middle(text, most) for text in texts])
    owners = np.arange(len(texts)) if owners is None else by_first_use(owners)
    homes = np.repeat(np.arange(len(texts)), np.diff(bounds))
    initials = character_classes()[flat.codes[starts]]
    is_word = initials >= LETTER
    starts, ends, homes = starts[is_word], ends[is_word], homes[is_word]
    lower_case, groups = initials[is_word] != CAPITAL, owners[homes] % _MOST_GROUPS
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
    unnamed = ~_are_names(words, homes, lower_case, (ends - starts)[firsts])
    shared = np.count_nonzero(counts, axis=1) >= min(2, rates.shape[1])
    eligible = np.flatnonzero(unnamed & shared)
    chosen = firsts[eligible[np.argsort(-evenness[eligible], kind="stable")[:count]]]
    return frozenset(to_text(lower[starts[at] : ends[at]]) for at in chosen)


def _are_names(words: Ints, homes: Ints, lower_case: Flags, lengths: Ints) -> Flags:
    """`words` numbers the words of some texts in order, and `homes` their texts."""
    share = np.bincount(homes, lower_case)[homes] / np.bincount(homes)[homes]
    has_case, uses = (share > 0) & (share < 1), np.bincount(words)
    with_case, plain = (np.bincount(words, kept) for kept in (has_case, has_case & lower_case))
    usual = plain.sum() / max(1, with_case.sum())
    # English "I" has no lower case to show.
    capitalised = (plain < _LEAST_LOWER_CASE * usual * with_case) & (lengths > 1)
    unshown = (2 * with_case < uses) & (lengths > _LONGEST_PRONOUN)
    if not unshown.any():
        return np.asarray(capitalised)

    # The residual inverse document frequency of Church and Gale (1995).
    places = np.arange(len(words)) - np.searchsorted(homes, homes)
    stretches = np.cumsum(places % _STRETCH == 0) - 1
    holders = np.bincount(np.unique(stretches * len(uses) + words) % len(uses))
    sizes, times = np.unique(np.bincount(stretches), return_counts=True)
    frequencies, each = np.unique(uses, return_inverse=True)
    expected = -np.expm1(-np.outer(frequencies, sizes) / len(words)) @ times
    return np.asarray(capitalised | (unshown & (np.log(expected[each] / holders) > _BURSTY)))
