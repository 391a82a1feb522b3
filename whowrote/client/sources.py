"""The client's methods that show the known texts behind an answer."""

from whowrote.client.transport import Transport
from whowrote.schemas.sources import ConcordanceLine, Provenance


class SourceMethods(Transport):
    """The routes `/concordance` and `/provenance`. Both need a full key."""

    def concordance(
        self,
        phrase: str | None = None,
        *,
        token: str | None = None,
        author: str | None = None,
        partial: bool = False,
        context: int | None = None,
        limit: int | None = 100,
    ) -> list[ConcordanceLine]:
        """List the uses of some words, a habit's `phrase` or a marker's `token` in the texts."""
        query = {
            "q": phrase,
            "token": token,
            "author": author,
            "partial": partial,
            "context": context,
        }
        return self._list(ConcordanceLine, "GET", "/concordance", query, limit)

    def provenance(self, *, limit: int = 1000, offset: int = 0) -> Provenance:
        """Fetch the corpus's checksum and measured accuracy, and a page of its texts' checksums."""
        query = {"limit": limit, "offset": offset}
        return self._answer(Provenance, "GET", "/provenance", None, query)
