"""The views of a text under each kind of cues, which are the same for every question."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from whowrote._native.arrays import Ids
from whowrote.comparison.shared import Shared
from whowrote.comparison.vectors import WINDOW, every_token
from whowrote.settings import Blend, Cues, Settings, TokenSpec
from whowrote.text.bare import bare, bare_stream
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
BARE = tuple(replace(view, bare=True) for view in (*AS_WRITTEN[2:4], AS_WRITTEN[1]))


def masked_views(keep: frozenset[str]) -> tuple[TokenSpec, ...]:
    """Return the views of the masked text. The first counts every use, for Delta's sake."""
    return (
        TokenSpec("written", 1, keep=keep),
        TokenSpec("written", 2, passage=WINDOW, keep=keep),
        TokenSpec("char", 5, passage=WINDOW, keep=keep),
    )


def views_for(cues: Cues, keep: frozenset[str], *, wide: bool = False) -> tuple[TokenSpec, ...]:
    """Return the views under some cues. `keep` holds the words that masking leaves.

    A background takes out what a kind of text does to the frame of a sentence. So with one, `wide`
    views of that frame are worth their cost.
    """
    masked = masked_views(keep)
    if cues != "all":
        return masked if cues == "style" else BARE
    frames = (
        (TokenSpec("written", 3), TokenSpec("shape", 8), masked[1], replace(masked[1], n=3))
        if wide
        else ()
    )
    return (*AS_WRITTEN, *frames, masked[-1])


def ridge_settings(settings: Settings, cues: Cues, keep: frozenset[str] = frozenset()) -> Settings:
    """Return the settings under which the ridge model ranks alone. They need no tuning."""
    tokens = BARE[0] if cues == "words" else settings.tokens
    views = views_for(cues, keep - settings.masked_words, wide=True)
    return Settings(tokens, blend=Blend((tokens,), linear=True, alone=views))


@dataclass(frozen=True, slots=True)
class Views:
    """The views, for texts that are cut into passages first.

    A text loses its `shared` passages, and is masked or made bare whole, before it is cut. So
    layout can't move a cut.
    """

    cues: Cues
    keep: frozenset[str]
    shared: Shared = field(default_factory=Shared)

    @property
    def specs(self) -> tuple[TokenSpec, ...]:
        """The common views, as they read a prepared text. A masked one is split at its spaces."""
        views = map(every_token, views_for(self.cues, self.keep))
        if self.cues == "all":
            return tuple(views)
        return tuple(TokenSpec("symbol" if v.kind == "written" else v.kind, v.n) for v in views)

    @property
    def words(self) -> TokenSpec:
        """The view of single words and marks in a prepared text."""
        return TokenSpec("written" if self.cues == "all" else "symbol", 1)

    def prepared(self, texts: Sequence[str]) -> list[str]:
        """Return the texts as they are cut into passages."""
        texts = [self.shared.removed(text) for text in texts]
        if self.cues == "all":
            return [text.strip() for text in texts]
        return mask(texts, self.keep) if self.cues == "style" else bare(texts)

    def origins(self, text: str) -> Ids:
        """Return where in the text each character of the prepared text, and its end, came from."""
        places, text = self.shared.origins(text), self.shared.removed(text)
        if self.cues == "all":
            return places[len(text) - len(text.lstrip()) :]
        read = bare_stream if self.cues == "words" else partial(masked_stream, keep=self.keep)
        return np.append(places[read([text], locate=True).origins], places[-1:])
