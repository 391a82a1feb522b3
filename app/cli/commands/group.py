"""`whowrote group`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import grouping_options as shared
from app.cli import terminal
from app.cli.bodies import Body, multipart
from app.cli.files import find_trees, open_pipe
from app.cli.options import AsJson, Corpus, Csv, Cues, Encoding, Figure, Format, Key, Report, Url


def group(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Files or folders, or - for standard input.")
    ],
    groups: shared.Groups = None,
    cues: Cues = None,
    distance: shared.Distance = "blend",
    words: shared.Words = 1000,
    masked_words: shared.MaskedWords = None,
    labelled: Annotated[
        bool, Option("--labelled", help="Colour by the authors that `add` would find in the paths.")
    ] = False,
    as_tree: shared.AsTree = False,
    figure: Figure = None,
    map_figure: shared.MapFigure = None,
    newick: shared.Newick = None,
    csv: Csv = None,
    distances: shared.DistancesCsv = None,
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
    from app.cli.reporting import check_files
    from whowrote.reports.findings import Findings

    with open_pipe(paths) as pipe:
        piped = Body.of(pipe.read(), "application/octet-stream") if pipe else None
    files = [] if piped else [file for tree in find_trees(paths) for file in tree]
    outputs = shared.Outputs(csv, figure, map_figure, newick, distances)
    check_files(report, outputs, [file.path for file in files])
    options = {
        "groups": groups,
        "cues": cues,
        "distance": distance,
        "words": words,
        "masked_words": shared.words_of(masked_words),
        "distances": distances is not None,
        "labelled": labelled or None,
        "format": format,
        "encoding": encoding,
    }
    with connect(url, key, corpus) as client:
        with terminal.progress("Grouping"):
            answer = client.call("POST", "/group", piped or multipart(files), options)
        findings = Findings("group", [answer], options | {"cues": answer["cues"]})
        groupings.save_all(findings, client, report, outputs)
    if as_json:
        terminal.print_json(answer)
    else:
        groupings.print_grouping(findings, as_tree=as_tree)
