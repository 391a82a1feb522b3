"""The command `whowrote copy`."""

import tempfile
from typing import Annotated

from typer import Option

from app.cli import terminal
from app.cli.failures import UsageError
from app.cli.options import AsJson, Corpus, Key, Url
from whowrote.wording import counted


def copy(
    to_url: Annotated[str | None, Option(metavar="URL", help="The service to copy to.")] = None,
    to_key: Annotated[
        str | None, Option(metavar="KEY", envvar="WHOWROTE_TO_KEY", help="That service's key.")
    ] = None,
    to_local: Annotated[bool, Option("--to-local", help="Copy to the local database.")] = False,
    to_corpus: Annotated[
        str | None, Option(metavar="NAME", help="The copy's name, if it is to have another.")
    ] = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Copy a corpus whole, so that it answers the same."""
    from app.cli.client import connect
    from app.cli.copying import read_corpus, write_corpus

    if (to_url and to_local) or not (to_url or to_local or to_corpus):
        raise UsageError("Say where the copy goes: --to-url or --to-local, or just --to-corpus.")
    if not (to_url or to_local):
        to_url, to_key = url, to_key or key
    with tempfile.TemporaryFile() as spool:
        with connect(url, key, corpus) as source:
            original = read_corpus(source, spool)
        with connect(to_url, to_key, to_corpus or corpus) as target:
            made = write_corpus(target, original)
    if as_json:
        terminal.print_json(made)
        return
    terminal.say(
        f"Copied {counted(made['texts'], 'text')} and the settings to the corpus "
        f"{made['name']}{', which counts as tuned' if made['tuned'] else ''}."
    )
