"""The client's methods that store, list and remove known texts."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from whowrote.client.asking import Asking
from whowrote.client.bodies import FilePath
from whowrote.client.transport import parsed
from whowrote.inputs import LABELLED, as_items
from whowrote.schemas.answers import Items
from whowrote.schemas.texts import NewText, Preview, Text, TextSummary, Token, Upload


class TextMethods(Asking):
    """The routes under `/texts`, with `/tokens` and `/export`."""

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
