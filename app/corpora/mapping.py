"""The map of what a corpus holds: its texts, or its authors."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from app.corpora.registry import Registry
from app.corpora.snapshot import Snapshot
from app.store import texts
from app.store.database import Transaction
from app.store.texts import TextRow
from whowrote._native.threads import batches
from whowrote.index.tally import BATCH_CHARACTERS
from whowrote.schemas.grouping import GroupingOptions, Mapped
from whowrote.settings import Json
from whowrote.text.salutations import body_span

Item = TypeVar("Item")


class Selection(NamedTuple):
    """What to map: of these authors or of all, and at most `sample` items."""

    of: Mapped
    authors: list[str] | None
    sample: int
    seed: int


def map_corpus(
    registry: Registry, corpus: str, selection: Selection, options: GroupingOptions
) -> Json:
    """Return the fields of a `CorpusMap`."""
    from whowrote.grouping.answer import Label, group  # It imports SciPy.

    with registry.reading(corpus) as (tx, snapshot):
        cues = options.cues or snapshot.settings.cues
        rows = _rows(tx, snapshot, selection.authors)
        authors = snapshot.authors.names_of([row.author_id for row in rows])
        if selection.of == "texts":
            total = len(rows)
            pairs = list(zip(rows, authors, strict=True))
            pairs = _sample(pairs, lambda pair: pair[0].digest + pair[1].encode(), selection)
            labels = [Label(row.name, row.characters, author, row.id) for row, author in pairs]
            bodies = _bodies(tx, [row for row, _ in pairs])
        else:
            by_author = defaultdict(list)
            for row, author in zip(rows, authors, strict=True):
                by_author[author].append(row)
            total = len(by_author)
            names = [name for name in snapshot.authors.names if name in by_author]
            names = _sample(names, str.encode, selection)
            labels = [Label(n, sum(row.characters for row in by_author[n]), n) for n in names]
            bodies = (_joined(tx, by_author[name], bare=cues == "style") for name in names)
        answer = group(bodies, labels, options.model_copy(update={"cues": cues}))
    if len(labels) < total:
        detail = (
            f"This is a random sample of {len(labels):,} of the {total:,} {selection.of}, drawn "
            f"with the seed {selection.seed}. Give another `seed`, or choose some `authors`."
        )
        answer["warnings"].insert(0, {"code": "sampled_items", "detail": detail})
    return {**answer, "of": selection.of, "total": total, "revision": snapshot.row.revision}


def _rows(tx: Transaction, snapshot: Snapshot, authors: list[str] | None) -> list[TextRow]:
    if authors is None:
        return texts.listed(tx, snapshot.row.id)
    ids = sorted({snapshot.authors.row(snapshot.authors.require(name)).id for name in authors})
    return sorted(texts.of_authors(tx, snapshot.row.id, ids), key=lambda row: row.id)


def _sample(items: list[Item], identity: Callable[[Item], bytes], asked: Selection) -> list[Item]:
    """Draw by content, so that the sample does not depend on the order of uploads."""
    if len(items) <= asked.sample:
        return items
    lots = [hashlib.sha256(b"%d/%s" % (asked.seed, identity(item))).digest() for item in items]
    drawn = sorted(range(len(items)), key=lots.__getitem__)[: asked.sample]
    return [items[place] for place in sorted(drawn)]


def _bodies(tx: Transaction, rows: Sequence[TextRow]) -> Iterator[str]:
    for run in batches(rows, lambda row: row.characters + 100, BATCH_CHARACTERS):
        yield from texts.bodies(tx, [row.id for row in run])


def _joined(tx: Transaction, rows: list[TextRow], *, bare: bool) -> str:
    """An author's texts as one. Salutations must go first, while they still open and close."""
    bodies = _bodies(tx, sorted(rows, key=lambda row: row.digest))
    return "\n\n".join(body[slice(*body_span(body))] if bare else body for body in bodies)
