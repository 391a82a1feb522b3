"""A reference population, prepared once for any number of cases."""

import threading
from functools import cached_property, lru_cache
from itertools import product

import numpy as np

from whowrote._native.arrays import Flags, Ints
from whowrote.calibration.likelihood_ratio import RatioCalibration, auc, cllr
from whowrote.comparison.views import Views
from whowrote.dataset import Dataset
from whowrote.errors import ConflictError
from whowrote.settings import Cues
from whowrote.verification.pairs import Pairs, Size
from whowrote.verification.sample import Sample, sample_of
from whowrote.verification.scorer import Scorer

FEWEST_AUTHORS = 5
_KEPT_VALIDATIONS = 256
_FOLDS = 4
_BYTES_PER_PAIR = 32


class Validated:
    """The pairs of one size, and the calibration by them."""

    def __init__(self, every: Pairs, without: tuple[int, ...]) -> None:
        pairs = every.without(without)
        # Only by rare luck do all the pairs of one kind hold an author who is left out.
        self._pairs = pairs = pairs if _has_both_kinds(pairs) else every
        self.authors = len(np.unique(pairs.known_by))
        self.calibration = RatioCalibration.fit(pairs.scores, pairs.same, self.authors)
        self.same_author = np.sort(pairs.scores[pairs.same])
        self.other_author = np.sort(pairs.scores[~pairs.same])

    @cached_property
    def figures(self) -> tuple[float, float]:
        """Cllr and AUC. Each pair's ratio is by a calibration that has not seen its suspect."""
        pairs, ratios = self._pairs, np.zeros(len(self._pairs.scores))
        suspects = np.unique(pairs.known_by)
        for fold in range(_FOLDS):
            others = pairs.without(suspects[fold::_FOLDS])
            own = np.isin(pairs.known_by, suspects[fold::_FOLDS])
            if own.any() and _has_both_kinds(others):
                calibration = RatioCalibration.fit(others.scores, others.same, self.authors)
                ratios[own] = calibration.ratios(pairs.scores[own])
        return cllr(ratios, pairs.same), auc(pairs.scores, pairs.same)


class _Scorers(dict[Cues, Scorer]):
    """A sample's scorer for each kind of cues. That of words is made when it is first asked for."""

    def __init__(self, keep: frozenset[str], sample: Sample, works: Ints, eligible: Flags) -> None:
        self._keep, self._lock = keep, threading.Lock()
        self._sample = sample.passages, sample.owners, works, eligible
        self.__missing__("all")
        self.__missing__("style")

    def __missing__(self, cues: Cues) -> Scorer:
        with self._lock:
            if cues not in self:
                self[cues] = Scorer(Views(cues, self._keep), *self._sample)
        return self[cues]


class Reference:
    """What verification needs of a corpus. It holds a sample of it, and nothing of a case."""

    def __init__(self, dataset: Dataset, masked_words: frozenset[str] = frozenset()) -> None:
        """Raise `no_reference` if the dataset is too small."""
        sample = sample_of(dataset)
        self.columns = sample.columns
        self.authors = dataset.authors
        self.passages = np.bincount(sample.owners)
        self.eligible, works, self.within_works = _validation_groups(sample)
        self.require(np.zeros(0, np.int64))
        self.sample = sample
        self.scorers = _Scorers(dataset.function_words - masked_words, sample, works, self.eligible)
        # Both are keyed by rounded sizes and by reference authors alone. They close over the
        # scorers and not over `self`, so that dropping a reference frees it at once.
        scorers = self.scorers

        @lru_cache(_KEPT_VALIDATIONS)
        def pairs(cues: Cues, sizes: tuple[Size, Size]) -> Pairs:
            return scorers[cues].pairs.like(*sizes)

        @lru_cache(_KEPT_VALIDATIONS)
        def validated(cues: Cues, sizes: tuple[Size, Size], without: tuple[int, ...]) -> Validated:
            return Validated(pairs(cues, sizes), without)

        self._validated = validated

    def validated(
        self, cues: Cues, sizes: tuple[Size, Size], without: Ints
    ) -> tuple[RatioCalibration, Validated]:
        """Return the calibration for a case of these sizes, and the pairs that are nearest in size.

        It is interpolated between those of the sizes around, so that it has no steps.
        """
        around = product(*(size.neighbours() for size in sizes))
        weights, nodes = [], []
        for (known, one), (asked, other) in around:
            weights.append(one * other)
            nodes.append(self._validated(cues, (known, asked), tuple(without.tolist())))
        mean = np.array(weights) @ [node.calibration for node in nodes]
        return RatioCalibration(*mean.tolist()), nodes[int(np.argmax(weights))]

    @property
    def nbytes(self) -> int:
        """The most memory that it comes to take."""
        scorers = list(self.scorers.values())
        kept = _KEPT_VALIDATIONS * max(scorer.pairs.most_pairs for scorer in scorers)
        return sum(scorer.nbytes for scorer in scorers) + kept * _BYTES_PER_PAIR

    def require(self, without: Ints) -> None:
        """Raise `no_reference` unless enough authors are left without these owners."""
        count = np.count_nonzero(self.eligible) - np.count_nonzero(self.eligible[without])
        if count < FEWEST_AUTHORS:
            besides = (
                ", besides the suspect and any who hold a text of the case" if len(without) else ""
            )
            # The reference is made before the suspect is known.
            extra = (
                "" if len(without) or not count else " (and one more if that counts the suspect)"
            )
            raise ConflictError(
                "no_reference",
                f"Verification needs a reference of at least {FEWEST_AUTHORS} other authors with "
                f"two different texts each, and the corpus has {count}{besides}. Add "
                f"{FEWEST_AUTHORS - count} more{extra}, or better 30, whose texts are like the "
                "case's in language, kind and length.",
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


def _has_both_kinds(pairs: Pairs) -> bool:
    return bool(pairs.same.any() and not pairs.same.all())
