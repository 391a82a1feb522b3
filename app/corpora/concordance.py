"""Looking a phrase up in a corpus's texts."""

from app.corpora.browsing import Window, page
from app.corpora.registry import Registry
from app.store import texts
from whowrote._native.threads import batches
from whowrote.attribution.concordance import Search, in_context
from whowrote.index.tally import BATCH_CHARACTERS
from whowrote.settings import Json


def concordance(
    registry: Registry, corpus: str, search: Search, author: str | None, width: int, window: Window
) -> Json:
    """Return one page of the matches in an author's texts, or in everyone's."""
    lines: list[Json] = []
    total = 0
    with registry.reading(corpus) as (tx, snapshot):
        authors = snapshot.authors
        author_id = None if author is None else authors.row(authors.require(author)).id
        rows = texts.listed(tx, snapshot.row.id, author_id)
        for run in batches(rows, lambda row: row.characters + 100, BATCH_CHARACTERS):
            for row, body in zip(run, texts.bodies(tx, [row.id for row in run]), strict=True):
                text, matches = search(snapshot.settings.tokens, body)
                for match in matches:
                    if window.offset <= total < window.offset + window.limit:
                        (name,) = authors.names_of([row.author_id])
                        source = {"id": row.id, "author": name, "name": row.name}
                        lines.append(source | in_context(text, match, width))
                    total += 1
    return page(lines, total)
