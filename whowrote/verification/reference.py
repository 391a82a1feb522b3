"""A reference population, prepared once for any number of cases."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints
from whowrote.calibration.likelihood_ratio import RatioCalibration, auc, cllr
from whowrote.dataset import Dataset
from whowrote.errors import ConflictError
from whowrote.settings import Cues
from whowrote.text.function_words import function_words
from whowrote.verification.copies import CopyIndex
from whowrote.verification.pairs import Pairs, Size
from whowrote.verification.sample import Sample, sample_of
from whowrote.verification.scorer import Scorer
from whowrote.verification.views import Views

FEWEST_AUTHORS = 5
_KEPT_VALIDATIONS = 128
_BYTES_PER_PAIR = 32


class Validated(NamedTuple):
    """A calibration, and how it does on the pairs that it was fitted to."""

    calibration: RatioCalibration
    same_author: Floats  # the pairs' scores, in rising order
    other_author: Floats
    authors: int
    cllr: float
    auc: float


class Reference:
    """What verification needs of a corpus. It holds none of the texts, and nothing of a case."""

    def __init__(self, dataset: Dataset) -> None:
        """Raise `no_reference` if the dataset is too small."""
        sample = sample_of(dataset)
        self.columns = sample.columns
        self.authors = dataset.authors
        self.passages = np.bincount(sample.owners)
        self.eligible, works, self.within_works = _validation_groups(sample)
        self.require(np.zeros(0, np.int64))
        self.copies = CopyIndex.of(dataset, sample.columns)
        keep = function_words(sample.passages, sample.owners)
        self.scorers: dict[Cues, Scorer] = {
            cues: Scorer(Views(cues, keep), sample.passages, sample.owners, works, self.eligible)
            for cues in ("all", "style")
        }
        # Both are keyed by rounded sizes and by reference authors alone. They close over the
        # scorers and not over `self`, so that dropping a reference frees it at once.
        scorers = self.scorers

        @lru_cache(_KEPT_VALIDATIONS)
        def pairs(cues: Cues, sizes: tuple[Size, Size]) -> Pairs:
            return scorers[cues].pairs.like(*sizes)

        @lru_cache(_KEPT_VALIDATIONS)
        def validated(cues: Cues, sizes: tuple[Size, Size], without: tuple[int, ...]) -> Validated:
            return _validated(pairs(cues, sizes), without)

        self.validated = validated

    @property
    def nbytes(self) -> int:
        """The most memory that it comes to take."""
        scorers = sum(scorer.nbytes for scorer in self.scorers.values())
        kept = _KEPT_VALIDATIONS * max(scorer.pairs.most_pairs for scorer in self.scorers.values())
        return scorers + self.copies.nbytes + kept * _BYTES_PER_PAIR

    def require(self, without: Ints) -> None:
        """Raise `no_reference` unless enough authors are left without these owners."""
        count = np.count_nonzero(self.eligible) - np.count_nonzero(self.eligible[without])
        if count < FEWEST_AUTHORS:
            besides = ", besides the suspect and any who hold a text of the case" * bool(
                len(without)
            )
            raise ConflictError(
                "no_reference",
                f"Verification needs a reference of at least {FEWEST_AUTHORS} other authors with "
                f"two different texts each, and the corpus has {count}{besides}. Add "
                f"{FEWEST_AUTHORS - count} more, or better 30, whose texts are like the case's in "
                "language, kind and length.",
            )


def _validation_groups(sample: Sample) -> tuple[Flags, Ints, bool]:
    """Return who can give same-author pairs, and the groups that the two sides must differ in.

    The groups are works. Only if too few authors have several is a single work taken apart, and
    then the third value is true.
    """
    passages = np.bincount(sample.owners)
    firsts = np.unique(sample.works, return_index=True)[1]
    several = np.bincount(sample.owners[firsts], minlength=len(passages)) > 1
    single = ~several & (passages > 1)
    if np.count_nonzero(several) >= 2 * FEWEST_AUTHORS or not single.any():
        return several, sample.works, False
    apart = np.where(single[sample.owners], -1 - np.arange(len(sample.works)), sample.works)
    return several | single, apart, True


def _validated(every: Pairs, without: tuple[int, ...]) -> Validated:
    pairs = every.without(without)
    if pairs.same.all() or not pairs.same.any():
        # Only by rare luck do all the pairs of one kind hold an author who is left out.
        pairs = every
    scores, same = pairs.scores, pairs.same
    authors = len(np.unique(pairs.known_by))
    calibration = RatioCalibration.fit(scores, same, authors)
    figures = cllr(calibration.ratios(scores), same), auc(scores, same)
    return Validated(calibration, np.sort(scores[same]), np.sort(scores[~same]), authors, *figures)
