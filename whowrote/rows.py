"""The known texts of an estimator, which it keeps in the order given."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from whowrote.authors import Authors
from whowrote.dataset import Dataset, Entry, digest_of, in_content_order
from whowrote.errors import ArgumentError
from whowrote.exploration.catalogue import Catalogue
from whowrote.inputs import LABELLED, as_items, as_works, is_missing, listed, plain
from whowrote.settings import Settings


class Row(NamedTuple):
    """A known text. Its author is a string or a number."""

    author: Any
    work: str | None
    text: str
    name: str | None = None


def as_rows(
    texts: Iterable[Any], authors: Iterable[Any] | None, works: Iterable[Any] | None
) -> list[Row]:
    """Return what `fit` was given. Texts that are rows bring their own names, works and authors."""
    given = listed(texts, "texts")
    if authors is None:
        items = as_items(given, LABELLED)
        labels = [item.get("author") for item in items]
        if items and not any(labels):
            raise ArgumentError("`fit` requires y to be passed, but the target y is None.")
    else:
        items, labels = as_items(given, LABELLED[1:]), plain(listed(authors, "authors"))
    if not items or len(items) != len(labels):
        detail = f"Give one author for each of the {len(items):,} texts, not {len(labels):,}."
        raise ArgumentError(detail)
    if missing := [at for at, label in enumerate(labels) if is_missing(label)]:
        raise ArgumentError(f"Text {missing[0]} has no author. Give one, or leave the text out.")
    titles = as_works([item.get("work") for item in items] if works is None else works, len(items))
    return [
        Row(label, work, item["text"], item.get("name"))
        for label, work, item in zip(labels, titles, items, strict=True)
    ]


def dataset_of(rows: Sequence[Row]) -> tuple[Dataset, list[int]]:
    """Return the rows in the service's order, so that both hold out the same, and their places."""
    order = in_content_order([row.text for row in rows])
    texts, authors = [rows[at].text for at in order], [str(rows[at].author) for at in order]
    return Dataset.of(texts, authors, [rows[at].work for at in order]), order


def catalogue_of(
    rows: Sequence[Row], authors: Authors, settings: Settings, revision: int
) -> Catalogue:
    """Return the rows to look through. A text's id is its place among them, from 0."""
    entries = [
        Entry(at, str(row.author), row.name, row.work, len(row.text), digest_of(row.text.encode()))
        for at, row in enumerate(rows)
    ]

    def by_author(column: int | None) -> list[Entry]:
        return [e for e in entries if column is None or e.author == authors.names[column]]

    def read(chosen: Sequence[Entry]) -> list[str]:
        return [rows[entry.id].text for entry in chosen]

    return Catalogue(authors, settings, revision, by_author, read)
