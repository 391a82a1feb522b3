import numpy as np
import pytest

from app.cp2d.dataset import no_progress
from app.cp2d.query import bags_of, query_of
from app.cp2d.scoring import score
from app.cp2d.settings import Settings, Tokens
from app.evaluation.counts import TextCounts
from tests.evaluation.voices import labelled, voices


@pytest.mark.parametrize("tokens", [Tokens("osf", 4), Tokens("word", 2), Tokens("lz77", window=50)])
def test_an_index_from_counts_scores_as_one_from_the_texts(tokens):
    dataset = labelled([*voices([4, 4, 3]), ("Mute", "")]).dataset
    kept = np.flatnonzero(dataset.columns != 1)[1:]
    ours = TextCounts(dataset, tokens, no_progress).index(kept, no_progress)
    texts = dataset.read(range(len(dataset)))
    first, second = (
        score(index, query_of(index, bags_of(index, texts)), Settings(tokens)).log_probability
        for index in (ours, dataset.subset(kept).index(tokens))
    )
    assert np.array_equal(first, second)
