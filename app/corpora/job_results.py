"""Taking the words and the names of deleted texts out of the jobs that have ended."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import Any

import orjson

from app.store import corpora, jobs, texts
from app.store.corpora import CorpusRow
from app.store.database import Transaction

_NAMING_FIELDS = ("author", "predicted", "name", "work")
_NO_NAME = "(removed)"
_NO_DETAIL = "This may have named texts that were deleted since. Run the job again to read it."


def style_words(tx: Transaction, corpus: CorpusRow) -> set[str]:
    """Return the words that any model of style keeps in a corpus's ended jobs."""
    return {
        word
        for job in jobs.ended_on(tx, corpus.id, corpus.name)
        if job.corpus_id == corpus.id
        for fields in _objects([orjson.loads(job.request), orjson.loads(job.result or b"{}")])
        if isinstance(fields.get("words"), list)
        for word in fields["words"]
    }


def redact(tx: Transaction, corpus: CorpusRow, lost_words: Collection[str]) -> None:
    """Remove these words, and from jobs that began before the last deletion all names now gone."""

    @cache
    def names_in(name: str) -> set[str | None]:
        row = corpora.find(tx, name)
        corpus_id = row.id if row else 0
        authors = {author.name for author in corpora.authors_since(tx, corpus_id, -1)}
        return {None, *authors, *texts.names_and_works(tx, corpus_id)}

    for job in jobs.ended_on(tx, corpus.id, corpus.name):
        request, result = orjson.loads(job.request), orjson.loads(job.result or b"null")
        is_own, tested = job.corpus_id == corpus.id, request.get("test_corpus") or job.corpus
        is_older = not is_own or job.revision < corpus.deleted_at
        for fields in _objects([request, result]):
            if is_own and isinstance(fields.get("words"), list):
                fields["words"] = [word for word in fields["words"] if word not in lost_words]
            for key in _NAMING_FIELDS if is_older else ():
                name = fields.get(key)
                if isinstance(name, str) and not (
                    name in names_in(job.corpus) or name in names_in(tested)
                ):
                    fields[key] = _NO_NAME
            if is_older and "detail" in fields:
                fields["detail"] = _NO_DETAIL
        now = {"request": orjson.dumps(request), "result": job.result and orjson.dumps(result)}
        if now != {"request": job.request, "result": job.result}:
            jobs.change(tx, job, **now)


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    return (item for item in values_within(value) if isinstance(item, dict))


def values_within(value: object) -> Iterator[object]:
    """Yield a JSON value, and every value within it."""
    waiting = [value]
    while waiting:
        yield (item := waiting.pop())
        if isinstance(item, list | dict):
            waiting += item.values() if isinstance(item, dict) else item
