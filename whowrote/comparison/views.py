"""The views of a text under each kind of cues, which are the same for every question."""

from whowrote.settings import Cues, TokenSpec

# An index counts a type once in each passage of so many characters of a known text.
_PASSAGE = 2_000
# Chosen on the development sets, where they suit emails and novels alike.
AS_WRITTEN = (
    TokenSpec("char", 3, passage=_PASSAGE),
    TokenSpec("char", 5, passage=_PASSAGE),
    TokenSpec("written", 1, passage=_PASSAGE),
    TokenSpec("written", 2, passage=_PASSAGE),
    TokenSpec("shape", 5, passage=_PASSAGE),
)
WORDS = TokenSpec("word", 1)


def masked_views(keep: frozenset[str]) -> tuple[TokenSpec, ...]:
    """Return the views of the masked text. The first counts every use, for Delta's sake."""
    return (
        TokenSpec("written", 1, keep=keep),
        TokenSpec("written", 2, passage=_PASSAGE, keep=keep),
        TokenSpec("char", 5, passage=_PASSAGE, keep=keep),
    )


def views_for(cues: Cues, keep: frozenset[str]) -> tuple[TokenSpec, ...]:
    """Return the views under some cues. `keep` holds the words that masking leaves."""
    masked = masked_views(keep)
    return masked if cues == "style" else (*AS_WRITTEN, masked[-1])
