"""Labelled texts with their indexes: what fitting, tuning and evaluation work on."""

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import NO_HASHES, AnyInts, Hashes, Ints, by_first_use
from whowrote._native.progress import Progress, no_progress, step_of
from whowrote._native.supervision import supervisor
from whowrote._native.threads import batches
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import Model
from whowrote.authors import Authors
from whowrote.index.building import OnBatch, build_index, estimate_bytes
from whowrote.index.index import Index
from whowrote.index.subtraction import index_without
from whowrote.index.tally import BATCH_CHARACTERS, Counted
from whowrote.names import encoded, key_of
from whowrote.settings import Json, Settings, TokenSpec
from whowrote.text.fingerprints import content_keys
from whowrote.text.function_words import function_words

# An index's size is estimated from so many characters. A corpus of few more needs no estimate.
_SAMPLE = 2_000_000
_MOST_BYTES_PER_CHARACTER = 10
_TEXTS_FOR_WORDS = 3_000


class Entry(NamedTuple):
    """A known text, without its body."""

    id: int
    author: str
    name: str | None
    work: str | None
    characters: int
    digest: bytes

    @property
    def source(self) -> Json:
        """The fields by which an answer names the text."""
        return {"id": self.id, "author": self.author, "name": self.name}


class Dataset:
    """Text i has `characters[i]` characters and is by the author in column `columns[i]`.

    `read` fetches texts by position, perhaps from a database. Texts of one work have the same
    number in `works`, and a text without a work has a number of its own.
    """

    def __init__(
        self,
        read: Callable[[Ints], list[str]],
        columns: Ints,
        characters: Ints,
        authors: Authors,
        works: Ints | None = None,
        indexes: Mapping[TokenSpec, Index] | None = None,
    ) -> None:
        self._read = read
        self.columns = columns
        self.characters = characters
        self.authors = authors
        self.works = np.arange(len(columns)) if works is None else works
        self.indexes = dict(indexes or {})
        self._given = set(self.indexes)
        self._estimates: dict[TokenSpec, int] = {}

    @classmethod
    def of(
        cls, texts: Sequence[str], names: Sequence[str], works: Sequence[str | None] | None = None
    ) -> Dataset:
        """Return the dataset of some texts in memory, in the order given."""
        authors = Authors.of(names)
        column_of = {name: column for column, name in enumerate(authors.names)}
        columns = np.array([column_of[name] for name in names], np.int64)
        return cls(
            lambda positions: [texts[position] for position in positions],
            columns,
            np.array([len(text.strip()) for text in texts], np.int64),
            authors,
            None if works is None else number_works(columns, works),
        )

    def __len__(self) -> int:
        return len(self.columns)

    @property
    def width(self) -> int:
        """The number of authors."""
        return len(self.authors)

    @property
    def by_author(self) -> Ints:
        """The positions in the order in which an index counts the texts."""
        return np.argsort(self.columns, kind="stable")

    @cached_property
    def function_words(self) -> frozenset[str]:
        """The words that masking leaves, from the first texts in the order of their content."""
        sample = np.arange(min(len(self), _TEXTS_FOR_WORDS))
        return function_words(self.read(sample), self.columns[sample])

    def read(self, positions: AnyInts | Sequence[int]) -> list[str]:
        """Return the texts at these positions, without the blank space at their ends."""
        return [text.strip() for text in self._read(np.asarray(positions, np.int64))]

    def batches(self, positions: AnyInts, most_texts: int = 10_000) -> Iterator[Ints]:
        """Yield the positions in runs small enough to tokenise and score at once."""
        least = BATCH_CHARACTERS // max(1, most_texts) + 1
        sizes = np.maximum(self.characters, least).tolist()
        for batch in batches(positions.tolist(), sizes.__getitem__, BATCH_CHARACTERS):
            yield np.array(batch, np.int64)

    def subset(self, positions: Ints) -> Dataset:
        """Return some of the texts. The columns stay, even of authors who are left with none."""
        return Dataset(
            lambda chosen: self._read(positions[chosen]),
            self.columns[positions],
            self.characters[positions],
            self.authors,
            self.works[positions],
        )

    def without(self, held: Ints, settings: Settings) -> Dataset:
        """Return the other texts, with the indexes of these settings made by subtraction."""
        others = self.subset(np.delete(np.arange(len(self)), held))
        others.indexes |= self.model_without(settings, held).indexes
        return others

    def index(self, tokens: TokenSpec, progress: Progress = no_progress) -> Index:
        """Return an index of all the texts, which is built on first use and then kept."""
        if tokens not in self.indexes:
            self.reserve_memory([tokens])
            self.indexes[tokens] = self._build(tokens, progress)
        return self.indexes[tokens]

    def keep_only(self, views: Iterable[TokenSpec]) -> None:
        """Let go of the indexes that were built here, but for these."""
        for tokens in self.indexes.keys() - self._given - set(views):
            del self.indexes[tokens]

    def make_room(self) -> None:
        """Called between large steps. A subclass may hand freed memory back to the system."""

    def index_bytes(self, tokens: TokenSpec) -> int:
        """Return the memory that an index takes, or an estimate if it has not been built."""
        if tokens in self.indexes:
            return self.indexes[tokens].nbytes
        if (characters := int(self.characters.sum())) <= _SAMPLE:
            return _MOST_BYTES_PER_CHARACTER * characters
        if tokens not in self._estimates:
            self._estimates[tokens] = self._estimate(tokens)
        return self._estimates[tokens]

    def reserve_memory(self, views: Iterable[TokenSpec]) -> None:
        """Ask the work's supervisor for room to build these indexes, beside those built so far."""
        if supervisor().room() < math.inf:
            built = {*self.indexes, *views} - self._given
            supervisor().need("indexes", sum(map(self.index_bytes, built)))

    def model(
        self, settings: Settings, fitted: Fitted | None = None, progress: Progress = no_progress
    ) -> Model:
        """Return the model of these texts, building the indexes that it lacks."""
        views = settings.views
        self.reserve_memory(views)
        indexes = {
            view: self.index(view, step_of(progress, number, len(views)))
            for number, view in enumerate(views)
        }
        return Model(settings, self.authors, indexes, fitted)

    def model_without(
        self, settings: Settings, held: Ints, progress: Progress = no_progress
    ) -> Model:
        """Return the unfitted model of the other texts, by subtracting these from the indexes."""
        self.make_room()
        held = held[np.argsort(self.columns[held], kind="stable")]
        batches, indexes = [(self.read(run), self.columns[run]) for run in self.batches(held)], {}
        for number, view in enumerate(settings.views):
            step = step_of(progress, number, len(settings.views))
            indexes[view] = index_without(self.index(view), batches, step)
        return Model(settings, self.authors, indexes)

    def _build(self, tokens: TokenSpec, progress: Progress) -> Index:
        on_batch, done = self._on_batch(tokens), 0

        def take_in(batch: Counted, new_types: Ints) -> None:
            nonlocal done
            on_batch(batch, new_types)
            done += len(batch.tokens)
            progress(done / len(self))

        return build_index(tokens, self._by_author(), self.width, take_in)

    def _on_batch(self, tokens: TokenSpec) -> OnBatch:
        """A subclass may note more of the texts than an index keeps."""
        return lambda *_: None

    def _by_author(self) -> Iterator[tuple[list[str], Ints]]:
        return ((self.read(run), self.columns[run]) for run in self.batches(self.by_author))

    def _estimate(self, tokens: TokenSpec) -> int:
        """Scale up the index of a seeded sample of whole authors, or of the start of one."""
        total, random = int(self.characters.sum()), np.random.default_rng(0)
        order = np.argsort(
            random.permutation(self.width)[by_first_use(self.columns)], kind="stable"
        )
        sample = order[: np.searchsorted(np.cumsum(self.characters[order]), _SAMPLE) + 1]
        texts = [text[:_SAMPLE] for text in self.read(sample)]
        return estimate_bytes(tokens, texts, self.columns[sample], total, self.width)


