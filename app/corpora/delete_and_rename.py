"""Removing, renaming and merging."""

from app.corpora import job_results
from app.corpora.browsing import require_text
from app.corpora.editing import Edit
from app.corpora.registry import DEFAULT_CORPUS, Registry
from app.corpora.snapshot import Snapshot
from app.corpora.uploading import describe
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
        edit.delete_texts([text_id])
        edit.lose_text(authors.row(authors.columns_of([row.author_id])[0]))
        edit.finish()


def change_text(
    registry: Registry, corpus: str, text_id: int, fields: Json, longest_name: int
) -> Json:
    """Change a text's `author`, `name` or `work`, and return its summary. It replaces no other."""
    with registry.writing(corpus) as write:
        edit, authors = Edit(write), write.snapshot.authors
        old = require_text(write.tx, write.snapshot, text_id)
        source = target = authors.row(authors.columns_of([old.author_id])[0])
        if "author" in fields:
            wanted = names.author_name(fields["author"], longest_name, "`author`")
            column = authors.find(wanted)
            target = edit.new_author(wanted) if column is None else authors.row(column)
        name = names.text_name(fields.get("name", old.name), longest_name, "`name`")
        work = names.work_name(fields.get("work", old.work) or "", longest_name, "`work`")
        key = texts.key_of(edit.corpus_id, target.id, name, old.digest)
        if key != old.key and texts.with_keys(edit.tx, [key]):
            taken = f"a text named {quoted(name)}" if name else "this same text without a name"
            detail = f"{quoted(target.name)} already has {taken}. Choose another name."
            raise ConflictError("name_conflict", detail)
        new = old._replace(author_id=target.id, key=key, name=name, work=work)
        if new != old:
            texts.relabel(edit.tx, [new])
            edit.changed_texts += 1
        if target != source:
            edit.recount(target, 1)
            edit.lose_text(source)
        edit.finish()
        return describe(new, target.name)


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
                "To make one author of the two, `merge` them.",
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
            f"name: {', '.join(map(quoted, clashes[:10]))}{more}. Rename or delete one of each "
            "pair, and merge again.",
        )
    texts.remove(edit.tx, [row.id for row in moved if row.key in theirs])
    texts.relabel(edit.tx, [row for row in moved if row.key not in theirs])
    edit.remove(source)
    edit.recount(target, len(moved) - len(theirs))


def delete_corpus(registry: Registry, corpus: str) -> None:
    """Remove a corpus's texts, settings and jobs. `default` stays, as empty as it began."""
    with registry.writing(corpus) as write:
        tx, row = write.tx, write.next_row
        jobs.remove_all(tx, row.id)
        texts.remove_all(tx, row.id)
        corpora.clear(tx, row.id)
        views.remove_all(tx, row.id)
        job_results.redact(tx, row, lost_words=())
        row = row._replace(deleted=corpus != DEFAULT_CORPUS, settings=None, tuned=False)
        write.snapshot = Snapshot(
            row._replace(texts=0, authors=0, changed_texts=0, learnt_version=new_stamp())
        )
    registry.database.wants_vacuum = True
