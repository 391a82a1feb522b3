"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from typer import Option

Corpus = Annotated[str, Option("--corpus", metavar="NAME", help="The corpus to work on.")]
Url = Annotated[
    str | None,
    Option(
        "--url",
        metavar="URL",
        envvar="WHOWROTE_URL",
        help="A running service. Without it, the local database is used.",
    ),
]
Key = Annotated[
    str | None, Option("--key", metavar="KEY", envvar="WHOWROTE_KEY", help="The service's key.")
]
AsJson = Annotated[bool, Option("--json", help="Print JSON instead of tables.")]
Cues = Annotated[
    Literal["all", "style", "words"] | None,
    Option("--cues", help="`style` is blind to layout, salutations and topic."),
]
Background = Annotated[
    list[Path] | None,
    Option(metavar="PATH", help="Texts by other people, of the questioned kind. Repeat it."),
]
BackgroundCorpus = Annotated[
    str | None, Option(metavar="NAME", help="A corpus to take such texts from.")
]
Together = Annotated[
    bool, Option("--together", help="Give each text the others as its background.")
]
Report = Annotated[
    Path | None, Option("--report", metavar="FILE.html", help="Write a self-contained report.")
]
Csv = Annotated[Path | None, Option("--csv", metavar="FILE", help="Save the answer as a table.")]
Figure = Annotated[
    Path | None,
    Option("--figure", "--svg", metavar="FILE", help="Save the main figure: .svg, .png or .pdf."),
]
Format = Annotated[
    str | None,
    Option("--format", metavar="FORMAT", help="The files' format, if it is not to be detected."),
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The files' encoding, if it is not to be detected."),
]
