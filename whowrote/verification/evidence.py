"""Which of a questioned text's tokens and habits speak for the suspect, and which against.

The score is linear in the questioned side's vector, so each type's part in it is exact. A type
that occurs several times in a passage shares its part among its tokens.
"""

from collections.abc import Callable, Sequence

import numpy as np

from whowrote._native.arrays import Floats
from whowrote.attribution.blend import TokenWeights
from whowrote.attribution.evidence import Division
from whowrote.attribution.habits import Habits
from whowrote.comparison.vectors import Reading, Vectors
from whowrote.comparison.views import views_for
from whowrote.settings import Json
from whowrote.text.tokenisers import tokenise
from whowrote.verification.background import Regression
from whowrote.verification.scorer import KNOWN, QUESTIONED, Comparison, Scorer, Sides, mean_vectors

_REFERENCE, _BACKGROUND = "the reference", "the background"


# A view's number and the case's vectors in it, to what a unit of each of their types is worth.
Worth = Callable[[int, Vectors], Floats]
# The suspect's texts and other people's, in which habits are counted.
Writings = tuple[Sequence[str], Sequence[str]]


def evidence_of(
    scorer: Scorer, comparison: Comparison, text: str, suspect: str, writings: Writings
) -> Json:
    """Return evidence in the shape of an attribution's, whose spans sum to the score."""
    sides, space = comparison.sides, scorer.space
    removed = scorer.whitening.removed(comparison.whitened, KNOWN)

    def worth(view: int, vectors: Vectors) -> Floats:
        types, means = mean_vectors(vectors, sides.weights)
        taken = scorer.index.components(space.ids_of(view, types.hashes), removed)
        each: Floats = space.weights[view] * means[KNOWN] - np.sqrt(space.weights[view]) * taken
        return each[types.sequence]

    return _divided(sides, worth, text, (suspect, _REFERENCE), writings)


def evidence_against(found: Regression, text: str, suspect: str, writings: Writings) -> Json:
    """Return the same for a case with a background. Its mean score is in the baseline."""

    def worth(view: int, vectors: Vectors) -> Floats:
        ids = found.space.ids_of(view, vectors.bags.hashes)
        each: Floats = np.sqrt(found.space.weights[view]) * found.passages.components(
            ids, found.duals
        )
        return each

    evidence = _divided(found.sides, worth, text, (suspect, _BACKGROUND), writings)
    return evidence | {"baseline": found.score - sum(s["weight"] for s in evidence["spans"])}


def _divided(
    sides: Sides, worth: Worth, text: str, names: tuple[str, str], writings: Writings
) -> Json:
    views = sides.views
    (suspect, against), habits = names, Habits(text, writings, None)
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
        # `spec` reads the prepared text, and so does not say what the cues are blind to.
        habits.add(TokenWeights(views_for(views.cues, views.keep)[at], tokens, weights))

    def leaders(_: list[str], sums: list[float]) -> list[str]:
        return [suspect if total > 0 else against for total in sums]

    return {
        "author": suspect,
        "against": against,
        **division.to_json(leaders),
        **habits.to_json(),
        "sampled": [name for name, part in zip(names, habits.sampled, strict=True) if part],
    }
