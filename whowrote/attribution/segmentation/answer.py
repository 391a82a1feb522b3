"""From a text to the answer of `/segment`."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from whowrote import notices
from whowrote._native.arrays import Floats, Ints
from whowrote.attribution.answer import about_corpus, candidates_of
from whowrote.attribution.background import Against
from whowrote.attribution.corpus import Corpus
from whowrote.attribution.model import NOBODY, Prediction
from whowrote.attribution.segmentation.decoding import posteriors
from whowrote.attribution.segmentation.hands import Decoded, attribute_parts, find_hands
from whowrote.attribution.segmentation.seams import place_seams
from whowrote.comparison.background import Background
from whowrote.errors import InvalidError
from whowrote.settings import Cues, Json

_MOST_POINTS, _FEWEST_LINES, _MOST_LINES = 400, 4, 12
# Neighbouring windows share their subject, so their evidence is not independent.
_DISCOUNT = 0.6


def segment(
    corpus: Corpus,
    text: str,
    candidates: Sequence[str] | None,
    cues: Cues | None,
    background: Background | None = None,
) -> Json:
    """Return the fields of a `Segmentation`."""
    cues = cues or corpus.model.settings.cues
    corpus = corpus.under(cues)
    columns, model = candidates_of(corpus.model, candidates), corpus.model.under(cues)
    names = model.authors.names
    against = Against.of(background, [text], [names[at] for at in columns]) if background else None
    decoded = find_hands(model, text, columns, lambda: corpus.change_costs(cues), against)
    spans = list(pairwise(place_seams(model, text, decoded).tolist()))
    found = attribute_parts(model, [text[start:end] for start, end in spans], columns, against)
    if not found.has_tokens.any():
        detail = "The text is too short to have a token under this corpus's settings. Send more."
        raise InvalidError("text_too_short", detail)

    starts = np.flatnonzero(np.append(True, np.diff(decoded.columns) != 0))
    owners = decoded.columns[starts]
    authors = [None if owner == NOBODY else names[owner] for owner in owners.tolist()]
    segments = [
        {"start": start, "end": end, "author": author, "probability": claim}
        for (start, end), author, claim in zip(spans, authors, _claims(found, owners), strict=True)
    ]
    sizes: Counter[str | None] = Counter()
    for (start, end), author in zip(spans, authors, strict=True):
        sizes[author] += end - start
    is_short = len(text.strip()) < notices.SHORT_FOR_HANDS_CHARACTERS
    is_unlike = any(found.strangeness.unlike)
    warnings = notices.raised((notices.SHORT_FOR_HANDS, is_short), (notices.UNLIKE, is_unlike))
    if doubts := found.doubts:
        # Any part may lean on an edition. The longest speaks for its author's range.
        most, longest = int(doubts.editions.argmax()), int(np.diff(spans).argmax())
        warnings += notices.about_edition(doubts, most)
        if found.best[longest] == owners[longest]:
            warnings += notices.about_range(doubts, longest, names[found.best[longest]])
    if against:
        warnings += notices.about_background(*against.chosen[0][1:])
    return {
        "segments": segments,
        "hands": [
            {"author": name, "share": size / len(text)} for name, size in sizes.most_common()
        ],
        "curve": _curve(decoded, found, starts, names),
        "costs": decoded.costs._asdict(),
        "cues": cues,
        "revision": corpus.revision,
        "calibration": corpus.calibration(cues),
        "background": against and against.background.about(against.chosen[0]),
        "warnings": warnings + about_corpus(corpus, found),
    }


def _curve(decoded: Decoded, found: Prediction, starts: Ints, names: list[str]) -> Json:
    """`starts` are the segments' first windows, and `found` has a row for each segment."""
    lines, chances = _chances(decoded, found, starts)
    edges, lengths = decoded.windows.edges, np.diff(decoded.windows.edges)[:, None]
    steps = np.unique(np.linspace(0, len(chances), _MOST_POINTS, endpoint=False).astype(np.int64))
    means = np.add.reduceat(chances * lengths, steps) / np.add.reduceat(lengths, steps)
    totals, is_hand = (chances * lengths).sum(axis=0), np.isin(lines, decoded.columns)
    shown = [at for at in np.lexsort((-totals, ~is_hand)).tolist() if is_hand[at] or totals[at]]
    return {
        "edges": [*edges[steps].tolist(), int(edges[-1])],
        "lines": [
            {
                "author": None if lines[at] == NOBODY else names[lines[at]],
                "probability": means[:, at].round(4).tolist(),
            }
            for at in shown[:_MOST_LINES]
        ],
    }


def _chances(decoded: Decoded, found: Prediction, starts: Ints) -> tuple[Ints, Floats]:
    """Return NOBODY and the leading candidates, and each one's chance as `[window, line]`."""
    evidence, candidates = decoded.windows.evidence, found.candidates
    among = posteriors(_DISCOUNT * evidence[:, candidates], decoded.costs.change)
    leaders = candidates[np.argsort(-among.sum(axis=0), kind="stable")[:_FEWEST_LINES]]
    lines = np.union1d(leaders, np.append(decoded.columns, NOBODY))
    unknown = decoded.columns[starts] == NOBODY
    if found.unknown_probability is not None:
        unknown = found.unknown_probability
    nobody = np.repeat(unknown, np.diff(np.append(starts, len(evidence)))).astype(np.float64)
    somebody = among[:, np.searchsorted(candidates, lines[1:])] * (1 - nobody[:, None])
    return lines, np.column_stack([nobody, somebody])


def _claims(found: Prediction, owners: Ints) -> list[float | None]:
    """The chance that each segment's owner is right, as an attribution of the segment gives it."""
    if found.probability is None or found.unknown_probability is None:
        return [None] * len(owners)
    unknown, places = found.unknown_probability, np.searchsorted(found.candidates, owners)
    own = found.probability[np.arange(len(owners)), places] * (1 - unknown)
    claims: list[float | None] = np.where(owners == NOBODY, unknown, own).tolist()
    return claims
