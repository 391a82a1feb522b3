"""The shapes that every part of the API shares."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Withheld = Annotated[
    str | None,
    Field(description="The code of the warning for which no figure should be shown to people."),
]


class Request(BaseModel):
    """The base of a request's body. It refuses unknown fields, which are typos, and `"5"` for 5."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class BackgroundOptions(Request):
    """Texts by other people that are like the questioned one in kind. Give one of the two."""

    background: list[str] | None = Field(
        default=None,
        description="Five texts or more of the same genre, task, period or edition. Not stored.",
    )
    background_corpus: str | None = Field(
        default=None, description="A corpus whose texts most like the questioned one serve so."
    )


class BackgroundUsed(BaseModel):
    """The background that an answer rests on."""

    texts: int
    corpus: str | None = Field(default=None, description="Only for a stored one.")
    revision: int | None = Field(default=None, description="Only for a stored one.")


TOGETHER = "Each text has the batch's others as its background."


class Warning(BaseModel):
    """Something that the user should know, though the work was done."""

    code: str = Field(examples=["short_text"])
    detail: str


class Problem(BaseModel):
    """Why a request or a job failed, in the form of RFC 9457."""

    status: int = Field(examples=[422])
    title: str = Field(examples=["Unprocessable Content"])
    code: str = Field(description="Stable: match on this.", examples=["text_too_short"])
    detail: str = Field(description="The cause and the way out.")


class Page[Item](BaseModel):
    """One page of a list, and the length of the whole."""

    items: list[Item]
    total: int


class Health(BaseModel):
    """The answer of a service that works."""

    status: str = Field(examples=["ok"])
    version: str = Field(examples=["1.0.0"])
