"""Held-out texts with their scores: what calibration, a blend's weights and evaluation rest on."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from whowrote._native.arrays import Flags, Floats, Ints, Singles
from whowrote._native.progress import Progress
from whowrote._native.threads import batches, in_parallel
from whowrote.attribution.model import NOBODY, Model
from whowrote.attribution.surprise import surprises
from whowrote.calibration.fitting import Ranked
from whowrote.comparison.familiarity import familiar_shares
from whowrote.comparison.vectors import Reading
from whowrote.cp2d.scores import MOST_CELLS
from whowrote.dataset import Dataset

# Among more authors than fit, the closest rivals are kept, and a few stand for all the others.
_MOST_OPTIONS, _CLOSEST = 80, 48
# A run of texts takes a fraction of a second, so that progress is told and cancelling is prompt.
_MOST_CHARACTERS = 500_000
_MOST_WORK = 40_000_000


class Variant(NamedTuple):
    """A form of a held-out text."""

    text: str
    sample_weight: float = 1.0
    start: int = -1  # of a passage in its text


# A text's position and the text, to other forms of it.
Variants = Callable[[int, str], Sequence[Variant]]


class HeldOut(NamedTuple):
    """A row for each text or variant of one. Its options are authors, the true one first."""

    positions: Ints  # of the text that it comes from
    original: Flags  # the whole text, as it was written
    starts: Ints  # of a passage, or −1 for the text itself in any layout
    sample_weights: Floats
    best: Ints  # the column that was predicted, or NOBODY
    tokens: Ints
    familiar: Floats
    columns: Ints  # [row, option]
    option_weights: Floats  # how many authors each option stands for; 0 pads a row
    scores: Floats
    surprises: Floats
    lengths: Ints  # in the first view that ranks
    terms: Singles  # [row, option, term], if asked for

    @classmethod
    def joined(cls, parts: Sequence[HeldOut]) -> HeldOut:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: Flags | Ints) -> HeldOut:
        fields: tuple[Any, ...] = self
        return HeldOut(*(field[rows] for field in fields))

    @property
    def right(self) -> Flags:
        """The rows that were given to their true author, who must be in the model."""
        return np.asarray(self.best == self.columns[:, 0])

    @property
    def usable(self) -> Flags:
        """The rows that have tokens, and whose true author and a rival could be ranked."""
        ranked = np.isfinite(self.scores)
        return np.asarray((self.tokens > 0) & ranked[:, 0] & ranked[:, 1:].any(axis=1))

    def ranked(self, objections: Floats | None = None) -> Ranked:
        """Return the rows as calibration takes them."""
        objections = np.zeros(self.scores.shape) if objections is None else objections
        tables = self.scores, self.option_weights, self.surprises, objections
        return Ranked(*tables, self.lengths, self.sample_weights)

    def laid_out_as(self, other: HeldOut, table: Floats) -> Floats:
        """Return a table of ours for another's rows and options, with 0 where we have none."""
        forms = zip(self.positions.tolist(), self.starts.tolist(), strict=True)
        places, laid = {form: row for row, form in enumerate(forms)}, np.zeros(other.scores.shape)
        for row, form in enumerate(
            zip(other.positions.tolist(), other.starts.tolist(), strict=True)
        ):
            if (own := places.get(form)) is not None:
                theirs, ours = np.nonzero(other.columns[row, :, None] == self.columns[own])
                laid[row, theirs] = table[own, ours]
        return np.where(np.isfinite(laid), laid, 0)


def runs_of(dataset: Dataset, positions: Ints, authors: int) -> Iterator[Ints]:
    """Yield the positions in runs small enough to score at once against so many authors."""
    most = min(_MOST_CHARACTERS, _MOST_WORK // max(1, authors))
    sizes = np.maximum(dataset.characters[positions], most * authors // MOST_CELLS + 1).tolist()
    for places in batches(range(len(positions)), sizes.__getitem__, most):
        yield positions[places]


def predict_held_out(
    model: Model,
    dataset: Dataset,
    positions: Ints,
    progress: Progress,
    *,
    truths: Ints | None = None,
    in_model: bool = False,
    variants: Variants | None = None,
    terms_of: Model | None = None,
) -> HeldOut:
    """Return the model's predictions for some texts of a dataset, on all cores.

    `truths` gives every text's column in the model, if not its own, or NOBODY. Texts that are
    `in_model` are subtracted one at a time. `terms_of` has the blend whose terms are wanted.
    """
    owners = dataset.columns if truths is None else truths

    def predict(batch: tuple[Ints, list[str]]) -> HeldOut:
        run, texts = batch
        rows = list(zip(run.tolist(), map(Variant, texts), strict=True))
        if variants:
            rows += [(at, form) for at, whole in rows for form in variants(at, whole.text)]
        places, texts = np.array([at for at, _ in rows]), [form.text for _, form in rows]
        reading = Reading(texts)
        found = model.ranked(reading, model.index.ranked, 1, owners[places] if in_model else None)
        scores = found.scores
        columns, option_weights = _options(scores, owners[places])
        terms, lengths = np.zeros((*columns.shape, 0), np.float32), found.lengths
        if terms_of and terms_of.blend:
            terms, lengths = terms_of.blend.terms(reading, columns)
        return HeldOut(
            places,
            np.arange(len(texts)) < len(run),
            np.array([form.start for _, form in rows]),
            np.array([form.sample_weight for _, form in rows]),
            found.best,
            np.where(owners[places] == NOBODY, 0, found.cp2d.query.tokens),
            familiar_shares(model.index, found.cp2d.query),
            columns,
            option_weights,
            np.where(option_weights > 0, np.take_along_axis(scores, columns, axis=1), -np.inf),
            surprises(model.index, found.cp2d, columns),
            lengths,
            terms,
        )

    if in_model:
        _ = model.index.histograms  # worked out here once, not by each thread
    parts, done = [], 0
    runs = runs_of(dataset, positions, dataset.width if truths is None else model.index.width)
    for part in in_parallel(predict, ((run, dataset.read(run)) for run in runs)):
        parts.append(part)
        done += int(part.original.sum())
        progress(done / len(positions))
    return HeldOut.joined(parts)


def _options(scores: Floats, truths: Ints) -> tuple[Ints, Floats]:
    """Each row's true author and then rivals, with how many authors each of them stands for."""
    keys, authors = -scores, scores.shape[1]
    keys[np.arange(len(keys)), truths] = -np.inf
    edges = np.arange(min(authors, _MOST_OPTIONS) + 1)
    if authors > _MOST_OPTIONS:
        # The parts of the ranking that one rival stands for grow geometrically.
        growth = np.geomspace(1, authors - _MOST_OPTIONS + 1, _MOST_OPTIONS - _CLOSEST + 1)
        edges[_CLOSEST:] += growth.round().astype(np.int64) - 1
    columns = np.argsort(keys, axis=1)[:, (edges[:-1] + edges[1:] - 1) // 2]
    columns = np.ascontiguousarray(columns)
    return columns, np.diff(edges) * np.isfinite(
        np.take_along_axis(scores, columns, axis=1)
    ).astype(float)
