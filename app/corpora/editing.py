"""One write to a corpus's texts and authors, and the refitting that follows from it."""

from collections.abc import Sequence
from dataclasses import replace

from app.corpora.index_writer import IndexWriter, count_stored
from app.corpora.registry import Write
from app.corpora.snapshot import Snapshot
from app.store import corpora, jobs, texts
from whowrote.authors import AuthorRow


class Edit:
    """One write. The caller stores the texts and says whom that touches; `finish` does the rest."""

    def __init__(self, write: Write) -> None:
        self._write = write
        self.tx = write.tx
        self.before = write.snapshot
        self.corpus_id = self.before.row.id
        self.writers = [IndexWriter(view) for view in self.before.views.values()]
        self.refitted: set[int] = set()
        self._last_author_id = self.before.row.last_author_id
        self._authors: dict[int, AuthorRow] = {}
        self._removed: set[int] = set()
        self._recounted: set[int] = set()
        self._has_deleted = False
        self.changed_texts = 0  # added, replaced, removed, or given another work

    def new_author(self, name: str) -> AuthorRow:
        """Return a row with a fresh id. The author exists once `grow` has given them texts."""
        self._last_author_id += 1
        return AuthorRow(self._last_author_id, name, 0)

    def rename(self, author: AuthorRow, name: str) -> None:
        """Give an author another name."""
        self._authors[author.id] = author._replace(name=name)

    def grow(self, author: AuthorRow, more_texts: int) -> None:
        """The author has new texts, which the writers have counted."""
        latest = self._authors.get(author.id, author)
        self._authors[author.id] = latest._replace(texts=latest.texts + more_texts)
        self.refitted.add(author.id)
        self.changed_texts += abs(more_texts)

    def recount(self, author: AuthorRow, more_texts: int) -> None:
        """The author has lost or changed texts, and is counted again from what is stored.

        Subtracting would be quicker, but would trust that a text is still tokenised as it once was.
        """
        self.grow(author, more_texts)
        self._recounted.add(author.id)

    def lose_text(self, author: AuthorRow) -> None:
        """The author has one text less, and goes with their last."""
        if author.texts == 1:
            self.remove(author)
        else:
            self.recount(author, -1)

    def delete_texts(self, ids: Sequence[int]) -> None:
        """Remove stored texts. A purge will clear what else they leave."""
        texts.remove(self.tx, ids)
        self._has_deleted |= bool(ids)

    def remove(self, author: AuthorRow) -> None:
        """Remove an author, whose texts the caller has removed or moved."""
        self._removed.add(author.id)
        self.changed_texts += author.texts

    def finish(self) -> Snapshot:
        """Store the authors and the views, and return the corpus as it then is."""
        if not (self._authors or self._removed or self.changed_texts):
            return self.before
        tx, before, row = self.tx, self.before, self._write.next_row
        authors = before.authors.changed(self._authors.values(), self._removed)
        outdated = [*self._authors, *self._removed] if len(before.authors) else []
        corpora.delete_authors(tx, row.id, outdated)
        corpora.insert_authors(tx, row.id, row.revision, list(self._authors.values()))

        for writer in self.writers:
            writer.discard(tx, self._recounted | self._removed)
        count_stored(tx, self.writers, texts.of_authors(tx, row.id, sorted(self._recounted)))
        views = {}
        for writer in self.writers:
            index = writer.build(tx, before.authors, authors, sorted(self.refitted))
            views[index.tokens] = writer.save(tx, row.id, row.revision)

        row = row._replace(
            texts=int(authors.texts.sum()),
            authors=len(authors),
            last_author_id=self._last_author_id,
            changed_texts=row.changed_texts + self.changed_texts,
        )
        if self._has_deleted:
            row = row._replace(deleted_at=row.revision)
            jobs.queue_purge(tx, row.id)
        self._write.snapshot = replace(before, row=row, authors=authors, stored_views=views)
        return self._write.snapshot
