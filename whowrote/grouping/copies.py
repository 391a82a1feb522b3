"""Which of a pile's texts are copies of others."""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.grouping.pile import Pile

NONE = -1
# Two texts that each hold this share of the other are one text to the blend.
_SAME = 0.9


class Copies(NamedTuple):
    """For each text: one that holds most of it, or NONE; and the text that stands for it."""

    sources: Ints
    originals: Ints


def find_copies(pile: Pile) -> Copies:
    """Of two texts the shorter is the copy, and of two that are as long, the later."""
    size, pairs = len(pile.excerpts), pile.copies.within().near()
    copies = Copies(np.full(size, NONE), np.arange(size))
    for later, earlier, shared, own, other in zip(*pairs, strict=True):
        copy, source = (later, earlier) if own <= other else (earlier, later)
        copies.sources[copy] = source
        if shared >= _SAME * max(own, other):
            copies.originals[later] = earlier
    # Short texts have too few fingerprints.
    firsts: dict[str, int] = {}
    for text, excerpt in enumerate(pile.excerpts):
        first = firsts.setdefault(excerpt, text)
        if first != text:
            copies.sources[text] = copies.originals[text] = first
        copies.originals[text] = copies.originals[copies.originals[text]]
    return copies
