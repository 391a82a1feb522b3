"""Moving a seam from a window's edge to the sentence end that the tokens' weights point to."""

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.attribution.model import Model
from whowrote.attribution.segmentation.hands import Decoded
from whowrote.text.passages import sentence_ends

# Writers take turns at paragraphs. Such a seam wins if it is within this share of the best.
_PARAGRAPH = 0.15


def place_seams(model: Model, text: str, decoded: Decoded) -> Ints:
    """Return where each segment starts, and where the last one ends."""
    edges, states, seams = decoded.windows.edges.tolist(), decoded.states.tolist(), [0]
    for window in (np.flatnonzero(np.diff(decoded.columns)) + 1).tolist():
        start, seam, end = edges[window - 1 : window + 2]
        start, pair = max(start, seams[-1]), states[window - 1 : window + 1]
        if max(pair) < len(model.authors):  # An outsider has no weights.
            seam = start + _best_seam(model, text[start:end], seam - start, *pair)
        seams.append(seam)
    return np.array([*seams, len(text)], np.int64)


def _best_seam(model: Model, text: str, rough: int, before: int, after: int) -> int:
    places = sentence_ends(text)
    if not len(places):
        return rough
    weights = np.zeros(len(text) + 1)
    for _, tokens, each, baseline in model.token_weights(text, before, after):
        weights += np.bincount(tokens.places(), each, len(weights)) + baseline / len(text)
    leads = np.cumsum(weights)
    ends_paragraph = [text[len(text[:place].rstrip()) : place].count("\n") > 1 for place in places]
    scores = leads[places - 1] + _PARAGRAPH * np.ptp(leads) * np.array(ends_paragraph)
    return int(places[scores.argmax()])
