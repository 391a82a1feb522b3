"""The similarity of passages in one view: the cosine of their sets of types.

A type counts once however often it occurs, so that a repeated subject word gains nothing. For
passages with the sets A and B the cosine is |A ∩ B| / √(|A|·|B|).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from whowrote._native.arrays import Floats, Hashes, Ids, Ints
from whowrote._native.kernel import inline_kernel, lean_kernel
from whowrote.index.query import Bags, bag
from whowrote.index.vocabulary import Vocabulary

Shorts = NDArray[np.uint16]

# A type that more than this share of the passages hold is quicker to count as a bit.
_COMMON = 1 / 64
_ONE = np.uint64(1)
_PAIRS, _FOURS = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
_EIGHTS, _BYTES = np.uint64(0x0F0F0F0F0F0F0F0F), np.uint64(0x0101010101010101)


class _Holders(NamedTuple):
    """Which passages hold each type: a common one has a bit in `sets`, and a rare one a list."""

    bounds: Ids
    passages: Shorts
    bits: Ids  # of each type, or −1
    sets: NDArray[np.uint64]  # [passage, word of 64 bits]


class PassageIndex:
    """An inverted index of some passages, of which there are fewer than 65,536."""

    def __init__(self, bags: Bags) -> None:
        self._vocabulary, ids = Vocabulary().including(bags.hashes)
        self._scales = scales_of(bags)
        counts = np.bincount(ids, minlength=self._vocabulary.size)
        common = counts > max(2, _COMMON * len(self._scales))
        self._holders = _Holders(
            np.append(0, np.cumsum(counts * ~common)).astype(np.int32),
            np.empty(counts[~common].sum(), np.uint16),
            np.where(common, np.cumsum(common) - 1, -1).astype(np.int32),
            np.zeros((len(self._scales), np.count_nonzero(common) // 64 + 1), np.uint64),
        )
        _fill(bags.bounds, ids, self._holders.bounds.copy(), self._holders)

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return self._vocabulary.nbytes + sum(part.nbytes for part in self._holders)

    def cosines(self, bags: Bags) -> Floats:
        """Return the cosines [passage of `bags`, passage of the index]."""
        shared = np.zeros((len(bags.bounds) - 1, len(self._scales)), np.uint16)
        scratch = np.empty(self._holders.sets.shape[1], np.uint64)
        ids = self._vocabulary.ids_of(bags.hashes)
        _count_shared(bags.bounds, ids, self._holders, scratch, shared)
        cosines: Floats = shared * self._scales
        cosines *= scales_of(bags)[:, None]
        return cosines

    def ids_of(self, bags: Bags) -> Ids:
        """Return the ids of some passages' types, and −1 for those that the index lacks."""
        return self._vocabulary.ids_of(bags.hashes)

    def components(self, hashes: Hashes, weights: Floats) -> Floats:
        """Return what these types weigh in a weighted sum of the passages' unit vectors."""
        sums = np.zeros(len(hashes))
        _sum_holders(self._vocabulary.ids_of(hashes), self._holders, weights * self._scales, sums)
        return sums


def scales_of(bags: Bags) -> Floats:
    """Return what each type of a passage weighs in the passage's unit vector."""
    scales: Floats = 1 / np.sqrt(np.maximum(1, bags.bounds[1:] - bags.bounds[:-1]))
    return scales


def warm_up() -> None:
    """Load this module's kernels."""
    bags = bag(np.arange(2, dtype=np.uint64), np.arange(3))
    index = PassageIndex(bags)
    index.components(bags.hashes, index.cosines(bags)[0])


@inline_kernel
def _set_bit(words: Hashes, bit: int) -> None:
    words[bit // 64] |= _ONE << np.uint64(bit % 64)


@inline_kernel
def _count_bits(word: np.uint64) -> np.uint64:
    """The usual parallel sum, which the compiler turns into the processor's own instruction."""
    word -= (word >> _ONE) & _PAIRS
    word = (word & _FOURS) + ((word >> np.uint64(2)) & _FOURS)
    return (((word + (word >> np.uint64(4))) & _EIGHTS) * _BYTES) >> np.uint64(56)


@lean_kernel
def _fill(bounds: Ints, ids: Ids, cursors: Ids, out: _Holders) -> None:
    for passage in range(len(bounds) - 1):
        for type_id in ids[bounds[passage] : bounds[passage + 1]]:
            bit = out.bits[type_id]
            if bit >= 0:
                _set_bit(out.sets[passage], bit)
            else:
                out.passages[cursors[type_id]] = passage
                cursors[type_id] += 1


@lean_kernel
def _count_shared(bounds: Ints, ids: Ids, holders: _Holders, own: Hashes, out: Shorts) -> None:
    for passage in range(len(bounds) - 1):
        shared = out[passage]
        for word in range(len(own)):
            own[word] = 0
        for type_id in ids[bounds[passage] : bounds[passage + 1]]:
            if type_id < 0:
                continue
            bit = holders.bits[type_id]
            if bit >= 0:
                _set_bit(own, bit)
            else:
                for held in holders.passages[holders.bounds[type_id] : holders.bounds[type_id + 1]]:
                    shared[held] += 1
        for other in range(len(shared)):
            common, theirs = np.uint64(0), holders.sets[other]
            for word in range(len(own)):
                common += _count_bits(own[word] & theirs[word])
            shared[other] += common


@lean_kernel
def _sum_holders(ids: Ids, holders: _Holders, weights: Floats, out: Floats) -> None:
    for at, type_id in enumerate(ids):
        if type_id < 0:
            continue
        bit = holders.bits[type_id]
        if bit >= 0:
            for other in range(len(weights)):
                held = (holders.sets[other, bit // 64] >> np.uint64(bit % 64)) & _ONE
                out[at] += held * weights[other]
        else:
            for other in holders.passages[holders.bounds[type_id] : holders.bounds[type_id + 1]]:
                out[at] += weights[other]
