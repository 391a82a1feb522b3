"""Storing texts: all of a request or none, a batch at a time."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from app.corpora import upload_warnings
from app.corpora.copies import NearCopies
from app.corpora.editing import Edit
from app.corpora.index_writer import count_into
from app.corpora.registry import Registry
from app.store import texts
from app.store.texts import TextRow
from whowrote import names
from whowrote._native.threads import batches
from whowrote.authors import AuthorRow
from whowrote.dataset import digest_of
from whowrote.errors import ConflictError, InvalidError
from whowrote.index.tally import BATCH_CHARACTERS
from whowrote.io import Record
from whowrote.names import quoted
from whowrote.settings import Json

# What a row costs beside its text, in characters: it keeps batches of tiny texts bounded too.
_ROW_OVERHEAD = 200


class _Incoming(NamedTuple):
    author: AuthorRow
    key: bytes
    digest: bytes
    name: str | None
    text: str
    body: bytes


def upload(registry: Registry, corpus: str, records: Iterable[Record], longest_name: int) -> Json:
    """Store texts in a corpus, which is made if need be, and return the fields of an `Upload`."""
    with registry.writing(corpus, create=True) as write:
        return _Upload(Edit(write), longest_name).run(records)


class _Upload:
    def __init__(self, edit: Edit, longest_name: int) -> None:
        self._edit = edit
        self._longest_name = longest_name
        self._had_texts = edit.before.row.texts > 0
        self._by_spelling: dict[str, AuthorRow] = {}
        self._by_key: dict[str, AuthorRow] = {}
        self._order: list[bytes] = []  # the key of each text of the request
        self._first_seen: dict[bytes, tuple[bytes, str]] = {}  # key: digest and origin
        self._rows: dict[bytes, TextRow] = {}
        self._written: list[TextRow] = []
        self._replaced = 0
        self._works: dict[bytes, str] = {}
        self._near_copies = NearCopies(edit.tx, edit.before)

    def run(self, records: Iterable[Record]) -> Json:
        edit = self._edit
        runs = batches(self._distinct(records), _size_of, BATCH_CHARACTERS)
        work = (
            (fresh, [item.text for item, _ in fresh], [item.author.id for item, _ in fresh])
            for fresh in map(self._new_or_changed, runs)
            if fresh
        )
        counted = count_into(edit.writers, work, self._near_copies.fingerprint)
        for fresh, tokens, fingerprints in counted:
            self._store(fresh, tokens.tolist())
            self._near_copies.add([item.text for item, _ in fresh], int(tokens.sum()), fingerprints)
        if not self._order:
            raise InvalidError("no_texts", "The request holds no texts. Send at least one.")

        self._near_copies.compare(self._written)
        self._set_works()
        after = edit.finish()
        self._near_copies.keep(edit.tx, after)
        spelt = {author.id: author.name for author in self._by_key.values()}
        elsewhere = edit.tx if self._had_texts else None
        pairs = self._near_copies.pairs(edit.tx, self._written)
        columns = np.sort(after.authors.columns_of(list(edit.refitted)))
        rows = (self._rows[key] for key in self._order)
        return {
            "added": len(self._written) - self._replaced,
            "replaced": self._replaced,
            "unchanged": len(self._order) - len(self._written),
            "revision": after.row.revision,
            "warnings": upload_warnings.about(elsewhere, edit.before, after, self._written, pairs),
            "texts": [describe(row, spelt[row.author_id]) for row in rows],
            "authors": after.describe_authors(columns),
        }

    def _distinct(self, records: Iterable[Record]) -> Iterator[_Incoming]:
        for spelling, given_name, text, origin, work in records:
            author = self._by_spelling.get(spelling or "") or self._author(spelling, origin)
            name = names.text_name(given_name, self._longest_name, origin)
            body = names.encoded(text, origin)
            digest = digest_of(body)
            key = texts.key_of(self._edit.corpus_id, author.id, name, digest)
            self._order.append(key)
            if work is not None and (work := names.work_name(work, self._longest_name, origin)):
                self._works[key] = work
            earlier = self._first_seen.get(key)
            if earlier is None:
                self._first_seen[key] = digest, origin
                yield _Incoming(author, key, digest, name, text, body)
            elif earlier[0] != digest:
                raise ConflictError(
                    "name_conflict",
                    f"Two different texts by {quoted(author.name)} are both named "
                    f"{quoted(name or '')} ({earlier[1]}; {origin}). Rename one of them.",
                )

    def _author(self, spelling: str | None, origin: str) -> AuthorRow:
        if spelling is None:
            raise InvalidError(
                "missing_author",
                f"{origin}: nothing says who wrote it. Give `author`, put each author's files in "
                "a folder of their own, or name the files Author_Title.txt.",
            )
        name = names.author_name(spelling, self._longest_name, origin)
        key, authors = names.key_of(name), self._edit.before.authors
        if key not in self._by_key:
            column = authors.find(name) if len(authors) else None
            self._by_key[key] = (
                self._edit.new_author(name) if column is None else authors.row(column)
            )
        self._by_spelling[spelling] = self._by_key[key]
        return self._by_key[key]

    def _new_or_changed(self, run: list[_Incoming]) -> list[tuple[_Incoming, int | None]]:
        """Each with the id of the text that it replaces, if any."""
        keys = [item.key for item in run if item.author.texts]
        stored = {row.key: row for row in texts.with_keys(self._edit.tx, keys)}
        fresh = []
        for item in run:
            row = stored.get(item.key)
            if row is not None and row.digest == item.digest:
                self._rows[item.key] = row
            else:
                fresh.append((item, None if row is None else row.id))
                if row is not None and row.work is not None:
                    self._works.setdefault(item.key, row.work)
        return fresh

    def _store(self, fresh: list[tuple[_Incoming, int | None]], tokens: list[int]) -> None:
        edit = self._edit
        replaced = [text_id for _, text_id in fresh if text_id is not None]
        new_ids = iter(texts.new_ids(edit.tx, len(fresh) - len(replaced)))
        rows = [
            TextRow(
                text_id or next(new_ids),
                edit.corpus_id,
                item.author.id,
                item.key,
                item.digest,
                item.name,
                len(item.text),
                count,
                self._works.get(item.key),
            )
            for (item, text_id), count in zip(fresh, tokens, strict=True)
        ]
        edit.delete_texts(replaced)
        texts.insert(edit.tx, rows, [item.body for item, _ in fresh])
        for author, more in Counter(item.author for item, old in fresh if old is None).items():
            edit.grow(author, more)
        for author in {item.author for item, old in fresh if old is not None}:
            edit.recount(author, 0)
        self._rows.update((row.key, row) for row in rows)
        self._written += rows
        self._replaced += len(replaced)
        edit.changed_texts += len(replaced)

    def _set_works(self) -> None:
        """A text that is sent again with a work gains it, and one sent without keeps its own."""
        rows = [
            self._rows[key]._replace(work=work)
            for key, work in self._works.items()
            if self._rows[key].work != work
        ]
        texts.relabel(self._edit.tx, rows)
        self._rows.update((row.key, row) for row in rows)
        self._edit.changed_texts += len(rows)


def describe(row: TextRow, author: str) -> Json:
    """Return a text's row as the API shows it."""
    return {
        "id": row.id,
        "author": author,
        "name": row.name,
        "work": row.work,
        "characters": row.characters,
        "tokens": row.tokens,
    }


def _size_of(item: _Incoming) -> int:
    return len(item.text) + _ROW_OVERHEAD
