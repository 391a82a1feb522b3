"""From a pile of texts to the answer of `/group` and `/map`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import leaves_list

from whowrote import notices, verdicts
from whowrote._native.arrays import Floats, Ints, Table
from whowrote._native.supervision import supervisor
from whowrote.comparison.views import Views
from whowrote.grouping import placement
from whowrote.grouping.choice import number_of_groups
from whowrote.grouping.counts import without_words
from whowrote.grouping.distances import MOST_FOR_SUPPORT, Measure, measure_of
from whowrote.grouping.limits import check_not_blank, check_size
from whowrote.grouping.pile import bytes_for, read_pile
from whowrote.grouping.sifting import NONE, sifted
from whowrote.grouping.structure import recognised_share
from whowrote.grouping.tree import cut, newick_of, support_of
from whowrote.schemas.grouping import GroupingOptions, leaf_names
from whowrote.settings import Json, lower_case
from whowrote.text.function_words import function_words
from whowrote.text.variants import levelled

# The tables of similarities and distances, and the copy of them that the linkage makes.
_BYTES_PER_PAIR = 16


class Label(NamedTuple):
    """What is known of an item besides its text. Only a corpus's texts have an `id`."""

    name: str | None
    characters: int
    author: str | None = None
    id: int | None = None


def group_pile(pile: Sequence[Json], options: GroupingOptions) -> Json:
    """Group texts that are at hand, each a `text` with perhaps a `name` and an `author`."""
    texts = [item["text"] for item in pile]
    check_not_blank(texts, [item.get("name") for item in pile])
    labels = [Label(item.get("name"), len(item["text"]), item.get("author")) for item in pile]
    return group(texts, labels, options)


def group(texts: Iterable[str], labels: Sequence[Label], options: GroupingOptions) -> Json:
    """Return the fields of a `Grouping`, with any `distances` as an array. Texts are read once."""
    check_size(len(labels), options.groups)
    characters = np.array([label.characters for label in labels], np.int64)
    supervisor().need("pile", _BYTES_PER_PAIR * len(labels) ** 2 + bytes_for(characters))
    masked = lower_case(options.masked_words or ())
    pile = read_pile(texts, characters, masked, every_word=options.distance == "delta")
    pile, (sources, originals), shared = sifted(pile, characters, masked)
    if options.cues == "style":  # Masking alone would leave their endings.
        pile = pile._replace(excerpts=without_words(pile.excerpts, masked))
    views = Views(
        options.cues or "all", function_words(sorted(pile.excerpts, key=levelled)) - masked
    )
    measure, excerpts = measure_of(pile, views, originals, options), pile.excerpts
    del pile

    distances = measure.distances()
    linkage = measure.linkage(distances)
    distinct = np.flatnonzero(sources == NONE)

    def recognised() -> float:
        return recognised_share(views.prepared([excerpts[text] for text in distinct]), views)

    count = options.groups or _count(measure, distances, linkage, distinct, recognised)
    groups = cut(linkage, count)
    support = support_of(linkage, measure.resampled()) if len(labels) <= MOST_FOR_SUPPORT else None
    del measure
    places, axes = placement.project(distances)
    nearest = placement.nearest(distances)
    items = [
        {
            **label._asdict(),
            "group": int(groups[at]),
            "x": float(places[at, 0]),
            "y": float(places[at, 1]),
            "nearest": [
                {"item": other, "distance": float(distances[at, other])}
                for other in nearest[at].tolist()
            ],
            "copy_of": None if sources[at] == NONE else int(sources[at]),
        }
        for at, label in enumerate(labels)
    ]
    answer = {
        "items": items,
        "groups": count,
        "tree": {
            "linkage": [
                [int(a), int(b), height, int(size)] for a, b, height, size in linkage.tolist()
            ],
            "support": None if support is None else support.tolist(),
            "order": leaves_list(linkage).tolist(),
            "newick": newick_of(linkage, leaf_names({"items": items}), support),
        },
        "axes": axes.tolist(),
        "misplaced": _misplaced(distances, labels),
        "distance": options.distance,
        "cues": options.cues or "all",
        "distances": distances if options.distances else None,
    }
    return answer | {"warnings": _warnings(answer, characters, shared)}


def _count(
    measure: Measure,
    distances: Table,
    linkage: Floats,
    distinct: Ints,
    recognised: Callable[[], float],
) -> int:
    """Find the number of groups among the texts that are no copies."""
    if len(distinct) == 1:
        return 1
    if len(distinct) < len(distances):
        distances = distances[np.ix_(distinct, distinct)]
        linkage = measure.linkage(distances)
    return number_of_groups(measure.similarity(distinct), distances, linkage, recognised)


def _misplaced(distances: Table, labels: Sequence[Label]) -> list[Json]:
    if labels[0].id is None:
        return []
    strays = placement.misplaced(distances, [label.author or "" for label in labels])
    return [{"item": item, "author": author, "margin": margin} for item, author, margin in strays]


def _warnings(answer: Json, characters: Ints, shared: list[str]) -> list[Json]:
    names = leaf_names(answer)
    copies = [names[at] for at, item in enumerate(answer["items"]) if item["copy_of"] is not None]
    supports = verdicts.firmness(answer).values()
    found = notices.raised(
        (notices.copied_items(copies), copies),
        (notices.SHORT_ITEMS, np.median(characters) < notices.SHORT_ITEM_CHARACTERS),
        (notices.WEAK_GROUPS, supports and fmean(supports) < verdicts.FIRM),
    )
    if shared:
        found.append(notices.shared_passages(shared))
    return [asdict(notice) for notice in found]
