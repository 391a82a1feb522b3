"""Which of a questioned text's tokens speak for the suspect, and which against.

The score is linear in the questioned side's vector, so each type's part in it is exact. A type
that occurs several times in a passage shares its part among its tokens.
"""

import numpy as np

from whowrote.attribution.blend import TokenWeights
from whowrote.attribution.evidence import Division
from whowrote.index.query import bag
from whowrote.settings import Json
from whowrote.text.tokenisers import tokenise
from whowrote.verification.scorer import (
    KNOWN,
    QUESTIONED,
    Comparison,
    Scorer,
    mean_vectors,
)
from whowrote.verification.similarity import scales_of
from whowrote.verification.views import bags_in

AGAINST = "the reference"


def evidence_of(scorer: Scorer, comparison: Comparison, text: str, suspect: str) -> Json:
    """Return evidence in the shape of an attribution's, whose spans sum to the score."""
    sides, division = comparison.sides, Division(text)
    removed = scorer.whitening.removed(comparison.whitened, KNOWN)
    origins = scorer.views.origins(text)
    for spec, index, weight in zip(
        scorer.views.specs, scorer.indexes, scorer.view_weights, strict=True
    ):
        types, means = mean_vectors(bags_in(spec, sides.passages), sides.weights)
        worth = weight * (means[KNOWN] - index.components(types.hashes, removed))
        tokens = tokenise(spec, sides.passages[sides.questioned], locate=True)
        bags = bag(tokens.hashes, tokens.bounds)
        # The questioned passages' types are the last of the case's.
        of_types = worth[types.sequence[len(types.sequence) - len(bags.hashes) :]] / bags.counts
        shares = sides.weights[QUESTIONED, sides.questioned] * scales_of(bags)
        passages = np.repeat(np.arange(len(shares)), np.diff(tokens.bounds))
        weights = shares[passages] * of_types[bags.bounds[passages] + bags.sequence]
        places = tokens.stream.origins
        places[:] = origins[places + np.repeat(sides.starts, np.diff(tokens.stream.bounds))]
        division.add(TokenWeights(spec, tokens, weights))

    def leaders(_: list[str], sums: list[float]) -> list[str]:
        return [suspect if total > 0 else AGAINST for total in sums]

    return {"author": suspect, "against": AGAINST, **division.to_json(leaders)}
