"""A corpus's settings, as requests and answers give them."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from whowrote.schemas.common import Request
from whowrote.settings import Base, Cues, Kind, Rule

_LARGEST = 2**31 - 1

MaskedWords = Annotated[
    list[Annotated[str, Field(min_length=1, max_length=1000)]],
    Field(
        max_length=5000,
        description="Words that style, Delta and the frequencies never see, such as names.",
    ),
]


class _Sized(Request):
    n: int | None = Field(default=None, ge=1, description="For every kind but `lz77`.")
    window: int | None = Field(default=None, ge=3, description="For `lz77`.")

    def check_size(self, kind: str) -> Self:
        needed, other = ("window", "n") if kind == "lz77" else ("n", "window")
        if getattr(self, needed) is None or getattr(self, other) is not None:
            raise ValueError(f"{kind} tokens take `{needed}`, and no `{other}`")
        return self


class Tokens(_Sized):
    """The tokens under which `log_probability` is computed."""

    kind: Literal["osf", "char", "word", "symbol", "lz77"]

    @model_validator(mode="after")
    def _sized(self) -> Self:
        return self.check_size(self.kind)


class View(_Sized):
    """One way in which a blend tokenises a text."""

    kind: Kind
    passage: int | None = Field(
        default=None,
        ge=10,
        le=_LARGEST,
        description="Count a type once in each passage of about so many characters.",
    )

    @model_validator(mode="after")
    def _sized(self) -> Self:
        return self.check_size(self.kind)


class Blend(Request):
    """Chosen by a tuning. Its weights are learnt from the corpus, and are no setting."""

    views: list[View] = Field(min_length=1, max_length=12)
    linear: bool = Field(default=False, description="Whether the ridge model takes part.")


class StyleView(View):
    """One way of tokenising the masked text."""

    kind: Literal["char", "written"]


class Style(Request):
    """The model of style, as a tuning sets it: a blend of views of the masked text."""

    views: list[StyleView] = Field(min_length=1, max_length=4)
    linear: bool = Field(default=False, description="Whether the ridge model takes part.")
    words: list[Annotated[str, Field(min_length=1, max_length=1000)]] = Field(
        max_length=5000, description="The words, in lower case, that are not masked.", repr=False
    )


class Settings(Request):
    """In a request, what is left out stays as it is."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"tokens": {"kind": "char", "n": 4}, "delta": 0.5}]}
    )

    tokens: Tokens = Tokens(kind="osf", n=5)
    p0: Base = "author"
    delta: float = Field(default=1.0, gt=0)
    fragment_size: int | None = Field(default=None, ge=1, le=_LARGEST)
    rule: Rule = "likelihood"
    blend: Blend | None = None
    style: Style | None = None
    masked_words: MaskedWords = Field(default_factory=list)
    cues: Cues = Field(default="all", description="The default of the option `cues`.")
    auto_tune: bool = Field(
        default=False, description="Tune once writes have settled, and again after much change."
    )
