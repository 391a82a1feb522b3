"""The known texts behind an answer: a corpus's provenance."""

from datetime import datetime

from pydantic import BaseModel, Field

from whowrote.schemas.answers import Answer
from whowrote.schemas.common import Warning
from whowrote.schemas.jobs import Estimate, Outsiders, Scheme
from whowrote.settings import Cues


class CheckedText(BaseModel):
    """A stored text, with its checksum."""

    author: str
    name: str | None
    work: str | None
    characters: int
    checksum: str = Field(description="The first 32 digits of the SHA-256 of its text in UTF-8.")


class Measured(BaseModel):
    """The main figures of an evaluation."""

    created: datetime
    scheme: Scheme
    as_tuning: bool = False
    cues: Cues
    accuracy: float
    interval: tuple[float, float]
    correct: int
    evaluated: int
    outsiders: Outsiders | None
    tuned_on_them: bool = Field(description="Whether the same texts chose the settings.")
    warnings: list[Warning]


class DatedEstimate(Estimate):
    """A tuning's estimate, with its date."""

    created: datetime


class Provenance(Answer):
    """What another person needs to know that they have the same corpus, and how good it is."""

    corpus: str
    revision: int
    tuned: bool
    authors: int
    checksum: str = Field(description="Of all the texts' checksums and authors.")
    evaluation: Measured | None = Field(
        description="Of this revision and its settings: the latest `as_tuning`, or else the latest."
    )
    estimate: DatedEstimate | None = Field(description="From the tuning that made this revision.")
    items: list[CheckedText] = Field(description="One page of the texts, by author and name.")
    total: int
