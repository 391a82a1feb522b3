"""Finding the reference authors who hold a copy of one of a case's texts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whowrote._native.arrays import Hashes, Ids, Ints, bounds_of
from whowrote.dataset import Dataset
from whowrote.text.fingerprints import FEWEST, NEAR_COPY, Fingerprints, fingerprints_of

_DENSEST = 8
_MOST_FINGERPRINTS = 2_000_000


@dataclass(frozen=True, slots=True)
class CopyIndex:
    """The fingerprints of all texts of some authors, in rising order."""

    hashes: Hashes
    texts: Ids  # that each fingerprint is from
    sizes: Ints  # how many distinct fingerprints each text has
    columns: Ints  # each text's author
    one_in: int

    @classmethod
    def of(cls, dataset: Dataset, columns: Ints) -> "CopyIndex":
        """Return the index of these authors' texts. A large corpus keeps fewer fingerprints."""
        positions, one_in = np.flatnonzero(np.isin(dataset.columns, columns)), _DENSEST
        while dataset.characters[positions].sum() > one_in * _MOST_FINGERPRINTS:
            one_in *= 2
        parts = [fingerprints_of(dataset.read(run), one_in) for run in dataset.batches(positions)]
        bounds = bounds_of(np.concatenate([np.diff(part.bounds) for part in parts]))
        prints = Fingerprints(bounds, np.concatenate([part.hashes for part in parts]))
        hashes, texts = _distinct(prints)
        sizes = np.bincount(texts, minlength=len(positions))
        return cls(hashes, texts.astype(np.int32), sizes, dataset.columns[positions], one_in)

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return self.hashes.nbytes + self.texts.nbytes + self.sizes.nbytes + self.columns.nbytes

    def holders(self, texts: Sequence[str]) -> Ints:
        """Return the authors of a text that largely holds one of these, or is largely in one."""
        hashes, owners = _distinct(fingerprints_of(texts, self.one_in))
        starts = np.searchsorted(self.hashes, hashes)
        found = np.flatnonzero(starts < len(self.hashes))
        found = found[self.hashes[starts[found]] == hashes[found]]
        counts = np.zeros_like(starts)
        counts[found] = np.searchsorted(self.hashes, hashes[found], side="right") - starts[found]
        places = np.repeat(starts - bounds_of(counts)[:-1], counts) + np.arange(counts.sum())
        pairs = np.repeat(owners, counts) * len(self.sizes) + self.texts[places]
        pairs, shared = np.unique(pairs, return_counts=True)
        asked, held = np.divmod(pairs, len(self.sizes))
        shorter = np.minimum(np.bincount(owners)[asked], self.sizes[held])
        return np.unique(self.columns[held[(shorter >= FEWEST) & (shared >= NEAR_COPY * shorter)]])


def _distinct(prints: Fingerprints) -> tuple[Hashes, Ints]:
    """Return the fingerprints in rising order, once for each text, and the texts they are from."""
    order = np.argsort(prints.hashes, kind="stable")
    hashes, owners = prints.hashes[order], prints.owners[order]
    fresh = np.ones(len(hashes), bool)
    fresh[1:] = (hashes[1:] != hashes[:-1]) | (owners[1:] != owners[:-1])
    return hashes[fresh], owners[fresh]
