"""Running every kernel once, so that no request waits for the compiler or for its cache.

`python -m whowrote.warmup` fills the cache at install time, the kernels of jobs included.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from whowrote.attribution.blend import FittedBlend, Weights
from whowrote.attribution.evidence import evidence_for
from whowrote.attribution.fitted import Fitted
from whowrote.attribution.linear import LinearView
from whowrote.attribution.model import Model
from whowrote.attribution.segmentation import decoding
from whowrote.calibration.novelty import Familiarity
from whowrote.calibration.open_set import FEATURES, OpenSet
from whowrote.calibration.probabilities import SLOPES, Calibration
from whowrote.comparison.copies import KnownTexts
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
from whowrote.text.fingerprints import FEWEST, containment, fingerprints_of, near_copies
from whowrote.text.tokenisers import tokenise
from whowrote.verification import similarity

_TEXTS = ["one two three, one two", "three four five; four five"]


def warm_up_reading() -> None:
    """Load the kernels with which any text is read, and so learn whether the cache has them."""
    bags_of(Index(Settings().tokens), _TEXTS)


def warm_up_plain() -> None:
    """Load the kernels of an upload and of plain CP2D."""
    dataset, settings = Dataset.of(_TEXTS, _TEXTS), Settings()
    near_copies(fingerprints_of(_TEXTS))
    tally.spellings(tally.count(settings.tokens, _TEXTS, [0, 1]), np.arange(1))
    index = dataset.index(settings.tokens)
    profiles = Profiles.of([summed([index.profile(0), index.profile(1)])])
    Profiles.from_bytes(profiles.to_bytes(), np.diff(profiles.bounds))
    for_kernels(index.segments * 2)
    index.holders(np.zeros(1, np.int32))
    dataset.model(settings).predict(_TEXTS)


def warm_up(pause: Callable[[], None] = lambda: None) -> None:
    """Load what requests and plain evaluations use, and call `pause` before each part."""
    dataset, known = Dataset.of(_TEXTS, _TEXTS), KnownTexts(lambda column: (_TEXTS, _TEXTS))
    style = Blend((TokenSpec("written", 1, keep=frozenset(["one"])),), linear=True)
    tuned = Settings(TokenSpec("char", 3, passage=10), blend=style, style=style)

    def explain(model: Model) -> None:
        model.predict(_TEXTS)
        pause()
        evidence_for(model, known, _TEXTS[0], model.index.ranked, 0, 1)

    steps: list[Callable[[], object]] = [
        warm_up_plain,
        lambda: tokenise(TokenSpec("lz77", window=10), _TEXTS),
        lz77.warm_up,
        decoding.warm_up,
        similarity.warm_up,
        lambda: expected_types(0.5, 1.0, 2),
        lambda: containment(np.arange(FEWEST, dtype=np.uint64), fingerprints_of(_TEXTS)),
        lambda: dataset.model(Settings()).predict(_TEXTS, held_out_from=dataset.columns),
        lambda: clopper_pearson(1, 2),
        lambda: explain(dataset.model(Settings(fragment_size=2))),
        lambda: explain(dataset.model(tuned, _made_up(tuned))),
    ]
    for step in steps:
        pause()
        step()


def _made_up(settings: Settings) -> Fitted:
    """Fitting would load kernels that no request needs."""
    one, weights = np.ones(1, np.float32), Weights.even(1, 2)
    linear = LinearView(np.zeros(1, np.uint64), one, one, np.zeros((1, 2), np.int8))
    calibration = Calibration(np.zeros(1), np.zeros(1), np.ones((1, SLOPES)))
    usual = Familiarity(np.zeros(1), np.ones(1), np.ones(1))
    blend = FittedBlend(np.arange(2), weights, weights, (linear,))
    fitted = Fitted(settings, 0, usual, calibration, OpenSet(np.zeros((1, FEATURES))), blend)
    return replace(fitted, style=fitted)


def compile_everything() -> None:
    """Compile the kernels of jobs too."""
    from whowrote.model_selection.tuning import tune

    warm_up()
    words = np.random.default_rng(0).choice(" ".join(_TEXTS).split(), (24, 60))
    authors = [str(number % 3) for number in range(len(words))]
    tune(Dataset.of([" ".join(text) for text in words], authors), "all").fit()


if __name__ == "__main__":
    compile_everything()
