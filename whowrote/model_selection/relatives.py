"""Finding an author's texts that are near copies, or seem to be parts of one work.

Held out apart, such a text is known by its siblings, and every figure flatters. Two signs are read,
both by sorting and never pair by pair: overlapping passages, and shared names. A name here is a
word that a text repeats and that other authors seldom use, with a capital if the text has any.
"""

from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Floats, Hashes, Ints
from whowrote._native.progress import Progress, no_progress
from whowrote._native.threads import in_parallel
from whowrote.comparison.copies import CopyIndex
from whowrote.dataset import Dataset
from whowrote.index.query import bag
from whowrote.model_selection.splitter import Splitter
from whowrote.settings import TokenSpec
from whowrote.text.fingerprints import Fingerprints, fingerprints_of
from whowrote.text.passages import middle
from whowrote.text.streams import CAPITAL, LETTER, character_classes
from whowrote.text.tokenisers import tokenise
from whowrote.text.variants import levelled

# Only the middle of a longer text is read, and a shorter one has too few names to tell.
_LONGEST, _SHORTEST = 30_000, 2_000
# Words are counted over the corpus in a table of this many bits of their hashes.
_BITS = 22
_FEW_CAPITALS = 0.005
_OVERLAP = 0.2  # of the shorter text's passages
# Chosen on the development chapters, Latin and fan fiction, against the news and Japanese.
_OWN_SHARE = 0.4  # of a name's uses that are the author's
_LEAST_COSINE = 0.1  # between two texts' names
# Any corpus has a few texts that share names or passages. Below these shares of its texts, names
# are taken for chance, and passages need no warning.
_BY_NAMES_FROM, _WARN_FROM = 0.2, 0.03


class Relatives(NamedTuple):
    """How a corpus's texts go together for tuning and calibration."""

    splitter: Splitter
    related: Ints  # the positions of texts that go with others, though no `work` says so
    undivided: Ints  # the columns of authors whose texts all go together, and were parted anyway


def find_relatives(dataset: Dataset, progress: Progress = no_progress) -> Relatives:
    """Return the groups to hold out: works, joined where their texts seem to be related.

    An author who is left with one group falls back on their works, and then on their texts.
    """
    copies, by_names = _links(dataset, progress)
    # Where two texts both have a work, the user's word stands against a guess from names.
    declared = np.bincount(dataset.works)[dataset.works] > 1
    by_names = by_names[:, ~declared[by_names].all(axis=0)]
    if len(np.unique(by_names)) < _BY_NAMES_FROM * len(dataset):
        by_names = by_names[:, :0]
    _, firsts, numbers = np.unique(dataset.works, return_index=True, return_inverse=True)
    works = np.stack([np.arange(len(dataset)), firsts[numbers]])
    groups = _components(len(dataset), works, copies, by_names)
    pairs = np.hstack([copies, by_names])
    related = np.unique(pairs[:, dataset.works[pairs[0]] != dataset.works[pairs[1]]])
    related = related if len(related) >= _WARN_FROM * len(dataset) else related[:0]
    several = np.bincount(dataset.columns, minlength=dataset.width) > 1
    undivided = np.flatnonzero((Splitter(dataset, groups).groups_by_author == 1) & several)
    for links in ((works, copies), (copies,), ()) if len(undivided) else ():
        alone = Splitter(dataset, groups).groups_by_author[dataset.columns] == 1
        groups = np.where(alone, _components(len(dataset), *links), groups)
    return Relatives(Splitter(dataset, groups), related, undivided)


def _components(texts: int, *links: Ints) -> Ints:
    """For each text the first text that it is linked to, however indirectly."""
    labels, (one, other) = np.arange(texts), np.hstack([np.zeros((2, 0), np.int64), *links])
    while (labels[one] != labels[other]).any():
        np.minimum.at(
            labels, np.maximum(labels[one], labels[other]), np.minimum(labels[one], labels[other])
        )
        while (labels != labels[labels]).any():
            labels = labels[labels]
    return labels


