"""Finding the texts of a pile that are copies of others, in time linear in the pile."""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.grouping.pile import Pile
from whowrote.text.fingerprints import FEWEST, NEAR_COPY

NONE = -1
# Two texts that each hold this share of the other are one text to the blend.
_SAME = 0.9


class Copies(NamedTuple):
    """For each text: one that holds most of it, or NONE; and the text that stands for it."""

    sources: Ints
    originals: Ints


def find_copies(pile: Pile) -> Copies:
    """Credit each passage to the longest text that has it, and see whose passages a text has."""
    size, hashes, owners = len(pile.excerpts), pile.fingerprints.hashes, pile.fingerprints.owners
    ranks = np.argsort(np.argsort(-np.diff(pile.fingerprints.bounds), kind="stable"))
    order = np.lexsort((ranks[owners], hashes))
    hashes, owners = hashes[order], owners[order]
    is_first = np.ones(len(hashes), np.bool_)
    is_first[1:] = hashes[1:] != hashes[:-1]
    is_new = is_first | (owners != np.roll(owners, 1))
    holders = owners[is_first][np.cumsum(is_first) - 1]
    passages = np.bincount(owners[is_new], minlength=size)
    pairs, shared = np.unique((owners * size + holders)[is_new & ~is_first], return_counts=True)
    texts, holders = np.divmod(pairs, size)

    copies = Copies(np.full(size, NONE), np.arange(size))
    near = np.flatnonzero((shared >= FEWEST) & (shared > NEAR_COPY * passages[texts]))
    copies.sources[texts[near]] = holders[near]
    same = near[shared[near] >= _SAME * np.maximum(passages[texts], passages[holders])[near]]
    copies.originals[texts[same]] = holders[same]
    # Short texts have too few fingerprints.
    firsts: dict[str, int] = {}
    for text in np.argsort(ranks).tolist():
        first = firsts.setdefault(pile.excerpts[text], text)
        if first != text:
            copies.sources[text] = copies.originals[text] = first
        copies.originals[text] = copies.originals[copies.originals[text]]
    return copies
