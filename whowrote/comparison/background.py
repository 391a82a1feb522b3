"""A background: unlabelled texts by other people that are like the questioned one in kind.

It shows how much of a likeness is only the kind. A score is standardised by those that the
background gets, which is the Z-norm of speaker recognition. One fixed curve turns the result into
the odds of "this author" against "one more of the background's writers".
"""

import math
import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from whowrote._native.arrays import Floats, Ints
from whowrote._native.threads import batches
from whowrote.calibration.likelihood_ratio import LN_10, RatioCalibration
from whowrote.comparison.copies import CopyIndex
from whowrote.comparison.ridge import TINY
from whowrote.comparison.shared import Shared
from whowrote.comparison.similarity import PassageIndex, Space
from whowrote.comparison.vectors import BLOCK, Reading
from whowrote.comparison.views import AS_WRITTEN
from whowrote.errors import InvalidError
from whowrote.inputs import as_texts
from whowrote.names import key_of
from whowrote.settings import Json
from whowrote.text.passages import PASSAGE, excerpt

FEWEST_TEXTS = 5
# Of a stored corpus so many texts are searched, and the nearest are used.
MOST_STORED, _NEAREST = 1000, 25
# The curve's intercept and slope in natural logarithms, chosen on the development sets. A few
# texts give a rough mean and spread, so the curve is flatter: by half for so many.
_CURVE, _HALF_AS_STEEP = (-1.6, 2.8), 4


# Texts to their scores [text, author].
Scorer = Callable[[Sequence[str]], Floats]


class Chosen(NamedTuple):
    """The part of a background that serves one case."""

    places: Ints
    copies: int  # how many were left out for being copies of the case's texts
    copies_in_batch: bool  # and the questioned text is a copy of another of its batch


class Background:
    """Some texts, in an order of their own. With `batch`, those are among them."""

    def __init__(self, texts: Sequence[str], batch: Sequence[str] = ()) -> None:
        batch = [text.strip() for text in batch]
        self.texts = sorted({text.strip() for text in texts}.union(batch) - {""})
        self._places = {text: place for place, text in enumerate(self.texts)}
        self._in_batch = np.bincount(self._own(batch), minlength=len(self.texts))
        self.is_batch, self.templates = bool(batch), Shared.among(self.texts)
        self.sifted = [self.templates.removed(text) for text in self.texts]
        self._copies = CopyIndex.of(self.sifted)
        self._scores, self._lock = WeakKeyDictionary[object, dict[int, Floats]](), threading.Lock()

    @property
    def nbytes(self) -> int:
        """The memory that it takes, about."""
        scored = (row for rows in list(self._scores.values()) for row in list(rows.values()))
        return self._copies.nbytes + 2 * sum(map(len, self.texts)) + sum(r.nbytes for r in scored)

    def scores(self, model: object, scorer: Scorer, places: Ints) -> Floats:
        """Return some of its texts' scores under a model, which scores each text only once."""
        with self._lock:
            rows = self._scores.setdefault(model, {})
            if new := [at for at in places.tolist() if at not in rows]:
                rows.update(zip(new, scorer([self.texts[at] for at in new]), strict=True))
            return np.array([rows[at] for at in places.tolist()])

    def about(self, chosen: Chosen) -> Json:
        """Return an answer's `background`."""
        return {"texts": len(chosen.places)}

    def choose(self, text: str, known: Sequence[str] = (), names: Collection[str] = ()) -> Chosen:
        """Return the texts for a case whose suspects have these names, or raise if too few."""
        itself = self._own([text.strip()])
        pairs = self._copies.overlaps(
            [self.templates.removed(each) for each in (text, *known)]
        ).near()
        copies = np.union1d(pairs.held, self._own([each.strip() for each in (text, *known)]))
        of_text = np.union1d(pairs.held[pairs.asked == 0], itself)
        places = self._fittest(text, np.setdiff1d(np.arange(len(self.texts)), copies), names)
        if len(places) < FEWEST_TEXTS:
            raise InvalidError(
                "small_background",
                f"A background needs {FEWEST_TEXTS} different texts by other people, and this one "
                f"has {len(places)}, without the case's own. Add more: 25 are much better.",
            )
        is_member = self.is_batch
        return Chosen(
            places, len(copies) - is_member, int(self._in_batch[of_text].sum()) > is_member
        )

    def _own(self, texts: Sequence[str]) -> Ints:
        return np.array([self._places[text] for text in texts if text in self._places], np.int64)

    def _fittest(self, text: str, places: Ints, names: Collection[str]) -> Ints:
        return places


class StoredBackground(Background):
    """A corpus, of which the texts that are most like the questioned one are used."""

    def __init__(
        self, texts: Sequence[str], authors: Sequence[str], corpus: str, revision: int
    ) -> None:
        texts = [excerpt(text, 2 * PASSAGE).strip() for text in texts]
        super().__init__(texts)
        self._authors = dict(zip(texts, map(key_of, authors), strict=True))
        self._origin = {"corpus": corpus, "revision": revision}
        runs = list(batches(self.texts, len, BLOCK))
        self._space = Space.of(AS_WRITTEN, map(Reading, runs))
        blocks = [self._space.rows(Reading(run)) for run in runs]
        self._index = PassageIndex(blocks, self._space.size)

    @property
    def nbytes(self) -> int:
        return super().nbytes + self._space.nbytes + self._index.nbytes

    def about(self, chosen: Chosen) -> Json:
        return super().about(chosen) | self._origin

    def _fittest(self, text: str, places: Ints, names: Collection[str]) -> Ints:
        keys = set(map(key_of, names))
        places = np.array([at for at in places if self._authors[self.texts[at]] not in keys], int)
        rows = self._space.rows(Reading([excerpt(text, 2 * PASSAGE)]))
        (near,) = self._index.similarities(rows)
        return np.sort(places[np.argsort(-near[places], kind="stable")[:_NEAREST]])


def background_of(texts: Sequence[str] | None, batch: Sequence[str] = ()) -> Background | None:
    """Return the background that a request gives, if any."""
    return None if texts is None and not batch else Background(texts or (), batch)


def background_from(texts: Iterable[object] | None, batch: Sequence[str] = ()) -> Background | None:
    """Return the same for a caller of the library, whose texts may be paths or rows."""
    return background_of(None if texts is None else as_texts(texts, "background"), batch)


def deviations_of(scores: Floats) -> Floats:
    """Return each author's deviation in a background's scores [text, author], pooled by half."""
    variances = scores.var(axis=0, ddof=1)
    deviations: Floats = np.sqrt((variances + variances.mean()) / 2) + TINY
    return deviations


def curve_for(texts: int) -> RatioCalibration:
    """Return the curve from a standardised score to a ratio, for a background of so many texts.

    They can't vouch that a score is rarer than one in about twice as many.
    """
    intercept, slope = np.array(_CURVE) * texts / (texts + _HALF_AS_STEEP) / LN_10
    bound = math.log10(2 * (texts + 1))
    return RatioCalibration(0, 1, float(intercept), float(slope), -bound, bound)
