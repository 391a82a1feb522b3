"""The command `whowrote`. It only calls the HTTP API."""

import sys
from typing import Annotated

import typer

from app.errors import WhowroteError

program = typer.Typer(add_completion=False)


@program.callback()
def _root() -> None:
    """Says who wrote a text."""


@program.command()
def serve(
    host: Annotated[str, typer.Option()] = "127.0.0.1", port: Annotated[int, typer.Option()] = 8000
) -> None:
    """Run the service."""
    from app.api import server
    from app.config import Config

    server.serve(Config(), host, port)


def main() -> None:
    try:
        program(prog_name="whowrote")
    except WhowroteError as error:
        sys.exit(f"error: {error.detail}")
