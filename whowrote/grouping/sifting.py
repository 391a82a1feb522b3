"""Leaving out of a pile the passages that its texts share word for word."""

from collections.abc import Collection, Sequence

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.comparison.shared import TEMPLATE_HOLDERS, Shared
from whowrote.grouping.copies import NONE, Copies, find_copies
from whowrote.grouping.pile import Pile, read_pile


def sifted(pile: Pile, characters: Ints, masked: Collection[str]) -> tuple[Pile, Copies, list[str]]:
    """Return the pile without those passages, its copies, and the passages.

    Templates go first, since they would make copies of short texts. Then goes what any two share
    that are no copies.
    """
    pairs, passages = pile.copies.within(), list[str]()
    sharing, copies = np.union1d(pairs.asked, pairs.held), find_copies(pile)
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
        copies = find_copies(read_again(texts))
    pile = pile._replace(excerpts=texts)
    texts = without(sharing[copies.sources[sharing] == NONE].tolist(), 2)
    # Of a book only an excerpt is at hand, and a passage hardly moves its rates.
    if passages and is_whole.all() and len(pile.words.hashes):
        pile = pile._replace(words=read_again(texts).words)
    return pile._replace(excerpts=texts), copies, passages
