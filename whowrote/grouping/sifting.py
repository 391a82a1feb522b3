"""What a pile's texts share word for word: its copies, and the passages to leave out."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.comparison.copies import Overlaps
from whowrote.comparison.shared import TEMPLATE_HOLDERS, Shared
from whowrote.grouping.pile import Pile, read_pile

NONE = -1
# Two texts that each hold this share of the other are one text to the blend.
_SAME = 0.9


class Copies(NamedTuple):
    """For each text: one that holds most of it, or NONE; and the text that stands for it."""

    sources: Ints
    originals: Ints


def sifted(pile: Pile, characters: Ints, masked: Collection[str]) -> tuple[Pile, Copies, list[str]]:
    """Return the pile without those passages, its copies, and the passages.

    Templates go first, since they would make copies of short texts. Then goes what any two share
    that are no copies.
    """
    pairs, passages = pile.copies.within(), list[str]()
    sharing, copies = np.union1d(pairs.asked, pairs.held), _copies(pile.excerpts, pairs)
    is_whole = np.array([len(text) for text in pile.excerpts]) > characters / 2

    def without(places: Sequence[int], holders: int) -> list[str]:
        texts = list(pile.excerpts)
        shared = Shared.among([texts[at] for at in places], holders)
        for at in places if shared else ():
            passages.extend(texts[at][start:end] for start, end in shared.left_out(texts[at]))
            texts[at] = shared.removed(texts[at])
        return texts

    def read_again(texts: list[str]) -> Pile:
        sizes = np.array([len(text) for text in texts])
        return read_pile(texts, sizes, masked, every_word=len(pile.words.hashes) > 0)

    texts = without(sharing.tolist(), TEMPLATE_HOLDERS)
    if any(texts[at] != pile.excerpts[at] for at in np.flatnonzero(copies.sources != NONE)):
        again = read_again(texts)
        copies = _copies(again.excerpts, again.copies.within())
    pile = pile._replace(excerpts=texts)
    texts = without(sharing[copies.sources[sharing] == NONE].tolist(), 2)
    # Of a book only an excerpt is at hand, and a passage hardly moves its rates.
    if passages and is_whole.all() and len(pile.words.hashes):
        pile = pile._replace(words=read_again(texts).words)
    return pile._replace(excerpts=texts), copies, passages


def _copies(excerpts: Sequence[str], overlaps: Overlaps) -> Copies:
    """Of two texts the shorter is the copy, and of two that are as long, the later."""
    size, pairs = len(excerpts), overlaps.near()
    copies = Copies(np.full(size, NONE), np.arange(size))
    for later, earlier, shared, own, other in zip(*pairs, strict=True):
        copy, source = (later, earlier) if own <= other else (earlier, later)
        copies.sources[copy] = source
        if shared >= _SAME * max(own, other):
            copies.originals[later] = earlier
    # Short texts have too few fingerprints.
    firsts: dict[str, int] = {}
    for text, excerpt in enumerate(excerpts):
        first = firsts.setdefault(excerpt, text)
        if first != text:
            copies.sources[text] = copies.originals[text] = first
        copies.originals[text] = copies.originals[copies.originals[text]]
    return copies
