"""Removing, renaming and merging."""

from app.corpora import job_results
from app.corpora.browsing import require_text
from app.corpora.editing import Edit
from app.corpora.registry import DEFAULT_CORPUS, Registry
from app.corpora.snapshot import Snapshot
from app.store import corpora, jobs, texts, views
from app.store.database import new_stamp
from whowrote import names
from whowrote.authors import AuthorRow
from whowrote.errors import ConflictError
from whowrote.names import quoted
from whowrote.settings import Json


def delete_text(registry: Registry, corpus: str, text_id: int) -> None:
    """Remove a text, and its author too if it was their last."""
    with registry.writing(corpus) as write:
        edit, authors = Edit(write), write.snapshot.authors
        row = require_text(write.tx, write.snapshot, text_id)
        author = authors.row(authors.columns_of([row.author_id])[0])
        edit.delete_texts([text_id])
        if author.texts == 1:
            edit.remove(author)
        else:
            edit.recount(author, -1)
        edit.finish()


def delete_author(registry: Registry, corpus: str, name: str) -> None:
    """Remove an author with all their texts."""
    with registry.writing(corpus) as write:
        edit, authors = Edit(write), write.snapshot.authors
        author = authors.row(authors.require(name))
        edit.delete_texts([row.id for row in texts.listed(write.tx, edit.corpus_id, author.id)])
        edit.remove(author)
        edit.finish()


def rename_author(
    registry: Registry, corpus: str, name: str, new_name: str, *, merge: bool, longest_name: int
) -> Json:
    """Rename an author, or with `merge` join them to another, and return the outcome."""
    new_name = names.author_name(new_name, longest_name, "`name`")
    with registry.writing(corpus) as write:
        edit, authors = Edit(write), write.snapshot.authors
        column, taken = authors.require(name), authors.find(new_name)
        if taken is None or taken == column:
            if new_name != authors.names[column]:
                edit.rename(authors.row(column), new_name)
        elif merge:
            _merge(edit, authors.row(column), authors.row(taken))
        else:
            raise ConflictError(
                "author_exists",
                f"There is an author {quoted(authors.names[taken])} already. "
                'To make one author of the two, send "merge": true.',
            )
        after = edit.finish()
        return after.describe_authors([after.authors.require(new_name)])[0]


def _merge(edit: Edit, source: AuthorRow, target: AuthorRow) -> None:
    moved = [
        row._replace(
            author_id=target.id, key=texts.key_of(row.corpus_id, target.id, row.name, row.digest)
        )
        for row in texts.listed(edit.tx, edit.corpus_id, source.id)
    ]
    theirs = {row.key: row.digest for row in texts.with_keys(edit.tx, [row.key for row in moved])}
    clashes = [row.name or "" for row in moved if theirs.get(row.key, row.digest) != row.digest]
    if clashes:
        more = f" and {len(clashes) - 10:,} more" if len(clashes) > 10 else ""
        raise ConflictError(
            "name_conflict",
            f"{quoted(source.name)} and {quoted(target.name)} have different texts of the same "
            f"name: {', '.join(map(quoted, clashes[:10]))}{more}. Delete one of each pair, or "
            "upload it under another name, and merge again.",
        )
    texts.remove(edit.tx, [row.id for row in moved if row.key in theirs])
    texts.move(edit.tx, [row for row in moved if row.key not in theirs])
    edit.remove(source)
    edit.recount(target, len(moved) - len(theirs))


def delete_corpus(registry: Registry, corpus: str) -> None:
    """Remove a corpus's texts, settings and jobs. `default` stays, as empty as it began."""
    with registry.writing(corpus) as write:
        tx, row = write.tx, write.next_row
        jobs.remove_all(tx, row.id)
        texts.remove_all(tx, row.id)
        corpora.delete_all_authors(tx, row.id)
        corpora.save_model(tx, row.id, None)
        corpora.forget_revisions(tx, row.id)
        views.remove_all(tx, row.id)
        job_results.redact(tx, row, lost_words=())
        row = row._replace(deleted=corpus != DEFAULT_CORPUS, settings=None, tuned=False)
        write.snapshot = Snapshot(
            row._replace(texts=0, authors=0, changed_texts=0, learnt_version=new_stamp())
        )
    registry.database.wants_vacuum = True
