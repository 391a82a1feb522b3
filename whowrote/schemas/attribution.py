"""Attribution: its options and its answer."""

from typing import ClassVar, Literal

from pydantic import BaseModel, Field

from whowrote import verdicts
from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.common import (
    TOGETHER,
    BackgroundOptions,
    BackgroundUsed,
    Problem,
    Request,
    Warning,
    Withheld,
)
from whowrote.schemas.settings import Settings
from whowrote.settings import Cues
from whowrote.wording import chance


class RankingOptions(BackgroundOptions):
    """The options that one text and a batch share."""

    top: int = Field(default=20, ge=1, description="How many authors to list.")
    candidates: list[str] | None = Field(
        default=None, min_length=1, description="Rank only these authors."
    )
    unknown_prior: float | None = Field(
        default=None,
        ge=0,
        le=1,
        description="The chance, before reading, that none of the candidates wrote the text.",
    )
    cues: Cues | None = Field(
        default=None,
        description="`style` is blind to layout, salutations and topic, and `words` to an edition.",
    )


class AttributionOptions(RankingOptions):
    """The options for one text."""

    explain: bool = Field(default=False, description="Add `evidence`.")
    against: str | None = Field(
        default=None, description="Whom to weigh the first author against; by default the second."
    )


class AttributionRequest(AttributionOptions):
    """One text to attribute."""

    text: str = Field(examples=["It is a truth universally acknowledged..."])


class NamedText(Request):
    """A text of a batch, with a name for its result."""

    name: str | None = None
    text: str


class BatchOptions(RankingOptions):
    """The options for many texts."""

    together: bool = Field(default=False, description=TOGETHER)


class BatchRequest(BatchOptions):
    """Many texts to attribute, each by itself."""

    texts: list[str | NamedText] = Field(
        examples=[["A first text...", {"name": "letter", "text": "A second..."}]]
    )


class Ranked(BaseModel):
    """One author in a ranking."""

    author: str
    log_probability: float = Field(description="Exact CP2D under the corpus's settings.")
    new_types: int = Field(description="Types that the author never used, summed over fragments.")
    probability: float | None = Field(description="Calibrated; sums to 1 over the candidates.")
    chance: float | None = Field(
        default=None,
        description="The figure for people: `probability` × (1 − `unknown_probability`). "
        "Null where it is withheld, or not learnt yet.",
    )
    votes: int | None = Field(default=None, description="Only under the majority rule.")
    score: float | None = Field(default=None, description="Under a blend, or with a background.")


class Calibration(BaseModel):
    """What the probabilities rest on."""

    revision: int
    texts: int


class Span(BaseModel):
    start: int = Field(description="In code points of the text as sent.")
    end: int
    weight: float = Field(description="Positive speaks for `author`, negative for `against`.")


class WeightyToken(BaseModel):
    token: str
    count: int
    weight: float


class Stretch(Span):
    author: str = Field(description="Who leads when this stretch is attributed by itself.")


class Parts(BaseModel):
    """The lead by where its weight falls. With `baseline`, the four sum to it."""

    style: float = Field(description="Function words, punctuation and the shapes of words.")
    topic: float = Field(description="Names, numbers and the less common words.")
    layout: float = Field(description="White space, and the shapes of quotation marks and dashes.")
    salutations: float = Field(description="The greeting, sign-off and signature.")


class Habit(BaseModel):
    """A word or a habit of the questioned text that one side has clearly more often."""

    cue: Literal["style", "topic", "layout", "salutations"]
    label: str = Field(examples=["a comma before “but”"])
    phrase: str = Field(description="What to ask `/concordance` for.", examples=[", but"])
    count: int = Field(description="In the questioned text.")
    weight: float = Field(description="What falls on its characters. Habits may overlap.")
    rate: float = Field(description="Per 1,000 words of the questioned text.")
    author_rate: float = Field(description="Per 1,000 words of `author`'s known texts.")
    against_rate: float = Field(description="Per 1,000 words of `against`'s known texts.")
    places: list[tuple[int, int]] = Field(description="Where its first 20 uses start and end.")


class Evidence(BaseModel):
    """Why `author` is ahead of `against`."""

    author: str
    against: str
    baseline: float = Field(
        description="The part of the lead that no word carries, such as the authors' sizes."
    )
    spans: list[Span] = Field(description="They cover the text in order, without overlap.")
    tokens: list[WeightyToken] = Field(description="The weightiest each way, by falling weight.")
    timeline: list[Stretch]
    parts: Parts | None = None
    habits: list[Habit] | None = Field(default=None, description="By falling weight.")
    sampled: list[str] | None = Field(
        default=None, description="Those of the two whose habits were counted in a sample."
    )
    text: str | None = Field(default=None, description="For a file: the text read from it.")


class StyleVerdict(BaseModel):
    """The verdict on style alone."""

    author: str
    probability: float | None


class Attribution(Answer):
    """Who wrote a text: the candidates in order, and how sure that is."""

    _question: ClassVar[Question] = "attribute"

    name: str | None = Field(default=None, description="For a named text or a file.")
    author: str
    verdict: str = Field(default="", description="The answer and its doubt, in a plain sentence.")
    withheld: Withheld = None
    unknown_probability: float | None
    ranked_by: Literal["log_probability", "votes", "score"]
    ranking: list[Ranked]
    style: StyleVerdict | None = Field(default=None, description="Null until a tuning.")
    authors: int
    tokens: int
    types: int
    fragments: int
    revision: int
    calibration: Calibration | None
    background: BackgroundUsed | None = None
    warnings: list[Warning]
    evidence: Evidence | None = Field(
        default=None, description="With `explain`; null if there is only one candidate."
    )
    settings: Settings | None = Field(default=None, description="With `explain`.")
    text: str | None = Field(
        default=None,
        description="With `explain`, a file's text if there is no `evidence` to hold it.",
    )

    def __repr__(self) -> str:
        answer = verdicts.decide(self.model_dump(exclude={"evidence", "settings"}))
        chances = verdicts.chances_of(answer, 5)
        lines = [answer["verdict"], *(f"  {who}: {chance(share)}" for who, share in chances)]
        lines += [f"On style alone: {self.style.author}."] if self.style and chances else []
        return "\n".join([*lines, *(f"{w.code}: {w.detail}" for w in self.warnings)])

    __str__ = __repr__


class Failure(BaseModel):
    """A text of a batch that could not be attributed."""

    name: str | None = None
    error: Problem


class Batch(Answer):
    """The results of a batch, in the order sent."""

    _question: ClassVar[Question] = "attribute"

    results: list[Attribution | Failure]
    warnings: list[Warning] = Field(description="About reading the files.")
