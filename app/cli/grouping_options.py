"""The options that `whowrote group` and `whowrote map` share."""

from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from typer import Option

Groups = Annotated[
    int | None, Option(metavar="N", min=1, help="The number of groups. By default it is found.")
]
Distance = Annotated[
    Literal["blend", "delta"], Option(help="A blend of many views, or cosine Delta alone.")
]
Words = Annotated[int, Option(metavar="N", min=2, help="How many frequent words Delta uses.")]
MaskedWords = Annotated[
    list[str] | None,
    Option(metavar="A,B", help="Words that Delta and style never see. By default, the corpus's."),
]
AsTree = Annotated[bool, Option("--tree", help="Print the tree instead of a table.")]
MapFigure = Annotated[
    Path | None,
    Option("--map-figure", "--map-svg", metavar="FILE", help="Save the plane: .svg, .png or .pdf."),
]
Newick = Annotated[Path | None, Option("--newick", metavar="FILE", help="Save the tree as Newick.")]
DistancesCsv = Annotated[
    Path | None, Option("--distances", metavar="FILE", help="Save every distance as CSV.")
]


class Outputs(NamedTuple):
    """The files to save."""

    csv: Path | None
    figure: Path | None
    map_figure: Path | None
    newick: Path | None
    distances: Path | None


def words_of(lists: list[str] | None) -> list[str] | None:
    """Return the words of an option that may be repeated, and may hold several."""
    return lists and " ".join(lists).replace(",", " ").split()
