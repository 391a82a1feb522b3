"""The costs of a change of hand, learnt once for each revision of a stored corpus."""

from app.corpora.datasets import dataset_of
from app.corpora.registry import Registry
from whowrote.attribution.segmentation.costs import learn_costs
from whowrote.attribution.segmentation.decoding import Costs
from whowrote.settings import Cues


def change_costs(registry: Registry, corpus: str, cues: Cues) -> Costs:
    """Return the costs for the corpus as it stands. The first call after a write learns them."""
    with registry.reading(corpus) as (tx, snapshot):
        return snapshot.derived(
            ("change costs", cues),
            lambda: learn_costs(snapshot.model.under(cues), dataset_of(tx, snapshot)[0]),
        )
