"""The map of what a corpus holds: its texts, or its authors."""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Sequence

from whowrote.dataset import Entry
from whowrote.exploration.catalogue import Catalogue
from whowrote.schemas.grouping import MapOptions
from whowrote.settings import Json
from whowrote.text.salutations import body_span


def map_corpus(catalogue: Catalogue, asked: MapOptions) -> Json:
    """Return the fields of a `CorpusMap`."""
    from whowrote.grouping.answer import Label, group  # It imports SciPy.

    asked, entries = asked.under(catalogue.settings.to_json()), _entries(catalogue, asked.authors)
    if asked.of == "texts":
        total = len(entries)
        entries = _sample(entries, lambda entry: entry.digest + entry.author.encode(), asked)
        labels = [Label(e.name, e.characters, e.author, e.id) for e in entries]
        bodies = catalogue.bodies(entries)
    else:
        by_author = defaultdict(list)
        for entry in entries:
            by_author[entry.author].append(entry)
        total = len(by_author)
        names = _sample([n for n in catalogue.authors.names if n in by_author], str.encode, asked)
        labels = [Label(n, sum(entry.characters for entry in by_author[n]), n) for n in names]
        bodies = (_joined(catalogue, by_author[name], bare=asked.cues == "style") for name in names)
    answer = group(bodies, labels, asked)
    if len(labels) < total:
        detail = (
            f"This is a random sample of {len(labels):,} of the {total:,} {asked.of}, drawn "
            f"with the seed {asked.seed}. Give another `seed`, or choose some `authors`."
        )
        answer["warnings"].insert(0, {"code": "sampled_items", "detail": detail})
    return {**answer, "of": asked.of, "total": total, "revision": catalogue.revision}


def _entries(catalogue: Catalogue, authors: list[str] | None) -> Sequence[Entry]:
    if authors is None:
        return catalogue.entries()
    columns = {catalogue.authors.require(name) for name in authors}
    return sorted(entry for column in columns for entry in catalogue.listed(column))


def _sample[Item](
    items: Sequence[Item], identity: Callable[[Item], bytes], asked: MapOptions
) -> Sequence[Item]:
    """Draw by content, so that the sample does not depend on the order of uploads."""
    if len(items) <= asked.sample:
        return items
    lots = [hashlib.sha256(b"%d/%s" % (asked.seed, identity(item))).digest() for item in items]
    drawn = sorted(range(len(items)), key=lots.__getitem__)[: asked.sample]
    return [items[place] for place in sorted(drawn)]


def _joined(catalogue: Catalogue, entries: list[Entry], *, bare: bool) -> str:
    """An author's texts as one. Salutations must go first, while they still open and close."""
    bodies = catalogue.bodies(sorted(entries, key=lambda entry: entry.digest))
    return "\n\n".join(body[slice(*body_span(body))] if bare else body for body in bodies)
