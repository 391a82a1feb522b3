"""Jobs: what starts one, and what each kind gives as its result."""

from datetime import datetime
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, Field, model_validator

from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.common import Problem, Request, Warning
from whowrote.schemas.settings import Settings
from whowrote.settings import Cues

Space = Literal["paper", "all"]
Scheme = Literal["leave-one-out", "k-fold", "holdout"]


class EvaluationRequest(Request):
    """Which texts an evaluation holds out, and under which settings."""

    scheme: Scheme = "leave-one-out"
    folds: int = Field(default=10, ge=2, le=1000, description="For `k-fold`.")
    seed: int = Field(default=0, ge=0, lt=2**63, description="For `k-fold`.")
    test_corpus: str | None = Field(default=None, description="For `holdout`.")
    settings: Settings | None = Field(default=None, description="Changes to try without applying.")
    tune: Space | None = Field(default=None, description="Tune inside each fold, in this space.")
    cues: Cues | None = Field(default=None, description="By default the corpus's setting.")
    as_tuning: bool = Field(
        default=False, description="Take a tuning's own folds, and so give its figure and interval."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.as_tuning:
            chosen = self.model_fields_set & {"scheme", "folds", "seed"}
            if chosen or self.tune or self.test_corpus is not None:
                raise ValueError(
                    "`as_tuning` chooses the folds: give only `settings` or `cues` with it"
                )
            self.scheme = "k-fold"
        elif "scheme" not in self.model_fields_set:
            if self.test_corpus is not None:
                self.scheme = "holdout"
            elif self.tune or "folds" in self.model_fields_set:
                self.scheme = "k-fold"
        if (self.scheme == "holdout") != (self.test_corpus is not None):
            raise ValueError("the scheme `holdout` needs `test_corpus`, and no other takes it")
        if self.scheme != "k-fold" and "folds" in self.model_fields_set:
            raise ValueError("only the scheme `k-fold` takes `folds`")
        if self.tune and self.scheme == "leave-one-out":
            raise ValueError("`tune` would run once for each text: use the scheme `k-fold`")
        if self.tune and self.settings:
            raise ValueError("`tune` chooses the settings: give it or `settings`, not both")
        return self

    def as_job(self) -> dict[str, Any]:
        """Return every field, but of `settings` only the changes."""
        changes = self.settings and self.settings.model_dump(include=self.settings.model_fields_set)
        return self.model_dump() | {"settings": changes}


class TuningRequest(Request):
    """Which settings a tuning tries, and whether it applies the best."""

    space: Space = "all"
    apply: bool = Field(default=True, description="Make the result the corpus's settings.")


class Job(BaseModel):
    """Work that the service does in the background."""

    id: int
    kind: Literal["rebuild", "evaluation", "tuning", "calibration"]
    corpus: str
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    progress: float = Field(ge=0, le=1)
    created: datetime
    result: dict[str, Any] | None = Field(description="Left out (null) in a list of jobs.")
    error: Problem | None


class Rates(BaseModel):
    """Precision, recall and their harmonic mean."""

    precision: float
    recall: float
    f1: float


class AuthorRates(Rates):
    """How one author fared in an evaluation."""

    author: str
    texts: int
    correct: int
    predicted: int = Field(description="How many texts were given to this author.")


class Confusion(BaseModel):
    """How often one author's texts were given to another."""

    author: str
    predicted: str
    count: int


class HeldOutText(BaseModel):
    """The verdict on one text of an evaluation."""

    id: int
    author: str
    name: str | None
    work: str | None = None
    predicted: str | None
    correct: bool
    fold: int | None = None


class Fold(BaseModel):
    """One fold of an evaluation, with the settings that it was judged under."""

    fold: int
    settings: Settings
    accuracy: float
    correct: int
    evaluated: int


class Outsiders(BaseModel):
    """What became of authors' texts when each author was left out in turn."""

    texts: int
    accused: float | None = Field(description="The share given to somebody at 0.9 or more.")


class Evaluation(Answer):
    """The result of an evaluation."""

    _question: ClassVar[Question] = "evaluate"

    scheme: Scheme
    as_tuning: bool = False
    accuracy: float
    interval: tuple[float, float] = Field(description="95%, by Clopper and Pearson.")
    correct: int
    evaluated: int
    skipped: int
    micro: Rates
    macro: Rates
    outsiders: Outsiders | None = None
    authors: list[AuthorRates] = Field(repr=False)
    confusions: list[Confusion] = Field(repr=False)
    texts: list[HeldOutText] = Field(repr=False)
    folds: list[Fold] = Field(repr=False)
    settings: Settings | None = Field(description="Null if each fold was tuned by itself.")
    revision: int
    warnings: list[Warning]


class Trial(BaseModel):
    """One set of settings that a tuning tried."""

    settings: Settings
    accuracy: float
    texts: int | None
    sampled: bool | None
    chosen: bool


class Estimate(BaseModel):
    """Accuracy on texts that took no part in the choice. Null where there are too few."""

    accuracy: float | None
    interval: tuple[float, float] | None
    correct: int | None = Field(default=None, description="How many of the `texts` were right.")
    texts: int | None = Field(default=None, description="How many held-out texts it rests on.")


class Previous(Estimate):
    """The same estimate for the settings that the tuning found in place."""

    settings: Settings


class Tuning(Answer):
    """The result of a tuning."""

    _question: ClassVar[Question] = "tune"

    settings: Settings
    applied: bool
    accuracy: float = Field(description="On the texts that chose the settings, so too hopeful.")
    accuracy_note: str = Field(repr=False)
    baseline_accuracy: float
    estimate: Estimate | None = None
    previous: Previous | None = None
    texts: int
    sampled: bool
    revision: int | None = Field(default=None, description="The revision that its figures are of.")
    trials: list[Trial] = Field(repr=False)
    warnings: list[Warning]