def digest_of(body: bytes) -> bytes:
    """Return the 16 bytes by which a text's content is known."""
    return hashlib.sha256(body).digest()[:16]


def content_order(keys: Hashes, digests: Sequence[bytes]) -> Ints:
    """Return the order of texts by their `content_keys`, which seeds every draw and fold.

    So no result depends on the authors' names, the order of uploads, or the texts' layout.
    """
    return np.lexsort((np.array([int.from_bytes(digest[:7]) for digest in digests]), keys))


def in_content_order(texts: Sequence[str]) -> list[int]:
    """Return the `content_order` of texts in memory. One that can't be stored is an error."""
    digests = [digest_of(encoded(text, f"Text {at}")) for at, text in enumerate(texts)]
    keys = [content_keys(run) for run in batches(texts, len, BATCH_CHARACTERS)]
    order: list[int] = content_order(np.concatenate([NO_HASHES, *keys]), digests).tolist()
    return order


def number_works(columns: Ints, works: Sequence[str | None]) -> Ints:
    """Return for each text the position of the first text of its author's work."""
    numbers, firsts = np.arange(len(columns)), dict[tuple[int, str], int]()
    for position, work in enumerate(works):
        if work is not None:
            numbers[position] = firsts.setdefault((columns[position], key_of(work)), position)
    return numbers
