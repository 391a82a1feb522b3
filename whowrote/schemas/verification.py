"""The requests and answers of verification."""

from pydantic import BaseModel, Field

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

_EXAMPLE = "It is a truth universally acknowledged..."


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


class Verification(BaseModel):
    """How much likelier the text is if the suspect wrote it than if somebody else did."""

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


class VerificationBatch(BaseModel):
    """The answers to a batch, in the order of its cases."""

    results: list[Verification | Failure] = Field(description="A case that fails has `error`.")
    warnings: list[Warning] = Field(description="About reading the files.")
