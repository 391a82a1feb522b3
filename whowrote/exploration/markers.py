"""What sets an author apart: tokens or words that they use more than a rival, or all others."""

from dataclasses import asdict

import numpy as np

from whowrote._native.arrays import AnyInts, Floats, Hashes, Ints
from whowrote.errors import ArgumentError, Notice
from whowrote.exploration import zeta
from whowrote.exploration.catalogue import Catalogue
from whowrote.exploration.words import Words
from whowrote.index.index import Index
from whowrote.index.profiles import split_entries
from whowrote.schemas.words import MarkerOptions
from whowrote.settings import Json
from whowrote.text.tokenisers import tokenise

# One side's segments may be so many times as long as the other's before Zeta is said to lean.
_UNEQUAL = 1.5


def markers(
    catalogue: Catalogue, index: Index, author: str, options: MarkerOptions, window: slice
) -> Json:
    """Return the fields of a `MarkerPage`. `index` is that of the corpus's tokens."""
    authors = catalogue.authors
    name = authors.names[authors.require(author)]
    rival = None if options.against is None else authors.names[authors.require(options.against)]
    if rival == name:
        raise ArgumentError("`against` is the author. Name another one.")
    # Tokens are as written, so other cues are read in words.
    measure = "words" if options.measure == "g2" and options.cues != "all" else options.measure
    words = Words.under(catalogue.settings, options.cues)
    if measure == "g2":
        found = _tokens(catalogue, index, name, rival, window)
    elif measure == "words":
        found = _words(catalogue, words, name, rival, window)
    else:
        found = _zeta(catalogue, words, name, rival, options.segment_words, window)
    about = {"author": name, "against": rival, "measure": measure, "cues": options.cues}
    return {**about, "revision": catalogue.revision, "zeta": None, "warnings": [], **found}


def leading(values: AnyInts | Floats, ties: Hashes | Ints, window: slice) -> Ints:
    """Return the places of one page of some values, the highest first, without sorting them all."""
    start, end, _ = window.indices(len(values))
    if start >= end:
        return np.zeros(0, np.int64)
    within = np.flatnonzero(values >= np.partition(values, -end)[-end])
    return within[np.lexsort((ties[within], -values[within]))[window]]


def _tokens(
    catalogue: Catalogue, index: Index, name: str, rival: str | None, window: slice
) -> Json:
    ids, own = split_entries(index.profile(catalogue.authors.require(name)))
    if rival is None:
        others, rest = index.frequencies.of(ids) - own, index.frequencies.total - int(own.sum())
    else:
        counts = np.zeros(index.vocabulary.size, np.int64)
        np.put(counts, *split_entries(index.profile(catalogue.authors.require(rival))))
        others, rest = counts[ids], int(counts.sum())
    # Ties go by hash, which no order of uploads can change.
    hashes = index.vocabulary.hashes[ids]
    chosen, rows, total = _by_g2(own, others, (int(own.sum()), rest), hashes, window)
    tokens = _spelt(catalogue, name, hashes[chosen])
    return {
        "items": [{"token": t, **row} for t, row in zip(tokens, rows, strict=True)],
        "total": total,
    }


def _spelt(catalogue: Catalogue, author: str, hashes: Hashes) -> list[str]:
    """An index keeps no spellings, so read the author's texts until each token has been met."""
    spellings: dict[int, str] = {}
    for run in catalogue.runs(catalogue.entries(author)) if len(hashes) else ():
        found = tokenise(catalogue.settings.tokens, run)
        places = np.flatnonzero(np.isin(found.hashes, hashes))
        met, firsts = np.unique(found.hashes[places], return_index=True)
        spellings |= zip(met.tolist(), map(found.spelling, places[firsts]), strict=True)
        if len(spellings) == len(hashes):
            break
    return [spellings[each] for each in hashes.tolist()]


def _words(catalogue: Catalogue, words: Words, name: str, rival: str | None, window: slice) -> Json:
    mine, theirs = words.counts(catalogue, name), words.counts(catalogue, rival)
    listed, size, rest = words.listed(mine), mine.total(), theirs.total()
    own, others = (np.array([side[word] for word in listed], np.int64) for side in (mine, theirs))
    if rival is None:
        others, rest = others - own, rest - size
    chosen, rows, total = _by_g2(own, others, (size, rest), np.arange(len(listed)), window)
    items = [{"token": listed[at], **row} for at, row in zip(chosen.tolist(), rows, strict=True)]
    return {"items": items, "total": total}


def _by_g2(
    own: AnyInts, others: AnyInts, sizes: tuple[int, int], ties: Hashes | Ints, window: slice
) -> tuple[Ints, list[Json], int]:
    """The places and figures of a page of the overused types, and their number.

    G² = 2 Σ O ln(O / E) over both sides (Dunning 1993, in the form of Rayson and Garside 2000).
    """
    overused = np.flatnonzero(own * float(sizes[1]) > others * float(sizes[0]))
    own, others, weights = own[overused], others[overused], np.zeros(len(overused))
    share = (own + others) / max(1, sum(sizes))
    for observed, size in zip((own, others), sizes, strict=True):
        weights += 2 * observed * np.log(np.maximum(observed, 1) / (share * size))
    chosen = leading(weights, ties[overused], window)
    rows = [_row(int(own[at]), int(others[at]), sizes, float(weights[at])) for at in chosen]
    return overused[chosen], rows, len(overused)


def _row(count: int, others: int, sizes: tuple[int, int], weight: float) -> Json:
    ratio = (count + 0.5) / (others + 0.5) * sizes[1] / sizes[0]
    return {"count": count, "others": others, "ratio": ratio, "weight": weight}


def _zeta(
    catalogue: Catalogue, words: Words, name: str, rival: str | None, size: int, window: slice
) -> Json:
    rest = [entry for entry in catalogue.entries(rival) if entry.author != name]
    own, others = (
        zeta.Side.of(catalogue, of, words, size) for of in (catalogue.entries(name), rest)
    )
    listed, sizes = zeta.preferred(own, others, words), (own.uses.total(), others.uses.total())
    if not listed:
        return {"items": [], "total": 0}
    items = []
    for word in listed[window]:
        shares = {"share": own.share(word), "others_share": others.share(word)}
        weight = shares["share"] + 1 - shares["others_share"]
        items.append(
            {"token": word, **_row(own.uses[word], others.uses[word], sizes, weight)} | shares
        )
    lengths = sorted((sizes[0] // own.segments, sizes[1] // others.segments))
    warnings = [asdict(_unequal_segments(*lengths))] if lengths[1] > _UNEQUAL * lengths[0] else []
    plot = zeta.plot(catalogue, own, others, listed, words, size)
    return {"items": items, "total": len(listed), "zeta": plot, "warnings": warnings}


def _unequal_segments(shorter: int, longer: int) -> Notice:
    return Notice(
        "unequal_segments",
        f"One side's segments have about {shorter:,} words and the other's {longer:,}. Longer ones "
        f"hold more of any word, so Zeta favours them. Set `segment_words` to {shorter:,} or less.",
    )
