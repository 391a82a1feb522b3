"""The command `settings`."""

from typing import Annotated

from typer import Argument

from app.cli import terminal
from app.cli.assignments import parse_settings, print_settings
from app.cli.options import AsJson, Corpus, Key, Url


def settings(
    changes: Annotated[
        list[str] | None,
        Argument(metavar="NAME=VALUE", help="Such as tokens=char:4 delta=0.5 blend=none."),
    ] = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Show a corpus's settings, or change some."""
    from app.cli.client import connect

    patch = parse_settings(changes or [])
    with connect(url, key, corpus) as client:
        if patch:
            client.configure(patch)
        current = client.call("GET", "/settings")
    if as_json:
        terminal.print_json(current)
    else:
        print_settings(current)
