"""The command `whowrote authors`."""

from typing import Any

from app.cli import terminal
from app.cli.options import AsJson, Corpus, Key, Url


def authors(
    corpus: Corpus = "default", url: Url = None, key: Key = None, as_json: AsJson = False
) -> None:
    """List the authors of a corpus."""
    from app.cli.client import connect

    with connect(url, key, corpus) as client:
        items = client.page("/authors")["items"]
    if as_json:
        terminal.print_json({"items": items, "total": len(items)})
    elif items:
        print_authors(items)
    else:
        terminal.note(f"The corpus {corpus} is empty. Store texts with `whowrote add`.")


def print_authors(items: list[dict[str, Any]]) -> None:
    """Print a table of authors' counts and fitted parameters."""
    terminal.print_table(
        ["author", "texts", "tokens", "types", "alpha", "theta"],
        (
            [
                author["name"],
                *(f"{author[count]:,}" for count in ("texts", "tokens", "types")),
                f"{author['alpha']:.3f}",
                f"{author['theta']:,.1f}",
            ]
            for author in items
        ),
    )
