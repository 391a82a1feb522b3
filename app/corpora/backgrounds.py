"""The background that a request gives or names."""

from collections.abc import Sequence

import numpy as np

from app.corpora.datasets import dataset_of
from app.corpora.registry import Registry
from whowrote.comparison.background import MOST_STORED, Background, StoredBackground, background_of
from whowrote.errors import InvalidError
from whowrote.names import corpus_name
from whowrote.schemas.common import BackgroundOptions


def background_for(
    registry: Registry, options: BackgroundOptions, batch: Sequence[str] = ()
) -> Background | None:
    """Return the background, if there is one. `batch` has the texts that are judged together."""
    if options.background_corpus is None:
        return background_of(options.background, batch)
    if options.background is not None or batch:
        detail = "Give `background_corpus` alone, without `background` or `together`."
        raise InvalidError("invalid_request", detail)
    with registry.reading(corpus_name(options.background_corpus)) as (tx, snapshot):

        def build() -> StoredBackground:
            dataset, row = dataset_of(tx, snapshot)[0], snapshot.row
            sample = np.arange(min(len(dataset), MOST_STORED))
            authors = [dataset.authors.names[column] for column in dataset.columns[sample]]
            return StoredBackground(dataset.read(sample), authors, row.name, row.revision)

        return snapshot.derived(Background, build)
