"""Finding a second hand where a genre or an edition has shifted the whole text toward one author.

The windows' lead of that author over the runner-up is then always positive, but it has two levels.
Two normal levels, a usual hand's distance apart, are set against one at the text's mean.
"""

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote.attribution.segmentation.decoding import USUAL_WINDOWS, Costs, decode
from whowrote.attribution.segmentation.windows import noise_of

# In deviations of a window's lead: how far apart two hands lie, and how far a text of the usual
# length may be shifted. A longer text can show more. Chosen on the development splices and plays.
_APART, _MOST_SHIFT = 1.2, 1.5
_TRIED = 9


def shifted(
    evidence: Floats, first: int, candidates: Ints, costs: Costs
) -> tuple[Floats, Ints] | None:
    """Return the evidence without the shift, and each window's author, if there are two levels."""
    rivals = candidates[(candidates != first) & np.isfinite(evidence[0, candidates])]
    if not len(rivals) or len(evidence) < 2:
        return None
    pair = np.array([first, rivals[evidence[:, rivals].sum(axis=0).argmax()]])
    leads = evidence[:, pair[0]] - evidence[:, pair[1]]
    noise = noise_of(leads)
    leads = leads[:, None] / noise
    shifts = leads.mean() + _APART * np.linspace(-0.5, 0.5, _TRIED)
    found, best = None, 0.0
    for shift in shifts[np.abs(shifts) <= _MOST_SHIFT * np.sqrt(len(leads) / USUAL_WINDOWS)]:
        levels = shift + _APART * np.array([0.5, -0.5])
        gains = ((leads - leads.mean()) ** 2 - (leads - levels) ** 2) / 2
        path = decode(gains, costs, np.zeros(2))
        change, hand = costs.for_windows(len(path))
        gain = gains[np.arange(len(path)), path].sum() - change * np.count_nonzero(np.diff(path))
        if gain - hand > best:
            found, best = (shift * noise, pair[path]), gain - hand
    if found is None:
        return None
    even = evidence.copy()
    even[:, first] -= found[0]
    return even, found[1]
