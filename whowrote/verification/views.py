"""How verification prepares a text before it is cut into passages."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whowrote._native.arrays import AnyInts, Floats, Ids
from whowrote.comparison.vectors import every_token
from whowrote.comparison.views import views_for
from whowrote.settings import Cues, TokenSpec
from whowrote.text.masking import mask, masked_stream
from whowrote.text.passages import PASSAGE

_SHORTEST_PASSAGE = 300
_COVERED = 0.9  # of the reference's texts


@dataclass(frozen=True, slots=True)
class Views:
    """Under `style` a text is masked whole before it is cut, so that layout can't move a cut."""

    cues: Cues
    keep: frozenset[str]

    @property
    def specs(self) -> tuple[TokenSpec, ...]:
        """The common views, as they read a prepared text. A masked one is split at its spaces."""
        views = map(every_token, views_for(self.cues, self.keep))
        if self.cues == "all":
            return tuple(views)
        return tuple(
            replace(view, kind="symbol" if view.kind == "written" else view.kind, keep=None)
            for view in views
        )

    def prepared(self, texts: Sequence[str]) -> list[str]:
        """Return the texts as they are cut into passages."""
        return mask(texts, self.keep) if self.cues == "style" else [t.strip() for t in texts]

    def origins(self, text: str) -> Ids:
        """Return where in the text each character of the prepared text, and its end, came from."""
        if self.cues == "all":
            return np.arange(len(text) - len(text.lstrip()), len(text) + 1, dtype=np.int32)
        return np.append(masked_stream([text], self.keep, locate=True).origins, np.int32(len(text)))


def passage_length(characters: AnyInts | Sequence[int]) -> int:
    """Return the length of passage that suits a reference with texts of these lengths.

    Longer passages are more alike, whoever wrote them. So a case's may be no longer than those
    that the reference can validate.
    """
    return int(np.clip(np.quantile(characters, _COVERED), _SHORTEST_PASSAGE, PASSAGE))


def passage_weights(lengths: AnyInts | Floats, shares: Floats | float = 1.0) -> Floats:
    """Return each passage's weight in the mean of a side, along the last axis."""
    roots = np.sqrt(lengths, dtype=np.float64) * shares
    weights: Floats = roots / roots.sum(axis=-1, keepdims=True)
    return weights
