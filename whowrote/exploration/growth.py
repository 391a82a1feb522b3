"""How an author's vocabulary grows."""

import numpy as np

from whowrote.cp2d.fit import expected_types
from whowrote.exploration.catalogue import Catalogue
from whowrote.index.index import Index
from whowrote.index.vocabulary import Vocabulary
from whowrote.settings import Json
from whowrote.text.tokenisers import tokenise

_POINTS = 100


def growth(catalogue: Catalogue, index: Index, author: str) -> Json:
    """Count types against tokens, through the author's texts in the order they were stored."""
    column = catalogue.authors.require(author)
    total, _, alpha, theta = (field[column].item() for field in index.fits)
    marks = np.unique(np.linspace(1, total, min(total, _POINTS)).round().astype(int))
    seen, passed, types = Vocabulary(), 0, []
    for run in catalogue.runs(catalogue.entries(author)):
        hashes = tokenise(catalogue.settings.tokens, run).hashes
        size, (seen, ids) = seen.size, seen.including(hashes)
        # Types are numbered as they come, so the highest number so far counts them.
        so_far = np.maximum(np.maximum.accumulate(ids) + 1, size)
        types += so_far[
            marks[(marks > passed) & (marks <= passed + len(ids))] - passed - 1
        ].tolist()
        passed += len(ids)
    return {
        "points": [
            {"tokens": tokens, "types": found, "expected": expected_types(alpha, theta, tokens)}
            for tokens, found in zip(marks.tolist(), types, strict=False)
        ]
    }
