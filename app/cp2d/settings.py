"""The choices that the method leaves open."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, Self

Kind = Literal["osf", "char", "word", "symbol", "lz77", "written", "shape"]
Base = Literal["author", "corpus", "history"]
Rule = Literal["likelihood", "majority"]


@dataclass(frozen=True, slots=True)
class Tokens:
    """How a text is cut. `lz77` takes `window`; every other kind takes `n`.

    With `passage`, a type counts once in each stretch of about that many characters.
    """

    kind: Kind
    n: int | None = None
    window: int | None = None
    passage: int | None = None

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True, slots=True)
class Blend:
    """What a blend is made of. Its weights are learnt, and stored apart."""

    views: tuple[Tokens, ...]
    linear: bool = False

    def to_json(self) -> dict[str, Any]:
        return {"views": [view.to_json() for view in self.views], "linear": self.linear}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        return cls(**{**fields, "views": tuple(Tokens(**view) for view in fields["views"])})


@dataclass(frozen=True, slots=True)
class Settings:
    tokens: Tokens = Tokens("osf", 5)
    p0: Base = "author"
    delta: float = 1.0
    fragment_size: int | None = None
    rule: Rule = "likelihood"
    blend: Blend | None = None

    @property
    def views(self) -> tuple[Tokens, ...]:
        """Every way in which these settings cut a text, `tokens` first."""
        return tuple(dict.fromkeys((self.tokens, *(self.blend.views if self.blend else ()))))

    def to_json(self) -> dict[str, Any]:
        blend = {"blend": self.blend.to_json()} if self.blend else {}
        return {
            "tokens": self.tokens.to_json(),
            "p0": self.p0,
            "delta": self.delta,
            "fragment_size": self.fragment_size,
            "rule": self.rule,
            **blend,
        }

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> Self:
        blend = Blend.from_json(fields["blend"]) if fields.get("blend") else None
        return cls(**{**fields, "tokens": Tokens(**fields["tokens"]), "blend": blend})
