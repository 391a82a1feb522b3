"""The client's methods that look through the known texts. They need a full key."""

from collections.abc import Iterable

from whowrote.client.asking import Asking
from whowrote.client.bodies import in_path
from whowrote.schemas.answers import Items
from whowrote.schemas.sources import Provenance
from whowrote.schemas.words import ConcordanceLine, Frequencies, Marker, Measure
from whowrote.settings import Cues


class WordMethods(Asking):
    """An author's markers, `/concordance`, `/frequencies` and `/provenance`."""

    def markers(
        self,
        name: str,
        *,
        against: str | None = None,
        measure: Measure | None = None,
        cues: Cues | None = None,
        segment_words: int | None = None,
        questioned: Iterable[object] | None = None,
        limit: int | None = 100,
    ) -> Items[Marker]:
        """List the tokens or words that most set an author apart from all others, or one rival.

        Under Zeta, `questioned` texts are placed in the plot. They are not sent.
        """
        query = {
            "against": against,
            "measure": measure,
            "cues": cues,
            "segment_words": segment_words,
        }
        found = self._list(
            Marker, "GET", f"/authors/{in_path(name)}/markers", query, limit, "markers"
        )
        if questioned is not None:
            from whowrote.exploration.zeta import place  # It brings the tokeniser.

            place(found._page, questioned)
        return found

    def concordance(
        self,
        phrase: str | None = None,
        *,
        token: str | None = None,
        word: str | None = None,
        author: str | None = None,
        partial: bool = False,
        context: int | None = None,
        limit: int | None = 100,
    ) -> Items[ConcordanceLine]:
        """List the uses of some words or a habit's `phrase`, or of a marker's `token` or `word`."""
        query = {"q": phrase, "token": token, "word": word, "author": author}
        options = query | {"partial": partial or None, "context": context}
        return self._list(ConcordanceLine, "GET", "/concordance", options, limit, "concordance")

    def frequencies(
        self,
        words: int | None = None,
        *,
        cues: Cues | None = None,
        limit: int | None = None,
        offset: int | None = None,
    ) -> Frequencies:
        """Fetch the rates of the commonest words in each text."""
        query = {"words": words, "cues": cues, "limit": limit, "offset": offset}
        found = self._answer(Frequencies, "GET", "/frequencies", None, query)
        return found._from(self._origin(query))

    def provenance(self, *, limit: int = 1000, offset: int = 0) -> Provenance:
        """Fetch the corpus's checksum and measured accuracy, and a page of its texts' checksums."""
        query = {"limit": limit, "offset": offset}
        return self._answer(Provenance, "GET", "/provenance", None, query)
