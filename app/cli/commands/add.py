"""`whowrote add`: upload known texts."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from app.cli import bodies, terminal
from app.cli.commands.authors import print_authors
from app.cli.files import find_trees, open_pipe
from app.cli.options import AsJson, Corpus, Encoding, Format, Key, Url
from whowrote.wording import counted

_AUTHORS_SHOWN = 30


def add(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Files or folders, or - for standard input.")
    ],
    author: Annotated[str | None, Option(metavar="NAME", help="Who wrote them all.")] = None,
    name: Annotated[str | None, Option(metavar="TITLE", help="The name of a single text.")] = None,
    work: Annotated[
        str | None, Option(metavar="TITLE", help="The work that they are all part of.")
    ] = None,
    format: Format = None,
    encoding: Encoding = None,
    author_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of authors.")
    ] = None,
    text_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of texts.")
    ] = None,
    name_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of names.")
    ] = None,
    work_column: Annotated[
        str | None, Option(metavar="HEADER", help="A table's column of works.")
    ] = None,
    pattern: Annotated[
        str | None,
        Option("--pattern", metavar="PATTERN", help="What paths say, as in {id}_{author}_{work}."),
    ] = None,
    join: Annotated[
        int | None,
        Option(min=1, metavar="CHARACTERS", help="Join each sender's messages to this length."),
    ] = None,
    skip_damaged: Annotated[
        bool, Option("--skip-damaged", help="Skip the files that cannot be read, and list them.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show the authors, counts and warnings, and store nothing.")
    ] = False,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Store texts whose authors are known.

    Authors come from --author or --pattern, a metadata table, a folder for each author, names like
    Austen_Emma.txt, an edition's header, a message's sender, or the rows of JSON Lines and tables.
    """
    from app.cli.client import connect
    from app.cli.dry_run import summary
    from app.cli.uploading import query_of, upload
    from whowrote.io import Options

    options = Options(
        author=author,
        name=name,
        work=work,
        format=format,
        encoding=encoding,
        author_column=author_column,
        text_column=text_column,
        name_column=name_column,
        work_column=work_column,
        pattern=pattern,
        join=join,
        skip_damaged=skip_damaged or None,
    )
    with open_pipe(paths) as pipe:
        trees = [] if pipe else find_trees(paths)
        if dry_run:
            _print_summary(summary(trees, pipe, options), as_json)
            return
        with connect(url, key, corpus) as client:
            if pipe:
                answer = client.call("POST", "/texts", bodies.piped(pipe), query_of(options))
            else:
                answer = upload(client, trees, options)
    if as_json:
        terminal.print_json(answer)
        return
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
    terminal.warn(answer["warnings"])


def _print_summary(summary: dict[str, Any], as_json: bool) -> None:
    if as_json:
        terminal.print_json(summary)
        return
    texts, authors = counted(summary["texts"], "text"), summary["authors"]
    terminal.say(f"Read {texts} by {counted(len(authors), 'author')}. Nothing was stored.")
    terminal.say()
    counts = ("texts", "works", "characters")
    rows = [[author["name"], *(f"{author[count]:,}" for count in counts)] for author in authors]
    terminal.print_table(["Author", "Texts", "Works", "Characters"], rows)
    terminal.warn(summary["warnings"])
