"""Which of a questioned text's tokens speak for the suspect, and which against.

The score is linear in the questioned side's vector, so each type's part in it is exact. A type
that occurs several times in a passage shares its part among its tokens.
"""

import numpy as np

from whowrote.attribution.blend import TokenWeights
from whowrote.attribution.evidence import Division
from whowrote.comparison.vectors import Reading, Vectors
from whowrote.settings import Json
from whowrote.text.tokenisers import tokenise
from whowrote.verification.scorer import (
    KNOWN,
    QUESTIONED,
    Comparison,
    Scorer,
    mean_vectors,
)

AGAINST = "the reference"


def evidence_of(scorer: Scorer, comparison: Comparison, text: str, suspect: str) -> Json:
    """Return evidence in the shape of an attribution's, whose spans sum to the score."""
    sides, division = comparison.sides, Division(text)
    removed = scorer.whitening.removed(comparison.whitened, KNOWN)
    origins = scorer.views.origins(text)
    reading, space = Reading(sides.passages), scorer.space
    for at, (spec, weight) in enumerate(zip(space.views, space.weights, strict=True)):
        types, means = mean_vectors(reading.vectors(spec), sides.weights)
        taken = scorer.index.components(space.ids_of(at, types.hashes), removed)
        worth = weight * means[KNOWN] - np.sqrt(weight) * taken
        tokens = tokenise(spec, sides.passages[sides.questioned], locate=True)
        bags, values = Vectors.of(tokens)
        # The questioned passages' types are the last of the case's.
        own = types.sequence[len(types.sequence) - len(bags.hashes) :]
        of_types, shares = (
            worth[own] * values / bags.counts,
            sides.weights[QUESTIONED, sides.questioned],
        )
        passages = np.repeat(np.arange(len(shares)), np.diff(tokens.bounds))
        weights = shares[passages] * of_types[bags.bounds[passages] + bags.sequence]
        places = tokens.stream.origins
        places[:] = origins[places + np.repeat(sides.starts, np.diff(tokens.stream.bounds))]
        division.add(TokenWeights(spec, tokens, weights))

    def leaders(_: list[str], sums: list[float]) -> list[str]:
        return [suspect if total > 0 else AGAINST for total in sums]

    return {"author": suspect, "against": AGAINST, **division.to_json(leaders)}
