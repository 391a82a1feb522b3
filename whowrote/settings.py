"""The choices that the method leaves open, and their JSON form."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

Kind = Literal["osf", "char", "word", "symbol", "lz77", "written", "shape"]
Base = Literal["author", "corpus", "history"]
Rule = Literal["likelihood", "majority"]
Cues = Literal["all", "style", "words"]
Json = dict[str, Any]


@dataclass(frozen=True, slots=True)
class TokenSpec:
    """How a text is tokenised. `lz77` takes `window`; every other kind takes `n`.

    With `passage`, a type counts once in each passage of about that many characters. With `keep`,
    tokens come from the masked text, in which only those words stand as written. With `bare`, they
    come from the bare words. Such a view is never stored.
    """

    kind: Kind
    n: int | None = None
    window: int | None = None
    passage: int | None = None
    keep: frozenset[str] | None = field(default=None, repr=False)
    bare: bool = False

    def to_json(self) -> Json:
        sizes = {"kind": self.kind, "n": self.n, "window": self.window, "passage": self.passage}
        fields = {**sizes, "keep": None if self.keep is None else sorted(self.keep)}
        return {name: value for name, value in fields.items() if value is not None}

    @classmethod
    def from_json(cls, fields: Json) -> Self:
        keep = fields.get("keep")
        return cls(**{**fields, "keep": None if keep is None else frozenset(keep)})


@dataclass(frozen=True, slots=True)
class Blend:
    """The views that a blend is made of. Its weights are fitted, and stored apart.

    The views of a model of style all keep the same words, which its JSON gives once.
    """

    views: tuple[TokenSpec, ...]
    linear: bool = False
    # With these, the ridge model reads them and ranks alone. Such a blend is never stored.
    alone: tuple[TokenSpec, ...] = ()
    # The words that the setting `masked_words` has taken from the views, and can give back.
    masked: frozenset[str] = frozenset()

    def masking(self, words: frozenset[str]) -> Self:
        """Return the model of style with just these of its words masked after all."""
        every = (self.views[0].keep or frozenset()) | self.masked
        views = tuple(replace(view, keep=every - words) for view in self.views)
        return replace(self, views=views, masked=every & words)

    def to_json(self) -> Json:
        views = [replace(view, keep=None).to_json() for view in self.views]
        keep = self.views[0].keep
        words = {} if keep is None else {"words": sorted(keep | self.masked)}
        return {"views": views, "linear": self.linear, **words}

    @classmethod
    def from_json(cls, fields: Json) -> Self:
        keep = frozenset(fields["words"]) if "words" in fields else None
        views = tuple(TokenSpec(**view, keep=keep) for view in fields["views"])
        return cls(views, fields.get("linear", False))


@dataclass(frozen=True, slots=True)
class Settings:
    """A corpus's settings. Nothing fitted depends on the last two, so `==` ignores them."""

    tokens: TokenSpec = TokenSpec("osf", 5)
    p0: Base = "author"
    delta: float = 1.0
    fragment_size: int | None = None
    rule: Rule = "likelihood"
    blend: Blend | None = None
    style: Blend | None = None
    masked_words: frozenset[str] = frozenset()
    cues: Cues = field(default="all", compare=False)
    auto_tune: bool = field(default=False, compare=False)

    def __post_init__(self) -> None:
        if self.style and (self.masked_words or self.style.masked):
            object.__setattr__(self, "style", self.style.masking(self.masked_words))

    @property
    def views(self) -> tuple[TokenSpec, ...]:
        """Every way in which these settings tokenise a text, `tokens` first."""
        blended = (view for blend in (self.blend, self.style) if blend for view in blend.views)
        return tuple(dict.fromkeys((self.tokens, *blended)))

    @property
    def ranking_view(self) -> TokenSpec:
        """The first view that the ranking reads."""
        return self.blend.views[0] if self.blend else self.tokens

    @property
    def of_style(self) -> Settings | None:
        """The model of style as settings of its own, which read nothing but masked text."""
        return Settings(self.style.views[0], blend=self.style) if self.style else None

    def with_choices_of(self, other: Settings) -> Settings:
        """Return these settings with those of another's that no tuning chooses."""
        return replace(
            self, masked_words=other.masked_words, cues=other.cues, auto_tune=other.auto_tune
        )

    def patched(self, patch: Json) -> Settings:
        """Return these settings with some fields of their JSON replaced.

        `blend: null` has always meant plain CP2D, so unless told otherwise it drops `style` too.
        """
        plain = {"style": None} if "blend" in patch and patch["blend"] is None else {}
        return Settings.from_json(self.to_json() | plain | patch)

    def to_json(self) -> Json:
        return {
            "tokens": self.tokens.to_json(),
            "p0": self.p0,
            "delta": self.delta,
            "fragment_size": self.fragment_size,
            "rule": self.rule,
            "blend": self.blend and self.blend.to_json(),
            "style": self.style and self.style.to_json(),
            "masked_words": sorted(self.masked_words),
            "cues": self.cues,
            "auto_tune": self.auto_tune,
        }

    @classmethod
    def from_json(cls, fields: Json) -> Self:
        blends = {
            name: Blend.from_json(fields[name]) for name in ("blend", "style") if fields.get(name)
        }
        own = {
            "tokens": TokenSpec(**fields["tokens"]),
            "masked_words": lower_case(fields.get("masked_words", ())),
        }
        return cls(**{**fields, **own, **blends})


def lower_case(words: Iterable[str]) -> frozenset[str]:
    """Return some words as masking knows them."""
    plain = (unicodedata.normalize("NFC", word.strip()) for word in words)
    return frozenset(word.replace("İ", "i").replace("’", "'").lower() for word in plain)
