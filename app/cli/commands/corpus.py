"""`whowrote authors`, `settings` and `export`: what a corpus holds."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import terminal
from app.cli.assignments import parse_settings, print_settings
from app.cli.options import Service
from app.cli.saving import replacing
from whowrote.settings import Json


def authors(service: Service) -> None:
    """List the authors of a corpus."""
    with service.connect() as client:
        items = client.page("/authors")["items"]
    if service.as_json:
        terminal.print_json({"items": items, "total": len(items)})
    elif items:
        print_authors(items)
    else:
        terminal.note(f"The corpus {service.corpus} is empty. Store texts with `whowrote add`.")


def print_authors(items: list[Json]) -> None:
    """Print a table of authors' counts and fitted parameters."""
    rows = []
    for author in items:
        counts = (author[count] for count in ("texts", "tokens", "types"))
        rows.append([author["name"], *counts, f"{author['alpha']:.3f}", f"{author['theta']:,.1f}"])
    terminal.print_table(["author", "texts", "tokens", "types", "alpha", "theta"], rows)


def settings(
    *,
    changes: Annotated[
        list[str] | None,
        Argument(metavar="NAME=VALUE", help="Such as tokens=char:4 delta=0.5 blend=none."),
    ] = None,
    service: Service,
) -> None:
    """Show a corpus's settings, or change some."""
    patch = parse_settings(changes or [])
    with service.connect() as client:
        if patch:
            client.configure(patch)
        current = client.request("GET", "/settings")
    if service.as_json:
        terminal.print_json(current)
    else:
        print_settings(current)


def export(
    *,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Write this file, whole or not at all."),
    ] = None,
    service: Annotated[Service, "corpus", "url", "key"],
) -> None:
    """Print a corpus as JSON Lines that `add` takes back."""
    with service.connect() as client, client.stream("GET", "/export") as response:
        if output:
            with replacing(output) as file:
                file.writelines(response.iter_bytes())
        elif sys.stdout.isatty():
            for text in response.iter_text():
                print("\n".join(map(terminal.inert_json, text.split("\n"))), end="")
        else:
            sys.stdout.buffer.writelines(response.iter_bytes())
