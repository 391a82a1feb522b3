"""`whowrote markers`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.cli import terminal
from app.cli.options import AsJson, Corpus, Key, Url
from app.cli.saving import check_outputs, save

_FIELDS = ("token", "count", "others", "ratio", "weight")


def markers(
    author: Annotated[str, Argument(metavar="AUTHOR", help="An author of the corpus.")],
    against: Annotated[
        str | None, Option(metavar="NAME", help="Compare with this rival, not with everyone.")
    ] = None,
    top: Annotated[int, Option(metavar="N", min=1, max=1000, help="How many to list.")] = 20,
    csv: Annotated[Path | None, Option(metavar="FILE", help="Save the markers as CSV.")] = None,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """List the tokens that most set an author apart."""
    from app.cli.client import connect
    from whowrote.client.bodies import in_path
    from whowrote.reports.tables import as_csv

    check_outputs([csv])
    with connect(url, key, corpus) as client:
        query = {"against": against, "limit": top}
        answer = client.call("GET", f"/authors/{in_path(author)}/markers", query=query)
    items = answer["items"]
    if csv:
        save(csv, as_csv(_FIELDS, ([item[field] for field in _FIELDS] for item in items)))
    if as_json:
        terminal.print_json(answer)
    elif not items:
        terminal.note(f"{author} uses no token more often than {against or 'other authors'}.")
    else:
        terminal.print_table(
            ["token", author, against or "others", "times as often", "weight"],
            (
                [
                    f'"{item["token"]}"',
                    f"{item['count']:,}",
                    f"{item['others']:,}",
                    f"{item['ratio']:,.1f}",
                    f"{item['weight']:,.1f}",
                ]
                for item in items
            ),
        )
