"""Texts, authors and corpora, as requests and answers give them."""

from typing import ClassVar

from pydantic import BaseModel, Field

from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.common import Request, Warning


class NewText(Request):
    """A known text to store."""

    author: str = Field(examples=["Austen"])
    name: str | None = Field(default=None, examples=["Emma"])
    work: str | None = Field(default=None, description="Texts of one work are held out together.")
    text: str = Field(examples=["Emma Woodhouse, handsome, clever, and rich..."])


class TextSummary(BaseModel):
    """A stored text, without its body."""

    id: int
    author: str
    name: str | None
    work: str | None = None
    characters: int
    tokens: int


class Text(TextSummary):
    """A stored text."""

    text: str


class TextChange(Request):
    """What to change of a stored text. A field that is left out stays as it is."""

    author: str = Field(default="", description="An author of the corpus, or a new one.")
    name: str | None = Field(default=None, description="Null takes the name away.")
    work: str | None = Field(default=None, description="Null takes the text out of its work.")


class Author(BaseModel):
    """An author with their counts and their fitted α and θ."""

    name: str = Field(examples=["Austen"])
    texts: int
    tokens: int
    types: int
    alpha: float
    theta: float


class Upload(Answer):
    """What an upload changed."""

    added: int
    replaced: int
    unchanged: int
    revision: int
    warnings: list[Warning]
    texts: list[TextSummary]
    authors: list[Author] = Field(description="Those that were refitted.")


class ReadText(BaseModel):
    author: str | None = Field(description="Null if nothing says who wrote it.")
    name: str | None
    work: str | None = None
    origin: str = Field(description="The file, and the row if any.")
    text: str


class Preview(Answer):
    """What an upload would read."""

    texts: list[ReadText]
    warnings: list[Warning]


class Rename(Request):
    """An author's new name."""

    name: str = Field(examples=["Jane Austen"])
    merge: bool = Field(default=False, description="Allow the name of an existing author.")


class Token(BaseModel):
    """A token with its count."""

    token: str
    count: int
    p0: float = Field(description="The token's share of all the corpus's tokens.")


class GrowthPoint(BaseModel):
    tokens: int
    types: int = Field(description="Among the author's first so many tokens.")
    expected: float = Field(description="What the fitted α and θ predict.")


class Growth(Answer):
    """How an author's vocabulary grows."""

    _question: ClassVar[Question] = "growth"

    points: list[GrowthPoint]


class Corpus(BaseModel):
    """A corpus in a list."""

    name: str = Field(examples=["default"])
    texts: int
    authors: int
    revision: int
    tuned: bool = Field(description="Whether its settings come from a tuning.")


class CorpusChange(Request):
    """What may be changed of a corpus itself."""

    tuned: bool = Field(description="Whether its settings come from a tuning, as of its original.")
