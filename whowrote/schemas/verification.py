"""The requests and answers of verification."""

import os
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import BaseModel, Field, model_validator

from whowrote.errors import ArgumentError
from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.attribution import Evidence, Failure
from whowrote.schemas.common import (
    TOGETHER,
    BackgroundOptions,
    BackgroundUsed,
    Request,
    Warning,
    Withheld,
)
from whowrote.settings import Cues

if TYPE_CHECKING:
    from pandas import DataFrame

    from whowrote.reports.classes import ClassReport

_EXAMPLE = "It is a truth universally acknowledged..."
DEFAULT_RATE = 0.02
RATE = f"With `together`: the share of honest texts that may be flagged. By default {DEFAULT_RATE}."


class Suspect(Request):
    """Whose writing to compare with: give one of the two fields."""

    author: str | None = Field(default=None, description="An author of the corpus.")
    known: list[str] | None = Field(
        default=None, description="Texts that the suspect is known to have written. Not stored."
    )


class VerificationCase(Suspect):
    """A questioned text and its suspect."""

    text: str = Field(description="The questioned text. Not stored.", examples=[_EXAMPLE])
    name: str | None = Field(default=None, description="Comes back with the answer.")


class RatioOptions(BackgroundOptions):
    """The options that hold for one case and for a batch."""

    cues: Cues | None = Field(
        default=None,
        description="`style` is blind to layout, salutations and topic. By default, the corpus's.",
    )
    prior: float = Field(
        default=0.5, ge=0, le=1, description="The chance of the same author, before reading."
    )


class VerificationOptions(RatioOptions):
    """The options of one case."""

    explain: bool = Field(default=False, description="Add `evidence`.")
    tippett: bool = Field(
        default=False, description="Add `validation.tippett`, the ratio of each validation pair."
    )


class VerificationRequest(VerificationOptions, VerificationCase):
    """The body of `POST /verify`."""


class BatchOptions(RatioOptions):
    """The options of a batch."""

    together: bool = Field(default=False, description=TOGETHER)
    false_alarm_rate: float | None = Field(default=None, gt=0, le=0.2, description=RATE)

    @model_validator(mode="after")
    def _rate_needs_a_class(self) -> Self:
        if self.false_alarm_rate is not None and not self.together:
            raise ValueError("`false_alarm_rate` needs `together`, since the class sets the flag")
        return self

    @property
    def rate(self) -> float:
        """The rate of false alarms that holds."""
        return self.false_alarm_rate or DEFAULT_RATE


class VerificationBatchRequest(BatchOptions):
    """The body of `POST /verify/batch`."""

    cases: list[VerificationCase] = Field(description="Each is answered by itself.")


class Population(BaseModel):
    """The reference that a ratio rests on."""

    authors: int = Field(description="The corpus's authors, less the suspect and `left_out`.")
    texts: int = Field(description="Those authors' texts.")
    sampled_authors: int = Field(description="How many of them the sample was drawn from.")
    sampled_passages: int = Field(description="How many passages the sample has.")
    left_out: list[str] = Field(description="Authors who hold a copy of one of the case's texts.")


class Bounds(BaseModel):
    """The strongest ratios that the validation supports, as base-10 logarithms."""

    lower: float = Field(description="The strongest support for another author.")
    upper: float = Field(description="The strongest support for the same author.")


class Tippett(BaseModel):
    """The validation pairs' ratios, as base-10 logarithms in rising order."""

    same_author: list[float] = Field(description="Of the pairs that one author wrote.")
    other_author: list[float] = Field(description="Of the pairs that two authors wrote.")


class Validation(BaseModel):
    """How the method does on held-out pairs of the reference that are like the case in size.

    With a background the pairs are its texts against the suspect, and what they can't show is null.
    """

    pairs: int = Field(description="How many pairs there are, of both kinds.")
    same_author_pairs: int = Field(description="How many of them one author wrote.")
    authors: int | None = Field(description="How many authors the pairs were made from.")
    cllr: float | None = Field(description="The cost of their ratios: 0 is perfect, and 1 useless.")
    auc: float | None = Field(
        description="The chance that a same-author pair outscores another pair."
    )
    false_positive_rate: float = Field(
        description="The share of other-author pairs with this case's ratio or more."
    )
    false_negative_rate: float | None = Field(
        description="The share of same-author pairs with less than this case's ratio."
    )
    tippett: Tippett | None = Field(default=None, description="With `tippett`.")


class InContext(BaseModel):
    """A stretch of a text, with the words around it."""

    before: str
    match: str = Field(description="One of over 2,000 characters lacks its middle.")
    after: str


