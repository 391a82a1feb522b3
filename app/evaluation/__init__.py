"""How often attribution is right on a corpus, and which settings make it right most often."""

from app.evaluation.labels import Label, Labelled
from app.evaluation.schemes import Scheme, evaluate
from app.evaluation.spaces import Space
from app.evaluation.tuning import Tuning, tune

__all__ = ["Label", "Labelled", "Scheme", "Space", "Tuning", "evaluate", "tune"]
