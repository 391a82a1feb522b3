"""From held-out texts that were right or wrong to the accuracy that a corpus can expect."""

import numpy as np

from whowrote._native.arrays import Flags, Ints
from whowrote.model_selection.metrics import clopper_pearson
from whowrote.model_selection.trainer import FEWEST_TEXTS
from whowrote.settings import Json


def estimate(right: Flags, groups: Ints, shrinkage: float, authors: int) -> Json:
    """Return `accuracy` and its 95% `interval`, with the counts `correct` and `texts`.

    Texts of one group tend to be right or wrong together. So the interval is that of as many
    independent texts as would give the same variance (Korn and Graubard 1998).

    The whole corpus has `shrinkage` times more of an author than a held-out text was weighed
    against. The odds of being right, beyond chance, are taken to grow as many times. The interval
    runs from no such gain to the square of it.
    """
    counts = {"correct": int(right.sum()), "texts": len(right)}
    if len(right) < FEWEST_TEXTS:
        return {"accuracy": None, "interval": None, **counts}
    share, (distinct, numbers) = float(right.mean()), np.unique(groups, return_inverse=True)
    spread = float((np.bincount(numbers, right - share) ** 2).sum())
    independent = share * (1 - share) * len(right) ** 2 / spread if spread else 0
    texts = min(len(right), max(len(distinct), round(independent)))
    low, high = clopper_pearson(share * texts, texts)

    def grown(accuracy: float, times: float) -> float:
        skill = max(0.0, (accuracy * authors - 1) / (authors - 1))
        return accuracy + (1 - 1 / authors) * (
            skill * times / (skill * times + (1 - skill)) - skill
        )

    interval = [low, min(1.0, grown(high, shrinkage**2))]
    return {"accuracy": min(1.0, grown(share, shrinkage)), "interval": interval, **counts}
