"""`whowrote group` and `whowrote map`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from app.cli import terminal
from app.cli.files import body_of
from app.cli.options import Cues, Reading, Service
from app.cli.saving import Outputs, save, save_figure
from whowrote.settings import Json

if TYPE_CHECKING:
    from whowrote.reports.findings import Findings


@dataclass
class Method:
    """How the texts are compared and grouped."""

    groups: Annotated[
        int | None, Option(metavar="N", min=1, help="The number of groups. By default it is found.")
    ] = None
    cues: Cues = None
    distance: Annotated[
        Literal["blend", "delta"], Option(help="A blend of many views, or cosine Delta alone.")
    ] = "blend"
    words: Annotated[
        int, Option(metavar="N", min=2, help="How many frequent words Delta uses.")
    ] = 1000
    masked_words: Annotated[
        list[str] | None,
        Option(
            metavar="A,B", help="Words that Delta and style never see. By default, the corpus's."
        ),
    ] = None

    def query(self, outputs: GroupOutputs) -> Json:
        """Return the options that `/group` and `/map` share."""
        masked = self.masked_words and " ".join(self.masked_words).replace(",", " ").split()
        return vars(self) | {"masked_words": masked, "distances": outputs.distances is not None}


@dataclass
class GroupOutputs(Outputs):
    """A grouping has more to save than other answers."""

    map_figure: Annotated[
        Path | None,
        Option(
            "--map-figure", "--map-svg", metavar="FILE", help="Save the plane: .svg, .png or .pdf."
        ),
    ] = None
    newick: Annotated[Path | None, Option(metavar="FILE", help="Save the tree as Newick.")] = None
    distances: Annotated[
        Path | None, Option(metavar="FILE", help="Save every distance as CSV.")
    ] = None

    def save(self, findings: Findings) -> None:
        from whowrote.reports.tables import as_csv
        from whowrote.schemas.grouping import leaf_names

        super().save(findings)
        (answer,) = findings.results
        if self.map_figure:
            save_figure(self.map_figure, findings, "map")
        if self.newick:
            save(self.newick, answer["tree"]["newick"] + "\n")
        if self.distances:
            names = leaf_names(answer)
            rows = zip(names, answer["distances"], strict=True)
            save(self.distances, as_csv(["", *names], ([name, *row] for name, row in rows)))


Saved = Annotated[GroupOutputs, "figure", "map_figure", "newick", "csv", "distances", "report"]
AsTree = Annotated[bool, Option("--tree", help="Print the tree instead of a table.")]


def group(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Files or folders, or - for standard input.")
    ],
    *,
    method: Method,
    labelled: Annotated[
        bool, Option("--labelled", help="Colour by the authors that `add` would find in the paths.")
    ] = False,
    as_tree: AsTree = False,
    outputs: Saved,
    reading: Reading,
    service: Service,
) -> None:
    """Sort unlabelled texts into groups by likely author."""
    from whowrote.reports.findings import Findings

    body = body_of(paths)
    outputs.check([file.path for file in body.files])
    query = method.query(outputs) | {"labelled": labelled or None} | vars(reading)
    with service.connect() as client:
        with terminal.progress("Grouping"):
            answer = client.request("POST", "/group", body, query)
        findings = Findings("group", [answer], query | {"cues": answer["cues"]})
        outputs.save(findings)
        _print(answer, findings, as_tree, service.as_json)


def map(
    *,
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
    method: Method,
    as_tree: AsTree = False,
    outputs: Saved,
    service: Service,
) -> None:
    """Show which of a corpus's texts go together, and which may be mislabelled."""
    outputs.check()
    query = {"of": of, "authors": authors, "sample": sample, "seed": seed} | method.query(outputs)
    with service.connect() as client:
        with terminal.progress("Mapping"):
            answer = client.request("GET", "/map", query=query)
        findings = client.findings("group", [answer], query | {"cues": answer["cues"]})
        outputs.save(findings)
        _print(answer, findings, as_tree, service.as_json)


def _print(answer: Json, findings: Findings, as_tree: bool, as_json: bool) -> None:
    from app.cli.groupings import print_grouping

    if as_json:
        terminal.print_json(answer)
    else:
        print_grouping(answer, findings, as_tree=as_tree)
