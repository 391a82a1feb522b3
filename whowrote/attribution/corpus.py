"""A corpus as a question takes it, with the models that are made only when they are asked for."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

from whowrote.attribution.blend import MOST_LINEAR_AUTHORS
from whowrote.attribution.known_texts import KnownTexts
from whowrote.attribution.model import Model
from whowrote.attribution.segmentation.costs import learn_costs
from whowrote.attribution.segmentation.decoding import Costs
from whowrote.attribution.segmentation.hands import USUAL_COSTS
from whowrote.comparison.views import ridge_settings
from whowrote.dataset import Dataset
from whowrote.model_selection.trainer import fit
from whowrote.settings import Cues, Json

Build = Callable[[Model, Dataset], Any]
# Returns what a function makes of the corpus, which is kept under a key until the next write, and
# the corpus that it was made of. That is a later one if a write has come between.
Derive = Callable[[Hashable, Build], tuple[Any, "Corpus"]]

# A ridge model of so many tokens takes seconds. A larger corpus meets a background with its own.
_MOST_TOKENS = 3_000_000


@dataclass(frozen=True, slots=True)
class Corpus:
    """A model with what an answer says of where it came from."""

    model: Model
    known: KnownTexts
    revision: int
    fitted_revision: int | None
    tuned: bool
    derive: Derive

    @classmethod
    def of(cls, model: Model, dataset: Dataset, revision: int, *, tuned: bool) -> Corpus:
        """Return the corpus of some texts in memory."""
        made: dict[Hashable, Any] = {}

        def derive(key: Hashable, build: Build) -> tuple[Any, Corpus]:
            if key not in made:
                made[key] = build(model, dataset)
            return made[key], corpus

        corpus = cls(model, KnownTexts.of(dataset), revision, revision, tuned, derive)
        return corpus

    def under(self, cues: Cues, *, background: bool = False) -> Corpus:
        """Return the corpus with the model that ranks under these cues, and against a background.

        A blend's other terms follow the subject and the kind, which a background is there to take
        out. So the ridge model then ranks alone.
        """
        index = self.model.index
        is_small = index.frequencies.total <= _MOST_TOKENS and index.width <= MOST_LINEAR_AUTHORS
        wanted = cues == "words" or (cues == "all" and background and is_small)
        if not wanted or not len(index.ranked):
            return self

        def build(model: Model, dataset: Dataset) -> Model:
            settings = ridge_settings(model.settings, cues, dataset.function_words)
            return replace(model, stand_in=dataset.model(settings, fit(settings, dataset)))

        model, corpus = self.derive(("stand-in", cues), build)
        return replace(corpus, model=model, fitted_revision=corpus.revision, tuned=True)

    def calibration(self, cues: Cues) -> Json | None:
        """Return what the probabilities under these cues rest on, as an answer gives it."""
        model = self.model.under(cues)
        if not (model.fitted and model.calibrated):
            return None
        return {"revision": self.fitted_revision, "texts": model.fitted.texts}

    def change_costs(self, cues: Cues) -> Costs:
        """Return what a change of hand costs. A stand-in has no held-out texts to show it."""
        if self.model.under(cues) is self.model.stand_in:
            return USUAL_COSTS
        costs: Costs = self.derive(
            ("change costs", cues), lambda model, dataset: learn_costs(model.under(cues), dataset)
        )[0]
        return costs
