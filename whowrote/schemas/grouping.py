"""The requests and answers of `/group` and `/map`."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, Field

from whowrote.reports.findings import Question
from whowrote.schemas.answers import Answer
from whowrote.schemas.attribution import NamedText
from whowrote.schemas.common import Request, Warning
from whowrote.settings import Cues

Distance = Literal["blend", "delta"]
Mapped = Literal["texts", "authors"]

MOST_ITEMS = 5000
DELTA_WORDS = 1000


class GroupingOptions(Request):
    """How to group. `/group` and `/map` share these."""

    groups: int | None = Field(
        default=None, ge=1, description="The number of groups. By default it is found."
    )
    cues: Cues | None = Field(
        default=None,
        description="`style` is blind to layout, salutations and topic, and `words` to an edition. "
        "The default is the corpus's setting, or `all` without a corpus.",
    )
    distance: Distance = Field(
        default="blend", description="A blend of many views of the texts, or cosine Delta alone."
    )
    words: int = Field(
        default=DELTA_WORDS,
        ge=2,
        le=10_000,
        description="How many of the most frequent words Delta uses, alone or within the blend.",
    )
    masked_words: list[str] | None = Field(
        default=None, description="Words that Delta and style never see. By default, the corpus's."
    )
    distances: bool = Field(default=False, description="Add the whole table of `distances`.")

    def under(self, settings: Mapping[str, Any]) -> Self:
        """Return the options with a corpus's settings in place of those that were left out."""
        left_out = (name for name in ("cues", "masked_words") if getattr(self, name) is None)
        return self.model_copy(update={name: settings[name] for name in left_out})


class MapOptions(GroupingOptions):
    """What to map of a corpus."""

    of: Mapped = Field(default="texts", description="Map each text, or each author as a whole.")
    authors: list[str] | None = Field(
        default=None, description="Only these authors. Repeat it for each."
    )
    sample: int = Field(
        default=MOST_ITEMS,
        ge=2,
        le=MOST_ITEMS,
        description="If there are more items than this, so many are drawn at random.",
    )
    seed: int = Field(default=0, ge=0, lt=2**63, description="Says which sample is drawn.")


class PileText(NamedText):
    """A text of a pile."""

    author: str | None = Field(default=None, description="Only colours the figures.")


class GroupRequest(GroupingOptions):
    """A pile of texts to group."""

    texts: list[str | PileText] = Field(
        description=f"From 2 to {MOST_ITEMS:,} texts, each a string or a `text` with a `name`.",
        examples=[["A first text...", {"name": "letter", "text": "A second..."}]],
    )

    def pile(self) -> list[dict[str, Any]]:
        """Return each text's `text`, and any `name` and `author`."""
        return [{"text": text} if isinstance(text, str) else vars(text) for text in self.texts]


class Neighbour(BaseModel):
    """An item that is near another."""

    item: int = Field(description="Its place in `items`, from 0.")
    distance: float = Field(description="0 for a copy, and about 1 for an unrelated item.")


class GroupedItem(BaseModel):
    """A text, or an author, with its group and its place on the map."""

    name: str | None = Field(description="The text's name, or the author's in a map of authors.")
    author: str | None = Field(description="In a map, or if the text came with one.")
    id: int | None = Field(description="Only for a stored text.")
    characters: int = Field(description="The item's length.")
    group: int = Field(description="Groups are numbered from 0, as they first occur in `items`.")
    x: float = Field(description="The first principal coordinate.")
    y: float = Field(description="The second principal coordinate.")
    nearest: list[Neighbour] = Field(description="Up to five other items, the nearest first.")
    copy_of: int | None = Field(description="The place of an item that holds most of this one.")


class Tree(BaseModel):
    """The hierarchy of the items. The groups are a cut through it."""

    linkage: list[tuple[int, int, float, int]] = Field(
        description="SciPy's: row i joins two nodes at a height, as node `len(items)` + i, "
        "which holds so many items."
    )
    support: list[float] | None = Field(
        description="For each row of `linkage`, the share of 100 resamples of the features that "
        "have the same branch. Null beyond 1,000 items."
    )
    order: list[int] = Field(description="The items in an order in which no branches cross.")
    newick: str = Field(description="With quoted names, support and branch lengths.")


class Misplaced(BaseModel):
    """A text that sits nearer another author than its own."""

    item: int = Field(description="Its place in `items`.")
    author: str = Field(description="The author whose three nearest texts are the nearest.")
    margin: float = Field(description="By how much they are nearer than its own author's.")


class Grouping(Answer):
    """Items in groups, with their tree and their map."""

    _question: ClassVar[Question] = "group"

    items: list[GroupedItem] = Field(description="In the order sent.")
    groups: int = Field(description="The number of groups.")
    tree: Tree
    axes: tuple[float, float] = Field(description="The share of the variation along `x` and `y`.")
    misplaced: list[Misplaced] = Field(
        description="Only in the map of a corpus's texts. The widest margin comes first."
    )
    distance: Distance = Field(description="The distance that was used.")
    cues: Cues = Field(description="The cues that were used.")
    distances: list[list[float]] | None = Field(description="With `distances`: the whole table.")
    warnings: list[Warning]

    def leaf_names(self) -> list[str]:
        """Return what each item is called in the tree."""
        return leaf_names({"items": map(vars, self.items)})

    def method(self) -> str:
        """Return the distance and the cues in words, as for a caption."""
        return method_of(vars(self))


class CorpusMap(Grouping):
    """The grouping of what a corpus holds."""

    of: Mapped = Field(description="What the items are.")
    total: int = Field(description="How many there are to map. A sample has fewer `items`.")
    revision: int = Field(description="The revision of the corpus that was read.")


def leaf_name(place: int, name: str | None, author: str | None) -> str:
    """Return what an item is called in a tree or a chart. One without a name has its number."""
    name = name or f"text {place + 1}"
    return name if author in (None, name) else f"{author}: {name}"


def leaf_names(grouping: Mapping[str, Any]) -> list[str]:
    """Return what each item of an answer is called. A stored text's name follows its author's."""
    return [
        leaf_name(place, item["name"], None if item["id"] is None else item["author"])
        for place, item in enumerate(grouping["items"])
    ]


def method_of(grouping: Mapping[str, Any]) -> str:
    """Return an answer's distance and cues in words."""
    distance = "Cosine Delta" if grouping["distance"] == "delta" else "Blended distance"
    return distance if grouping["cues"] == "all" else f"{distance} on {grouping['cues']} alone"
