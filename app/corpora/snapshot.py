"""A corpus at one revision, in memory. Nothing in it ever changes."""

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import orjson

from app.corpora.memory import Shared
from app.store.corpora import CorpusRow
from whowrote._native.arrays import AnyInts, Ids, Ints
from whowrote._native.supervision import supervised_by, supervisor
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.model import Model
from whowrote.authors import Authors
from whowrote.comparison.copies import CopyIndex
from whowrote.index.index import Index
from whowrote.index.postings import ABSENT
from whowrote.index.profiles import Fits
from whowrote.index.segments import Segment
from whowrote.settings import Json, Settings, TokenSpec
from whowrote.text.tokenisers import TOKENISER_VERSION

_BYTES_PER_AUTHOR = 300


@dataclass(frozen=True, slots=True)
class View:
    """One way of tokenising a corpus: its index, and its row in the database."""

    id: int | None  # None until it is stored
    index: Index
    tokeniser: str = TOKENISER_VERSION

    @property
    def stored_id(self) -> int:
        """The id of a view that is known to be stored."""
        assert self.id is not None
        return self.id


class StoredModel(NamedTuple):
    """What was fitted under the snapshot's settings, perhaps from an older revision."""

    revision: int
    fitted: Fitted

    @classmethod
    def from_bytes(cls, revision: int, model: bytes) -> StoredModel:
        """Even the process that fitted it uses what was stored, so that all answer alike."""
        fitted = Fitted.from_bytes(model)
        # An earlier release's fit counts as of no revision, so that it is made again.
        return cls(-1 if fitted.is_outdated else revision, fitted)


class EarlierCopies(NamedTuple):
    """The fingerprints of a corpus at a revision that has led to the present one."""

    copies: CopyIndex
    revision: int


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A corpus's row, settings, authors, views and fitted model, all of one revision."""

    row: CorpusRow
    settings: Settings = field(default_factory=Settings)
    authors: Authors = field(default_factory=Authors)
    stored_views: Mapping[TokenSpec, View] = field(default_factory=dict)
    stored_model: StoredModel | None = None
    # What an earlier revision derived, for those who can bring it up to date.
    inherited: dict[Hashable, Any] = field(default_factory=dict, init=False)
    _derived: dict[Hashable, Any] = field(default_factory=dict, init=False)
    _locks: dict[Hashable, threading.Lock] = field(default_factory=dict, init=False)

    @cached_property
    def views(self) -> dict[TokenSpec, View]:
        """One for each way of tokenising in the settings. Without texts, none need be stored."""
        stored = self.stored_views
        return {spec: stored.get(spec) or View(None, Index(spec)) for spec in self.settings.views}

    @cached_property
    def indexes(self) -> dict[TokenSpec, Index]:
        """The index of each view."""
        return {tokens: view.index for tokens, view in self.views.items()}

    @cached_property
    def view(self) -> View:
        """The view under which `log_probability` is computed."""
        return self.views[self.settings.tokens]

    @cached_property
    def model(self) -> Model:
        """What attributes texts at this revision."""
        fitted = self.stored_model and self.stored_model.fitted
        return Model(self.settings, self.authors, self.indexes, fitted)

    def derived[Value](self, key: Hashable, build: Callable[[], Value]) -> Value:
        """Return what `build` makes of this snapshot, built once. Its `nbytes` are counted."""
        if key not in self._derived:
            with self._locks.setdefault(key, threading.Lock()):
                if key not in self._derived:
                    with supervised_by(Shared(supervisor())):
                        self._derived[key] = build()
        value: Value = self._derived[key]
        return value

    def ready(self, key: Hashable) -> Any:
        """Return what `derived` has built already, or None."""
        return self._derived.get(key)

    def inherit(self, earlier: Snapshot) -> None:
        """Keep the fingerprints of a revision that this one has grown from."""
        kept = earlier.inherited.get(CopyIndex)
        if index := earlier.ready(CopyIndex):
            kept = EarlierCopies(index, earlier.row.revision)
        if kept and not self.ready(CopyIndex):
            self.inherited.setdefault(CopyIndex, kept)

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        derived: int = sum(getattr(value, "nbytes", 0) for value in list(self._derived.values()))
        return self._own_bytes + derived

    @cached_property
    def _own_bytes(self) -> int:
        indexes = sum(index.nbytes for index in self.indexes.values())
        fitted = self.stored_model.fitted.nbytes if self.stored_model else 0
        return indexes + fitted + _BYTES_PER_AUTHOR * len(self.authors)

    def describe_authors(self, columns: AnyInts | Sequence[int]) -> list[Json]:
        """Return these authors as the API shows them."""
        chosen = np.asarray(columns, np.int64)
        names = [self.authors.names[at] for at in chosen.tolist()]
        figures = self.authors.texts[chosen], *self.view.index.fits.take(chosen)
        rows = zip(names, *(figure.tolist() for figure in figures), strict=True)
        return [dict(zip(("name", "texts", *Fits._fields), row, strict=True)) for row in rows]


def moves_to(after: Authors, ids: Ints, fresh: Sequence[Segment]) -> Ids:
    """Return the `moves` of `Index.updated`, for an index whose columns had these authors' ids."""
    onward = np.arange(len(after) + 1, dtype=np.int32)
    onward[ABSENT] = ABSENT
    for segment in fresh:
        onward[segment.columns] = ABSENT
    return onward[:-1] if ids is after.ids else onward[after.columns_of(ids)]


def settings_of(row: CorpusRow) -> Settings:
    """Return the settings that a corpus's row holds."""
    return Settings.from_json(orjson.loads(row.settings)) if row.settings else Settings()
