"""The ways in which verification reads passages, for each kind of cues."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from whowrote._native.arrays import Ids
from whowrote.index.query import Bags, bag
from whowrote.settings import Cues, TokenSpec
from whowrote.text.masking import mask, masked_stream
from whowrote.text.tokenisers import tokenise


@dataclass(frozen=True, slots=True)
class Views:
    """Under `style` a text is masked whole before it is cut, so that layout can't move a cut."""

    cues: Cues
    keep: frozenset[str]

    @property
    def specs(self) -> tuple[TokenSpec, ...]:
        """The views, which were chosen on the development sets."""
        if self.cues == "style":
            words = TokenSpec("symbol", 1), TokenSpec("symbol", 2), TokenSpec("symbol", 3)
            return (*words, TokenSpec("char", 5))
        masked = TokenSpec("char", 6, keep=self.keep)
        return TokenSpec("char", 4), TokenSpec("written", 1), TokenSpec("shape", 5), masked

    def prepared(self, texts: Sequence[str]) -> list[str]:
        """Return the texts as they are cut into passages."""
        return mask(texts, self.keep) if self.cues == "style" else list(texts)

    def origins(self, text: str) -> Ids:
        """Return where in the text each character of the prepared text, and its end, came from."""
        if self.cues == "all":
            return np.arange(len(text) + 1, dtype=np.int32)
        return np.append(masked_stream([text], self.keep, locate=True).origins, np.int32(len(text)))


def bags_in(spec: TokenSpec, passages: Sequence[str]) -> Bags:
    """Return the types of each passage in one view."""
    pieces = tokenise(spec, passages)
    return bag(pieces.hashes, pieces.bounds)