def _links(dataset: Dataset, progress: Progress) -> tuple[Ints, Ints]:
    """Pairs [2, pair] of one author's texts: those that overlap, and those that share names."""

    def read(batch: tuple[Ints, list[str]]) -> tuple[Fingerprints, Ints, Hashes, Ints]:
        run, texts = batch[0], [levelled(middle(text, _LONGEST)) for text in batch[1]]
        long = np.flatnonzero(dataset.characters[run] >= _SHORTEST)
        holders, hashes, counts = _possible_names([texts[at] for at in long])
        return fingerprints_of(texts), run[long][holders], hashes, counts

    totals, prints, repeated = np.zeros(1 << _BITS, np.int64), [], [np.zeros((3, 0), np.int64)]
    runs = list(dataset.batches(np.arange(len(dataset))))
    for found, holders, hashes, counts in in_parallel(
        read, ((run, dataset.read(run)) for run in runs)
    ):
        words = (hashes >> np.uint64(64 - _BITS)).astype(np.int64)
        np.add.at(totals, words, counts)
        repeated.append(np.stack([holders, words, counts])[:, counts > 1])
        prints.append(found)
        progress(len(prints) / len(runs))
    index = CopyIndex().with_fingerprints(range(len(dataset)), Fingerprints.joined(prints))
    copies = np.stack(index.within().near(_OVERLAP)[:2])
    same_author = dataset.columns[copies[0]] == dataset.columns[copies[1]]
    holders, words, counts = np.hstack(repeated)
    return copies[:, same_author], _sharing_names(dataset.columns, holders, words, counts, totals)


def _possible_names(texts: list[str]) -> tuple[Ints, Hashes, Ints]:
    """The text, hash and count of each word with a capital; in a text without capitals, of any."""
    words = tokenise(TokenSpec("written", 1), texts)
    initials = character_classes()[words.stream.codes[words.starts]]
    holders = np.repeat(np.arange(len(texts)), np.diff(words.bounds))
    capitals = np.bincount(holders, initials == CAPITAL, len(texts))
    least = np.where(capitals < _FEW_CAPITALS * np.diff(words.bounds), LETTER, CAPITAL)
    kept = np.flatnonzero((initials >= least[holders]) & (words.ends - words.starts > 2))
    bags = bag(words.hashes[kept], np.searchsorted(kept, words.bounds))
    return (
        np.repeat(np.arange(len(texts)), np.diff(bags.bounds)),
        bags.hashes,
        bags.counts.astype(np.int64),
    )


def _sharing_names(columns: Ints, holders: Ints, words: Ints, counts: Ints, totals: Ints) -> Ints:
    _, names = np.unique(columns[holders] << _BITS | words, return_inverse=True)
    # The share that marks a word as an author's own rises with their share of the texts.
    shares = (np.bincount(columns) / len(columns))[columns[holders]]
    least = np.maximum(_OWN_SHARE, shares / (shares + 0.1 * (1 - shares)))
    kept = np.bincount(names, counts)[names] >= least * totals[words]
    holders, names, weights = holders[kept], names[kept], np.sqrt(counts[kept])
    weights /= np.sqrt(np.bincount(holders, weights**2)[holders])
    order = np.lexsort((holders, names))
    holders, weights = holders[order], weights[order]
    later, earlier = _neighbours(names[order], 8)
    pairs, which = np.unique(holders[later] * len(columns) + holders[earlier], return_inverse=True)
    cosines: Floats = np.bincount(which, weights[later] * weights[earlier]).astype(np.float64)
    linked = pairs[cosines >= _LEAST_COSINE]
    return np.stack([linked // len(columns), linked % len(columns)])


def _neighbours(keys: Ints, reach: int) -> tuple[Ints, Ints]:
    """The later and the earlier places of equal sorted keys, up to `reach` apart."""
    earlier = [np.flatnonzero(keys[step:] == keys[:-step]) for step in range(1, reach + 1)]
    later = [places + step for step, places in enumerate(earlier, 1)]
    return np.concatenate(later), np.concatenate(earlier)
