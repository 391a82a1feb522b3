"""Options in the query. Where a request writes or attributes, an unknown one is refused."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from app.api.outputs import Saving
from app.corpora.browsing import Window
from app.corpora.registry import DEFAULT_CORPUS
from whowrote.io import FORMATS, Options
from whowrote.names import corpus_name
from whowrote.schemas.common import TOGETHER, BackgroundOptions
from whowrote.settings import Cues


class InCorpus(BaseModel):
    """A query that names a corpus."""

    corpus: Annotated[str, AfterValidator(corpus_name)] = Field(
        default=DEFAULT_CORPUS, description="The corpus to work on."
    )

    @model_validator(mode="before")
    @classmethod
    def _takes_cues(cls, fields: Any) -> Any:
        # Lists pass over unknown options, but this one would seem to have been obeyed.
        if "cues" in fields and "cues" not in cls.model_fields:
            raise ValueError("this route reads the texts as they are written, and takes no `cues`")
        return fields


class OnlyCorpus(InCorpus):
    """A query that names a corpus, and in which an unknown parameter is an error."""

    # A misspelt `corpus` would send a write to the wrong one.
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Paging(BaseModel):
    """Which part of a list to give."""

    limit: int = Field(default=100, ge=0, le=1000, description="How many items to list.")
    offset: int = Field(default=0, ge=0, lt=2**62, description="How many items to skip.")

    @property
    def window(self) -> Window:
        return Window(self.limit, self.offset)


class Listing(InCorpus, Paging):
    """A page of one of a corpus's lists."""


class ByAuthor(Listing):
    """A page of a list that may be kept to one author."""

    author: str | None = Field(default=None, description="Only this author's.")


class AuthorSearch(Listing):
    """A page of the authors, searched by name."""

    q: str | None = Field(default=None, description="Only authors whose name holds this.")


class Reading(OnlyCorpus):
    """How to read a body's files."""

    format: str | None = Field(default=None, description=f"One of {', '.join(FORMATS)}.")
    encoding: str | None = Field(default=None, description="Overrides the guess: `cp1250`.")
    text_column: str | None = Field(
        default=None, description="The column or key that has the text."
    )
    name_column: str | None = Field(
        default=None, description="The column or key that has the name."
    )
    join: int | None = Field(
        default=None, ge=1, description="Joins each sender's messages to this many characters."
    )

    @property
    def options(self) -> Options:
        return Options(**{name: vars(self).get(name) for name in Options.__slots__})


class Uploading(Reading):
    """How to read a body's files, and how to label their texts."""

    author: str | None = Field(default=None, description="Of a raw body, or of all the files.")
    name: str | None = Field(default=None, description="Of a single text.")
    work: str | None = Field(default=None, description="What all the texts are part of.")
    author_column: str | None = Field(
        default=None, description="The column or key that has the author."
    )
    work_column: str | None = Field(
        default=None, description="The column or key that has the work."
    )
    pattern: str | None = Field(default=None, description="As in `{id}_{author}_{work}`.")
    skip_damaged: bool | None = Field(default=None, description="Skip and list unreadable files.")
    listing: str | None = Field(
        default=None, description="All a folder's paths, one on a line, if this is a part of it."
    )


class WithBackground(Reading):
    """The same, for a question that may have a background."""

    background_corpus: str | None = Field(
        default=None, description=BackgroundOptions.model_fields["background_corpus"].description
    )


class Ranking(WithBackground, Saving):
    """Their bounds are checked with the body's fields."""

    top: int | None = Field(default=None, description="How many authors to list. By default 20.")
    candidates: list[str] | None = Field(default=None, description="Repeat it for each author.")
    unknown_prior: float | None = Field(
        default=None, description="The chance, before reading, that no candidate wrote it."
    )
    cues: Cues | None = Field(
        default=None, description="`style` is blind to layout, salutations and topic."
    )


class RankingMany(Ranking):
    """The options of a batch."""

    together: bool | None = Field(default=None, description=TOGETHER)


class Attributing(Ranking):
    """The options of an attribution."""

    explain: bool | None = Field(default=None, description="Add `evidence`.")
    against: str | None = Field(default=None, description="Whom to weigh the first author against.")
