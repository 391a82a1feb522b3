"""`whowrote copy`: a corpus's texts with their works, its settings, and `tuned`.

What was fitted is not sent. It depends only on the texts and the settings, so the copy fits the
same again.
"""

import hashlib
import json
import tempfile
from collections.abc import Iterator
from typing import IO, TYPE_CHECKING, Annotated

from typer import Option

from app.cli import terminal
from app.cli.failures import CommandError, UsageError
from app.cli.options import Service
from whowrote.errors import ServiceError
from whowrote.settings import Json
from whowrote.wording import counted

if TYPE_CHECKING:
    from app.cli.client import Client


def copy(
    *,
    to_url: Annotated[str | None, Option(metavar="URL", help="The service to copy to.")] = None,
    to_key: Annotated[
        str | None, Option(metavar="KEY", envvar="WHOWROTE_TO_KEY", help="That service's key.")
    ] = None,
    to_local: Annotated[bool, Option("--to-local", help="Copy to the local database.")] = False,
    to_corpus: Annotated[
        str | None, Option(metavar="NAME", help="The copy's name, if it is to have another.")
    ] = None,
    service: Service,
) -> None:
    """Copy a corpus whole, so that it answers the same."""
    if (to_url and to_local) or not (to_url or to_local or to_corpus):
        raise UsageError("Say where the copy goes: --to-url or --to-local, or just --to-corpus.")
    if not (to_url or to_local):
        to_url, to_key = service.url, to_key or service.key
    with tempfile.TemporaryFile() as spool:
        made = _copy(service, Service(to_corpus or service.corpus, to_url, to_key), spool)
    if service.as_json:
        terminal.print_json(made)
        return
    terminal.say(
        f"Copied {counted(made['texts'], 'text')} and the settings to the corpus "
        f"{made['name']}{', which counts as tuned' if made['tuned'] else ''}."
    )


def _copy(source: Service, target: Service, spool: IO[bytes]) -> Json:
    """Make the target the same as the source, and return its entry in `/corpora`.

    Nothing is deleted, and a copy that was broken off can be run again.
    """
    from app.cli.uploading import Line, store_lines
    from whowrote.names import corpus_name

    with source.connect() as client:
        settings, name = client.request("GET", "/settings"), corpus_name(source.corpus)
        corpora = client.page("/corpora")["items"]
        tuned = any(each["tuned"] for each in corpora if each["name"] == name)
        with terminal.progress("Reading"):
            lines = {key: Line(spool.tell(), spool.write(line)) for key, line in _export(client)}
    with target.connect() as client:
        if not (held := _digests(client)) <= lines.keys():
            raise CommandError(
                f"The corpus {target.corpus} already holds other texts there, so nothing was "
                "changed. Delete it first, or choose another name with --to-corpus."
            )
        # A tuning that began meanwhile would choose settings of its own.
        client.configure(settings | {"auto_tune": False})
        store_lines(client, spool, [line for key, line in lines.items() if key not in held])
        if _digests(client) != lines.keys():
            raise CommandError(
                "The copy's texts differ from the original's. Was it being written to?"
            )
        client.run("Fitting", "/calibrations")
        made = client.mark_tuned(tuned).model_dump()
        if settings.get("auto_tune"):
            client.configure({"auto_tune": True})
    return made


def _export(client: Client) -> Iterator[tuple[bytes, bytes]]:
    """Yield each text as a line of JSON, after its digest."""
    for text in client.export():
        line = json.dumps(text.model_dump(exclude_none=True), ensure_ascii=False).encode() + b"\n"
        yield hashlib.sha256(line).digest(), line


def _digests(client: Client) -> set[bytes]:
    try:
        client.request("GET", "/settings")
    except ServiceError as error:
        if error.code == "corpus_not_found":
            return set()
        raise
    return {digest for digest, _ in _export(client)}
