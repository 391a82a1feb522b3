"""`whowrote add`: upload known texts."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import terminal
from app.cli.commands.corpus import print_authors
from app.cli.files import open_pipe
from app.cli.options import Encoding, Format, Service
from whowrote.settings import Json
from whowrote.wording import counted

_AUTHORS_SHOWN = 30


@dataclass
class Labelling:
    """The options of an upload."""

    author: Annotated[str | None, Option(metavar="NAME", help="Who wrote them all.")] = None
    name: Annotated[str | None, Option(metavar="TITLE", help="The name of a single text.")] = None
    work: Annotated[
        str | None, Option(metavar="TITLE", help="The work that they are all part of.")
    ] = None
    format: Format = None
    encoding: Encoding = None
    author_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of authors.")
    ] = None
    text_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of texts.")
    ] = None
    name_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of names.")
    ] = None
    work_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of works.")
    ] = None
    pattern: Annotated[
        str | None,
        Option("--pattern", metavar="PATTERN", help="What paths say, as in {id}_{author}_{work}."),
    ] = None
    join: Annotated[
        int | None,
        Option(min=1, metavar="CHARACTERS", help="Join each sender's messages to this length."),
    ] = None
    skip_damaged: Annotated[
        bool, Option("--skip-damaged", help="Skip the files that cannot be read, and list them.")
    ] = False


def add(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Files or folders, or - for standard input.")
    ],
    *,
    labelling: Labelling,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show the authors, counts and warnings, and store nothing.")
    ] = False,
    service: Service,
) -> None:
    """Store texts whose authors are known.

    Authors come from --author or --pattern, a metadata table, a folder for each author, names like
    Austen_Emma.txt, an edition's header, a message's sender, or the rows of JSON Lines and tables.
    """
    from app.cli import uploading
    from whowrote.io.disk import find_trees

    # An older service knows only the options that it had, so those that are not given stay out.
    options = vars(labelling) | {"skip_damaged": labelling.skip_damaged or None}
    with open_pipe(paths) as pipe:
        trees = [] if pipe else find_trees(paths)
        if dry_run:
            answer = uploading.dry_run(trees, pipe, options)
        else:
            with service.connect() as client:
                answer = uploading.upload(client, trees, pipe, options)
    if service.as_json:
        terminal.print_json(answer)
        return
    if dry_run:
        _print_summary(answer)
    else:
        _print_upload(answer, service.corpus)
    terminal.warn(answer["warnings"])


def _print_upload(answer: Json, corpus: str) -> None:
    terminal.say(
        f"Added {counted(answer['added'], 'text')} to the corpus {corpus}; "
        f"{answer['replaced']:,} replaced, {answer['unchanged']:,} unchanged."
    )
    if authors := answer["authors"]:
        terminal.say()
        print_authors(authors[:_AUTHORS_SHOWN])
        if len(authors) > _AUTHORS_SHOWN:
            terminal.say(f"and {len(authors) - _AUTHORS_SHOWN:,} more: see `whowrote authors`.")
    if answer["replaced"]:
        terminal.note(
            f"warning: This replaced {counted(answer['replaced'], 'stored text')} of the same "
            "author and name. To keep both versions, add the old file again with another --name."
        )


def _print_summary(summary: Json) -> None:
    texts, authors = counted(summary["texts"], "text"), summary["authors"]
    terminal.say(f"Read {texts} by {counted(len(authors), 'author')}. Nothing was stored.")
    rows = [[each["name"], each["texts"], each["works"], each["characters"]] for each in authors]
    terminal.add_table(["Author", "Texts", "Works", "Characters"], rows)
