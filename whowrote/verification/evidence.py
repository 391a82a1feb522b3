"""Which of a questioned text's tokens speak for the suspect, and which against.

The score is linear in the questioned side's vector, so each type's part in it is exact. A type
that occurs several times in a passage shares its part among its tokens.
"""

from collections.abc import Callable

import numpy as np

from whowrote._native.arrays import Floats
from whowrote.attribution.blend import TokenWeights
from whowrote.attribution.evidence import Division
from whowrote.comparison.vectors import Reading, Vectors
from whowrote.comparison.views import Views
from whowrote.settings import Json
from whowrote.text.tokenisers import tokenise
from whowrote.verification.background import Regression
from whowrote.verification.scorer import (
    KNOWN,
    QUESTIONED,
    Comparison,
    Scorer,
    Sides,
    mean_vectors,
)

_REFERENCE, _BACKGROUND = "the reference", "the background"


# A view's number and the case's vectors in it, to what a unit of each of their types is worth.
Worth = Callable[[int, Vectors], Floats]


def evidence_of(scorer: Scorer, comparison: Comparison, text: str, suspect: str) -> Json:
    """Return evidence in the shape of an attribution's, whose spans sum to the score."""
    sides, space = comparison.sides, scorer.space
    removed = scorer.whitening.removed(comparison.whitened, KNOWN)

    def worth(view: int, vectors: Vectors) -> Floats:
        types, means = mean_vectors(vectors, sides.weights)
        taken = scorer.index.components(space.ids_of(view, types.hashes), removed)
        each: Floats = space.weights[view] * means[KNOWN] - np.sqrt(space.weights[view]) * taken
        return each[types.sequence]

    return _divided(scorer.views, sides, worth, text, suspect, _REFERENCE)


def evidence_against(found: Regression, text: str, suspect: str) -> Json:
    """Return the same for a case with a background. Its mean score is in the baseline."""

    def worth(view: int, vectors: Vectors) -> Floats:
        ids = found.space.ids_of(view, vectors.bags.hashes)
        each: Floats = np.sqrt(found.space.weights[view]) * found.passages.components(
            ids, found.duals
        )
        return each

    evidence = _divided(found.views, found.sides, worth, text, suspect, _BACKGROUND)
    return evidence | {"baseline": found.score - sum(s["weight"] for s in evidence["spans"])}


def _divided(
    views: Views, sides: Sides, worth: Worth, text: str, suspect: str, against: str
) -> Json:
    division, origins, reading = Division(text), views.origins(text), Reading(sides.passages)
    shares = sides.weights[QUESTIONED, sides.questioned]
    for at, spec in enumerate(views.specs):
        each = worth(at, reading.vectors(spec))
        tokens = tokenise(spec, sides.passages[sides.questioned], locate=True)
        bags, values = Vectors.of(tokens)
        # The questioned passages' types are the last of the case's.
        of_types = each[len(each) - len(values) :] * values / bags.counts
        passages = np.repeat(np.arange(len(shares)), np.diff(tokens.bounds))
        weights = shares[passages] * of_types[bags.bounds[passages] + bags.sequence]
        places = tokens.stream.origins
        places[:] = origins[places + np.repeat(sides.starts, np.diff(tokens.stream.bounds))]
        division.add(TokenWeights(spec, tokens, weights))

    def leaders(_: list[str], sums: list[float]) -> list[str]:
        return [suspect if total > 0 else against for total in sums]

    return {"author": suspect, "against": against, **division.to_json(leaders)}
