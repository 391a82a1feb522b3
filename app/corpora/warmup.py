"""Running every kernel once, so that no request waits for the compiler or for its cache.

`python -m app.corpora.warmup` fills the cache at install time, the kernels of jobs included.
"""

import numpy as np

from app import learning
from app.cp2d import lz77, tally
from app.cp2d.dataset import Dataset, no_progress
from app.cp2d.fit import expected_types
from app.cp2d.profiles import Profiles, summed
from app.cp2d.query import bags_of, query_of
from app.cp2d.scoring import best_first, score
from app.cp2d.segments import for_kernels
from app.cp2d.sequential import token_log_probabilities
from app.cp2d.settings import Settings, Tokens
from app.cp2d.tokens import cut

_TEXTS = ["one two three, one two", "three four five; four five"]


def warm_up() -> None:
    """The kernels that requests use."""
    settings = Settings()
    for tokens in (Tokens("symbol", 1, passage=10), Tokens("lz77", window=10)):
        cut(tokens, _TEXTS)
    lz77.warm_up()
    tally.spellings(tally.count(settings.tokens, _TEXTS, [0, 1]), np.arange(1))
    index = Dataset.of(_TEXTS, _TEXTS).index(settings.tokens)
    profiles = Profiles.of([summed([index.profile(0), index.profile(1)])])
    Profiles.from_bytes(profiles.to_bytes(), np.diff(profiles.bounds))
    query = query_of(index, bags_of(index, _TEXTS))
    best_first(score(index, query, settings).log_probability, None, 1)
    for_kernels(index.segments * 2)
    score(index, query, Settings(fragment_size=2))
    token_log_probabilities(index, query, 0, 0, settings)
    expected_types(0.5, 1.0, 2)
    learning.warm_up()


def compile_everything() -> None:
    from app.evaluation import tune

    warm_up()
    learning.warm_up(learning=True)
    words = np.random.default_rng(0).choice(" ".join(_TEXTS).split(), (24, 60))
    authors = [str(number % 3) for number in range(len(words))]
    dataset = Dataset.of([" ".join(text) for text in words], authors)
    learning.learn(tune(dataset, "all", no_progress).settings, dataset, no_progress)


if __name__ == "__main__":
    compile_everything()
