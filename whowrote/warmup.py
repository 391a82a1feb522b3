"""Running every kernel once, so that no request waits for the compiler or for its cache.

`python -m whowrote.warmup` fills the cache at install time, the kernels of jobs included.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from whowrote.attribution.blend import FittedBlend, Weights
from whowrote.attribution.evidence import evidence_for
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.known_texts import KnownTexts
from whowrote.attribution.linear import Linear, LinearView
from whowrote.attribution.model import Model
from whowrote.attribution.segmentation import decoding
from whowrote.calibration.probabilities import Calibration
from whowrote.comparison import ridge
from whowrote.comparison.copies import CopyIndex
from whowrote.comparison.familiarity import Familiarity
from whowrote.comparison.similarity import PassageIndex, Space
from whowrote.comparison.vectors import Reading
from whowrote.cp2d.fit import expected_types
from whowrote.dataset import Dataset
from whowrote.index import tally
from whowrote.index.index import Index
from whowrote.index.profiles import Profiles, summed
from whowrote.index.query import bags_of
from whowrote.index.segments import for_kernels
from whowrote.model_selection.metrics import clopper_pearson
from whowrote.settings import Blend, Settings, TokenSpec
from whowrote.text import lz77
from whowrote.text.fingerprints import content_keys
from whowrote.text.tokenisers import tokenise

_TEXTS = ["one two three, one two", "three four five; four five"]


def warm_up_reading() -> None:
    """Load the kernels with which any text is read, and so learn whether the cache has them."""
    bags_of(Index(Settings().tokens), _TEXTS)


def warm_up_plain() -> None:
    """Load the kernels of an upload and of plain CP2D."""
    dataset, settings = Dataset.of(_TEXTS, _TEXTS), Settings()
    CopyIndex.of(_TEXTS).copied(_TEXTS)
    tally.spellings(tally.count(settings.tokens, _TEXTS, [0, 1]), np.arange(1))
    index = dataset.index(settings.tokens)
    profiles = Profiles.of([summed([index.profile(0), index.profile(1)])])
    Profiles.from_bytes(profiles.to_bytes(), np.diff(profiles.bounds))
    for_kernels(index.segments * 2)
    index.holders(np.zeros(1, np.int32))
    dataset.model(settings).predict(_TEXTS)


def warm_up(pause: Callable[[], None] = lambda: None) -> None:
    """Load what requests and plain evaluations use, and call `pause` before each part."""
    dataset = Dataset.of(_TEXTS, _TEXTS)
    style = Blend((TokenSpec("written", 1, keep=frozenset(["one"])),), linear=True)
    tuned = Settings(TokenSpec("char", 2, passage=2), blend=style, style=style)

    def explain(model: Model) -> None:
        model.predict(_TEXTS)
        pause()
        evidence_for(model, KnownTexts.of(dataset), _TEXTS[0], model.index.ranked, 0, 1)

    steps: list[Callable[[], object]] = [
        warm_up_plain,
        lambda: tokenise(TokenSpec("lz77", window=len(_TEXTS[0])), _TEXTS),
        lz77.warm_up,
        decoding.warm_up,
        _compare,
        lambda: expected_types(0.5, 1.0, 2),
        lambda: content_keys(_TEXTS),
        lambda: dataset.model(Settings()).predict(_TEXTS, held_out_from=dataset.columns),
        lambda: clopper_pearson(1, 2),
        lambda: explain(dataset.model(Settings(fragment_size=2))),
        lambda: explain(dataset.model(tuned, _made_up(tuned))),
    ]
    for step in steps:
        pause()
        step()


def _compare() -> None:
    reading = Reading(_TEXTS)
    space = Space.of([Settings().tokens], [reading])
    rows = space.rows(reading)
    index = PassageIndex([rows], space.size)
    index.components(rows.ids, index.similarities(rows)[0])
    index.products(rows.ids, np.ones(len(rows.ids)))


def _made_up(settings: Settings) -> Fitted:
    """Fitting would load kernels that no request needs."""
    assert settings.blend
    one, weights, (tokens,) = np.ones(1), Weights.even(1, 2), settings.blend.views
    levels = np.zeros((1, 2), np.int8)
    view = LinearView(tokens, np.zeros(1, np.uint64), np.ones(1, np.float32), levels)
    blend = FittedBlend(np.arange(2), weights, weights, Linear([view], np.zeros(2)))
    calibration = Calibration(one, one, np.ones((1, 2)), np.ones((1, 3)), np.ones(2))
    fitted = Fitted(settings, Familiarity(one, one, one), calibration, blend)
    return replace(fitted, style=fitted)


def compile_everything() -> None:
    """Compile the kernels of jobs too."""
    from whowrote.model_selection.tuning import tune

    warm_up()
    words = np.random.default_rng(0).choice(" ".join(_TEXTS).split(), (24, 60))
    authors = [str(number % 3) for number in range(len(words))]
    tune(Dataset.of([" ".join(text) for text in words], authors), "all").fit()
    reading = Reading(_TEXTS)
    space = Space.of([Settings().tokens], [reading])
    ridge.Ridge([space.rows(reading)], space.size, np.arange(2), 2, 0).solve(np.zeros(2, np.bool_))


if __name__ == "__main__":
    compile_everything()
