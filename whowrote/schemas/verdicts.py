"""All that a verdict key is told. A field that is not here never reaches such a key."""

from pydantic import BaseModel, Field

from whowrote.schemas.attribution import Failure
from whowrote.schemas.common import Warning, Withheld


class Chance(BaseModel):
    """An author, and the probability that they wrote the text."""

    author: str
    probability: float | None


class RankedChance(Chance):
    """The same in a ranking."""

    chance: float | None = None


class Verdict(BaseModel):
    """An attribution without the figures that it rests on."""

    name: str | None = None
    author: str
    verdict: str = ""
    withheld: Withheld = None
    unknown_probability: float | None
    ranking: list[RankedChance]
    authors: int = Field(description="How many authors were ranked.")
    style: Chance | None = None
    warnings: list[Warning]


class VerificationVerdict(BaseModel):
    """A verification without the figures that it rests on."""

    name: str | None = None
    verdict: str
    withheld: Withheld = None
    probability: float
    warnings: list[Warning]


class Verdicts(BaseModel):
    """The answer to a batch of either kind."""

    results: list[Verdict | VerificationVerdict | Failure]
    warnings: list[Warning] = []
