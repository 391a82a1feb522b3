"""The words of a corpus: markers, the concordance and the table of frequencies."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field

from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.common import Page, Warning
from whowrote.settings import Cues

Measure = Literal["g2", "words", "zeta"]

SEGMENT_WORDS = 2000
_CUES = "`style` lists only the words that its model keeps. `words` levels accents, u/v and i/j."


class _Options(BaseModel):
    """They come in a query, where every value is a string."""

    model_config = ConfigDict(allow_inf_nan=False)


class MarkerOptions(_Options):
    """How an author's markers are found."""

    against: str | None = Field(
        default=None, description="One rival to compare with. By default it is all other authors."
    )
    measure: Measure = Field(
        default="g2", description="G² on the corpus's tokens, G² on whole words, or Craig's Zeta."
    )
    cues: Cues = Field(default="all", description=f"{_CUES} Any but `all` reads whole words.")
    segment_words: int = Field(
        default=SEGMENT_WORDS, ge=10, le=1_000_000, description="The length of Zeta's segments."
    )


class ConcordanceOptions(_Options):
    """What to look up: give one of the first three."""

    q: str | None = Field(
        default=None,
        min_length=1,
        max_length=200,
        description="Words and marks, or a habit's `phrase`.",
    )
    token: str | None = Field(
        default=None, min_length=1, description="In place of `q`: a token, as a marker counts it."
    )
    word: str | None = Field(
        default=None, min_length=1, description="Or a whole word, as markers and rates count it."
    )
    author: str | None = Field(default=None, description="Only this author's texts.")
    partial: bool = Field(default=False, description="Also match inside words, as a marker may.")
    context: int = Field(default=60, ge=0, le=1000, description="The characters on either side.")


class FrequencyOptions(_Options):
    """Which words the table of frequencies has."""

    words: int = Field(default=100, ge=1, le=10_000, description="How many of the commonest.")
    cues: Cues = Field(default="all", description=_CUES)


class Marker(BaseModel):
    """A token or a word that sets an author apart."""

    token: str
    count: int
    others: int = Field(description="Its count among all other authors, or the rival's.")
    ratio: float = Field(description="How many times as often the author uses it, smoothed.")
    weight: float = Field(description="G², or Zeta from 1 to 2. It orders the list.")
    share: float | None = Field(default=None, description="Under Zeta: of the author's segments.")
    others_share: float | None = Field(default=None, description="And of the others' segments.")


class ZetaSegment(BaseModel):
    """A segment of a text, as a point of the plot."""

    id: int
    author: str
    name: str | None
    x: float = Field(description="The share of its distinct words that are among `words`.")
    y: float = Field(description="The share that are among `others_words`.")


class ZetaPlot(BaseModel):
    """Both sides' segments, by how many of each side's markers they hold."""

    segment_words: int
    mean_words: int = Field(description="How long the segments really are.")
    masked_words: list[str]
    words: list[str] = Field(description="The author's first 500 markers.")
    others_words: list[str] = Field(description="The other side's.")
    segments: list[ZetaSegment] = Field(description="At most 1,000 of each side, evenly spaced.")


class MarkerPage(Page[Marker]):
    """Some of an author's markers, the weightiest first."""

    author: str
    against: str | None
    measure: Measure = Field(description="The measure that was used.")
    cues: Cues
    zeta: ZetaPlot | None = Field(description="Only under Zeta.")
    revision: int
    warnings: list[Warning]


class ConcordanceLine(BaseModel):
    """One use of a phrase in a stored text."""

    id: int = Field(description="The text's id.")
    author: str
    name: str | None
    before: str
    match: str = Field(description="The phrase as the text writes it.")
    after: str


class ConcordancePage(Page[ConcordanceLine]):
    """Some of the uses, in the order of the texts."""

    uses: dict[str, int] = Field(description="How many each author has in all, if any.")
    revision: int


class TextRates(BaseModel):
    """One text's row of the table of frequencies."""

    id: int
    author: str
    name: str | None
    work: str | None
    words: int = Field(description="The text's length, without masked words.")
    rates: list[float] = Field(description="Per 1,000 words, one for each of the table's `words`.")


class Frequencies(Answer):
    """The rates of a corpus's commonest words in each of its texts."""

    _question: ClassVar[Question] = "frequencies"

    words: list[str] = Field(description="The commonest first, and ties in alphabetical order.")
    items: list[TextRates] = Field(repr=False)
    total: int = Field(description="How many texts the corpus has.")
    cues: Cues
    revision: int
