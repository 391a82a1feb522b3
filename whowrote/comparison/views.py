"""The views of a text under each kind of cues, which are the same for every question."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from whowrote._native.arrays import Ids
from whowrote.comparison.vectors import WINDOW, every_token
from whowrote.settings import Cues, TokenSpec
from whowrote.text.masking import mask, masked_stream

# Chosen on the development sets, where they suit emails and novels alike. With `passage`, an index
# counts a known text's type once in each window, much as its vector does.
AS_WRITTEN = (
    TokenSpec("char", 3, passage=WINDOW),
    TokenSpec("char", 5, passage=WINDOW),
    TokenSpec("written", 1, passage=WINDOW),
    TokenSpec("written", 2, passage=WINDOW),
    TokenSpec("shape", 5, passage=WINDOW),
)
WORDS = TokenSpec("word", 1)


def masked_views(keep: frozenset[str]) -> tuple[TokenSpec, ...]:
    """Return the views of the masked text. The first counts every use, for Delta's sake."""
    return (
        TokenSpec("written", 1, keep=keep),
        TokenSpec("written", 2, passage=WINDOW, keep=keep),
        TokenSpec("char", 5, passage=WINDOW, keep=keep),
    )


def views_for(cues: Cues, keep: frozenset[str]) -> tuple[TokenSpec, ...]:
    """Return the views under some cues. `keep` holds the words that masking leaves."""
    masked = masked_views(keep)
    return masked if cues == "style" else (*AS_WRITTEN, masked[-1])


@dataclass(frozen=True, slots=True)
class Views:
    """The views, for texts that are cut into passages first.

    Under `style` a text is masked whole before it is cut, so that layout can't move a cut.
    """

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

    @property
    def words(self) -> TokenSpec:
        """The view of single words and marks in a prepared text."""
        return TokenSpec("written" if self.cues == "all" else "symbol", 1)

    def prepared(self, texts: Sequence[str]) -> list[str]:
        """Return the texts as they are cut into passages."""
        return mask(texts, self.keep) if self.cues == "style" else [t.strip() for t in texts]

    def origins(self, text: str) -> Ids:
        """Return where in the text each character of the prepared text, and its end, came from."""
        if self.cues == "all":
            return np.arange(len(text) - len(text.lstrip()), len(text) + 1, dtype=np.int32)
        return np.append(masked_stream([text], self.keep, locate=True).origins, np.int32(len(text)))