class Difference(BaseModel):
    """A habit that the questioned text has clearly more or less often than the known texts."""

    cue: Literal["style", "layout"]
    label: str = Field(examples=["a comma before “but”"])
    phrase: str = Field(description="What to ask `/concordance` for.", examples=[", but"])
    count: int = Field(description="In the questioned text.")
    rate: float = Field(description="Per 1,000 words of the questioned text.")
    author_count: int = Field(description="In the known texts, or in a sample of very long ones.")
    author_rate: float = Field(description="Per 1,000 words of those.")
    examples: list[InContext] = Field(description="From the side that has it more often.")


class SharedPassage(BaseModel):
    """A passage that two texts hold word for word."""

    text: InContext
    source: InContext | None = Field(description="Null if the key may not read stored texts.")


class Copy(BaseModel):
    """A text with which the questioned one has most of its words, or long passages, in common."""

    author: str | None = Field(description="Null if unknown, or if the key may not learn it.")
    name: str | None
    earlier: bool = Field(description="Whether it is a known text, and not one of the batch.")
    own: bool = Field(description="Whether it is by the same claimed author.")
    share: float = Field(description="The share of the questioned text that is in the passages.")
    passages: list[SharedPassage] = Field(description="The 20 longest, in the text's order.")


class Claimed(BaseModel):
    """Whose a text is said to be, and with `together` how it stands in its class."""

    author: str | None = Field(default=None, description="The suspect, if they were named.")
    flagged: bool | None = Field(
        default=None, description="Whether it is a copy of another's text, or unusual in style."
    )
    rank: int | None = Field(default=None, description="1 for the batch's most unusual text.")
    rarity: float | None = Field(
        default=None, description="The share of honest texts that look at least this unusual."
    )
    copies: list[Copy] | None = None


class Unanswered(Claimed, Failure):
    """A case that has no ratio. In a class it may still be flagged as a copy."""

    warnings: list[Warning] = []


class Verification(Claimed, Answer):
    """How much likelier the text is if the suspect wrote it than if somebody else did."""

    _question: ClassVar[Question] = "verify"

    name: str | None = Field(default=None, description="For a named case or a file.")
    log10_likelihood_ratio: float = Field(
        description="2 is 100 to 1 for the same author, and -2 is 100 to 1 for another."
    )
    probability: float = Field(description="Of the same author, given `prior`.")
    verdict: str = Field(
        description="The ratio in the words of ENFSI's scale.",
        examples=["moderate support for the same author"],
    )
    withheld: Withheld = None
    score: float = Field(description="The similarity before calibration, to which `evidence` sums.")
    bounds: Bounds = Field(description="What the ratio is kept within.")
    cues: Cues = Field(description="The cues that were read.")
    reference: Population = Field(description="Whom the suspect was weighed against.")
    validation: Validation = Field(description="The method's errors on cases like this one.")
    background: BackgroundUsed | None = Field(default=None, description="If one was given.")
    revision: int = Field(description="The corpus's revision, or 0 in the library.")
    warnings: list[Warning] = Field(description="Reasons to doubt the ratio.")
    evidence: Evidence | None = Field(default=None, description="With `explain`.")
    differences: list[Difference] | None = Field(
        default=None, description="With `explain`, and with `together` unless the text is a copy."
    )


class VerificationBatch(Answer):
    """The answers to a batch, in the order of its cases."""

    _question: ClassVar[Question] = "verify"

    results: list[Verification | Unanswered] = Field(description="A case that fails has `error`.")
    warnings: list[Warning] = Field(description="About reading the files, and about the class.")
    false_alarm_rate: float | None = Field(default=None, description="With `together`.")
    expected_false_alarms: float | None = Field(
        default=None, description="How many honest texts of this batch may be flagged, on average."
    )
    missing: list[str] | None = Field(
        default=None, description="The corpus's authors who have no text in the batch."
    )

    def to_frame(self) -> DataFrame:
        """Return the answer as a pandas table. A class's has the most unusual text first."""
        if self.missing is None:
            return super().to_frame()
        import pandas

        columns, rows = self._class().table()
        return pandas.DataFrame(rows, columns=columns).astype({"rank": "Int64"})

    def report(self, path: str | os.PathLike[str], *, student: object = None) -> None:
        """Write the report as one HTML file, or of a class the page for one `student`."""
        from whowrote.reports.notebook import save_report

        if self.missing is not None:
            name = None if student is None else str(student)
            save_report(path, lambda: self._class().file("html", name))
        elif student is None:
            super().report(path)
        else:
            raise ArgumentError("`student` is for a class. Ask with `together=True`.")

    def _repr_html_(self) -> str:
        return super()._repr_html_() if self.missing is None else self._class().summary()

    def _class(self) -> ClassReport:
        from whowrote.reports.classes import ClassReport

        return ClassReport(self.model_dump())
