"""`whowrote map`."""

from typing import Annotated, Literal

from typer import Option

from app.cli import grouping_options as shared
from app.cli import terminal
from app.cli.options import AsJson, Corpus, Csv, Cues, Figure, Key, Report, Url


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
    groups: shared.Groups = None,
    cues: Cues = None,
    distance: shared.Distance = "blend",
    words: shared.Words = 1000,
    masked_words: shared.MaskedWords = None,
    as_tree: shared.AsTree = False,
    figure: Figure = None,
    map_figure: shared.MapFigure = None,
    newick: shared.Newick = None,
    csv: Csv = None,
    distances: shared.DistancesCsv = None,
    report: Report = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Show which of a corpus's texts go together, and which may be mislabelled."""
    from app.cli import groupings
    from app.cli.client import connect
    from app.cli.reporting import check_files
    from whowrote.reports.findings import Findings

    outputs = shared.Outputs(csv, figure, map_figure, newick, distances)
    check_files(report, outputs, [])
    options = {
        "of": of,
        "authors": authors,
        "sample": sample,
        "seed": seed,
        "groups": groups,
        "cues": cues,
        "distance": distance,
        "words": words,
        "masked_words": shared.words_of(masked_words),
        "distances": distances is not None,
    }
    with connect(url, key, corpus) as client:
        with terminal.progress("Mapping"):
            answer = client.call("GET", "/map", query=options)
        findings = Findings("group", [answer], options | {"cues": answer["cues"]}, corpus=corpus)
        groupings.save_all(findings, client, report, outputs)
    if as_json:
        terminal.print_json(answer)
    else:
        groupings.print_grouping(findings, as_tree=as_tree)
