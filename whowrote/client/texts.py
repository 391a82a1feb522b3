"""The client's methods that store, remove and look through the known texts and their authors."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from whowrote.client.asking import Asking
from whowrote.client.bodies import FilePath, in_path
from whowrote.client.transport import parsed
from whowrote.inputs import LABELLED, as_items
from whowrote.schemas.answers import Items
from whowrote.schemas.sources import Provenance
from whowrote.schemas.texts import (
    Author,
    Growth,
    NewText,
    Preview,
    Text,
    TextSummary,
    Token,
    Upload,
)
from whowrote.schemas.words import ConcordanceLine, Frequencies, Marker, Measure
from whowrote.settings import Cues


class TextMethods(Asking):
    """The routes under `/texts` and `/authors`, and those that show the texts' words.

    Names are matched without regard to case. The methods from `markers` on need a full key.
    """

    def add_text(
        self, text: str | FilePath, *, author: str, name: str | None = None, work: str | None = None
    ) -> Upload:
        """Store one text. It replaces the author's text of the same `name`."""
        return self.add_texts([{"author": author, "name": name, "work": work, "text": text}])

    def add_texts(self, texts: Iterable[object]) -> Upload:
        """Store texts, all or none.

        Each is a mapping or an object with `author` and `text`, and perhaps `name` and `work`:
        what `read_texts` and `export` give, or a data frame's rows. A `Path` is read.
        """
        return self._answer(Upload, "POST", "/texts", as_items(texts, LABELLED))

    def add_file(self, path: str | FilePath, **options: str | bool | None) -> Upload:
        """Store the texts of one document, table or archive.

        `options` are those of an upload, such as `author`, `work`, `encoding` or `text_column`.
        """
        return self._answer(Upload, "POST", "/texts", Path(path), options)

    def preview_file(self, path: str | FilePath, **options: str | bool | None) -> Preview:
        """Show what `add_file` would read, and store nothing."""
        return self._answer(Preview, "POST", "/texts/preview", Path(path), options)

    def texts(self, *, author: str | None = None, limit: int | None = None) -> Items[TextSummary]:
        """List the stored texts, or one author's, without their contents."""
        return self._list(TextSummary, "GET", "/texts", {"author": author}, limit)

    def text(self, id: int) -> Text:
        """Fetch one text, just as it was stored."""
        return self._answer(Text, "GET", f"/texts/{id:d}")

    def change_text(self, id: int, **fields: str | None) -> TextSummary:
        """Give a stored text another `author`, `name` or `work`. None clears the last two."""
        return self._answer(TextSummary, "PATCH", f"/texts/{id:d}", fields)

    def delete_text(self, id: int) -> None:
        """Remove a text. An author goes with their last one."""
        self.request("DELETE", f"/texts/{id:d}")

    def tokens(self, *, author: str | None = None, limit: int | None = 100) -> Items[Token]:
        """List the commonest tokens of the corpus, or of one author."""
        return self._list(Token, "GET", "/tokens", {"author": author}, limit)

    def export(self) -> Iterator[NewText]:
        """Yield every stored text, in a form that `add_texts` takes back."""
        with self._stream("GET", "/export") as response:
            for line in _lines(response.iter_bytes()):
                yield parsed(NewText, json.loads(line))

    def authors(self, *, search: str | None = None, limit: int | None = None) -> Items[Author]:
        """List the authors by name: all, or those whose name holds `search`."""
        return self._list(Author, "GET", "/authors", {"q": search}, limit)

    def author(self, name: str) -> Author:
        """Fetch one author's counts and fitted parameters."""
        return self._answer(Author, "GET", f"/authors/{in_path(name)}")

    def growth(self, name: str) -> Growth:
        """Fetch the growth of an author's vocabulary, beside the fitted curve."""
        return self._answer(Growth, "GET", f"/authors/{in_path(name)}/growth")

    def rename_author(self, name: str, new_name: str, *, merge: bool = False) -> Author:
        """Rename an author. With `merge`, the new name may be another author's."""
        body = {"name": new_name, "merge": merge}
        return self._answer(Author, "PATCH", f"/authors/{in_path(name)}", body)

    def delete_author(self, name: str) -> None:
        """Remove an author and their texts."""
        self.request("DELETE", f"/authors/{in_path(name)}")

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


def _lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """httpx's own `iter_lines` also splits at U+2028 and the like, which JSON leaves unescaped."""
    pending: list[bytes] = []
    for block in blocks:
        *ends, rest = block.split(b"\n")
        for end in ends:
            yield b"".join([*pending, end])
            pending = []
        pending.append(rest)
    if any(pending):
        yield b"".join(pending)
