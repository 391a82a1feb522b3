"""The request and the answer of `/segment`."""

from typing import ClassVar

from pydantic import BaseModel, Field

from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.attribution import Calibration
from whowrote.schemas.common import BackgroundOptions, BackgroundUsed, Warning
from whowrote.settings import Cues


class SegmentationOptions(BackgroundOptions):
    """Whom to consider, and by what cues."""

    candidates: list[str] | None = Field(
        default=None, min_length=1, description="Give segments only to these authors."
    )
    cues: Cues | None = Field(
        default=None,
        description="`style` is blind to layout, salutations and topic, and needs a tuning. "
        "`words` is blind to an edition. "
        "The default is the corpus's setting.",
    )


class SegmentationRequest(SegmentationOptions):
    """A text that may have several hands."""

    text: str = Field(description="It is never stored or logged.", examples=["A joint work..."])


class Segment(BaseModel):
    """A part of the text that has one hand."""

    start: int = Field(description="In code points of the text as sent.")
    end: int = Field(description="Where the next segment starts.")
    author: str | None = Field(description="Null where it is likely none of the candidates.")
    probability: float | None = Field(
        description="The chance that `author` is right, with outsiders allowed for. "
        "Null until the corpus is calibrated."
    )


class Hand(BaseModel):
    """One of a text's writers."""

    author: str | None = Field(description="Null stands for all who are not candidates.")
    share: float = Field(description="Of the text's characters.")


class Line(BaseModel):
    """One author's probability along the text."""

    author: str | None = Field(description="Null stands for all who are not candidates.")
    probability: list[float] = Field(description="One between each two neighbouring `edges`.")


class Curve(BaseModel):
    """The leading authors' probabilities along the text. Rough until the corpus is calibrated."""

    edges: list[int] = Field(description="They cut the text into at most 400 steps.")
    lines: list[Line] = Field(description="At most 12: the hands first, then the runners-up.")


class ChangeCosts(BaseModel):
    """The evidence that it takes to depart from one hand, as natural logs of odds."""

    change: float = Field(description="For each change of hand.")
    hand: float = Field(description="For each further hand.")


class Segmentation(Answer):
    """Who wrote which part of a text."""

    _question: ClassVar[Question] = "segment"

    name: str | None = Field(default=None, description="For a file.")
    segments: list[Segment] = Field(description="They cover the text in order, without overlap.")
    hands: list[Hand] = Field(description="By falling share.")
    curve: Curve
    costs: ChangeCosts
    cues: Cues = Field(description="The cues that were used.")
    revision: int = Field(description="The revision of the corpus that was read.")
    calibration: Calibration | None = Field(description="What the probabilities rest on.")
    background: BackgroundUsed | None = Field(default=None, description="If one was given.")
    warnings: list[Warning]
    text: str | None = Field(default=None, description="For a file: the text read from it.")


def hand_name(author: str | None) -> str:
    """Return what a hand is called in a table or a chart."""
    return "None of the candidates" if author is None else author
