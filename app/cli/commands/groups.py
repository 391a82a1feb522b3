"""`whowrote group` and `whowrote map`."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from app.cli import terminal
from app.cli.bodies import Body, multipart
from app.cli.files import find_trees, open_pipe
from app.cli.options import AsJson, Corpus, Csv, Cues, Encoding, Figure, Format, Key, Report, Url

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


def group(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Files or folders, or - for standard input.")
    ],
    groups: Groups = None,
    cues: Cues = None,
    distance: Distance = "blend",
    words: Words = 1000,
    masked_words: MaskedWords = None,
    labelled: Annotated[
        bool, Option("--labelled", help="Colour by the authors that `add` would find in the paths.")
    ] = False,
    as_tree: AsTree = False,
    figure: Figure = None,
    map_figure: MapFigure = None,
    newick: Newick = None,
    csv: Csv = None,
    distances: DistancesCsv = None,
    report: Report = None,
    format: Format = None,
    encoding: Encoding = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Sort unlabelled texts into groups by likely author."""
    from app.cli import groupings
    from app.cli.client import connect

    with open_pipe(paths) as pipe:
        piped = Body.of(pipe.read(), "application/octet-stream") if pipe else None
    files = [] if piped else [file for tree in find_trees(paths) for file in tree]
    outputs = groupings.Outputs(report, csv, figure, map_figure, newick, distances)
    outputs.check([file.path for file in files])
    options = groupings.options_of(groups, cues, distance, words, masked_words, outputs)
    options |= {"labelled": labelled or None, "format": format, "encoding": encoding}
    with connect(url, key, corpus) as client:
        with terminal.progress("Grouping"):
            answer = client.call("POST", "/group", piped or multipart(files), options)
        groupings.show(answer, options, client, outputs, as_tree=as_tree, as_json=as_json)


def map(
    of: Annotated[
        Literal["texts", "authors"], Option(help="Map each text, or each author as a whole.")
    ] = "texts",
    authors: Annotated[
        list[str] | None,
        Option("--author", metavar="NAME", help="Map only these authors. Repeat it for each."),
    ] = None,
    sample: Annotated[
        int | None, Option(metavar="N", min=2, help="Draw at most so many items (5,000).")
    ] = None,
    seed: Annotated[int, Option(metavar="N", min=0, help="Says which sample is drawn.")] = 0,
    groups: Groups = None,
    cues: Cues = None,
    distance: Distance = "blend",
    words: Words = 1000,
    masked_words: MaskedWords = None,
    as_tree: AsTree = False,
    figure: Figure = None,
    map_figure: MapFigure = None,
    newick: Newick = None,
    csv: Csv = None,
    distances: DistancesCsv = None,
    report: Report = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Show which of a corpus's texts go together, and which may be mislabelled."""
    from app.cli import groupings
    from app.cli.client import connect

    outputs = groupings.Outputs(report, csv, figure, map_figure, newick, distances)
    outputs.check([])
    options = {"of": of, "authors": authors, "sample": sample, "seed": seed}
    asked = options | groupings.options_of(groups, cues, distance, words, masked_words, outputs)
    with connect(url, key, corpus) as client:
        with terminal.progress("Mapping"):
            answer = client.call("GET", "/map", query=asked)
        groupings.show(answer, asked, client, outputs, as_tree=as_tree, as_json=as_json)
