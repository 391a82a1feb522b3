"""`whowrote serve` and `check`, which open the local database themselves."""

from contextlib import closing
from typing import Annotated

from typer import Option

from app.cli import terminal
from app.cli.failures import CommandError


def serve(
    host: Annotated[
        str, Option(metavar="ADDRESS", help="Beyond loopback, set WHOWROTE_API_KEYS.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="The port to listen on.")] = 8000,
    workers: Annotated[
        int, Option(metavar="N", min=1, max=256, help="Processes that answer, up to one a core.")
    ] = 1,
) -> None:
    """Run the service and its web page."""
    from app.api.server import serve as listen
    from app.cli.environment import read_config

    listen(read_config(), host, port, workers)


def check(
    corpus: Annotated[
        str | None, Option("--corpus", metavar="NAME", help="One corpus, instead of all.")
    ] = None,
    rebuild: Annotated[
        bool, Option("--rebuild", help="Count the texts again wherever the check fails.")
    ] = False,
) -> None:
    """Check the local database's counts against its texts."""
    from app.cli.environment import read_config
    from app.corpora import checking
    from app.store import corpora
    from app.store.database import Database
    from app.store.migrating import migrate
    from whowrote.names import corpus_name, quoted

    with closing(Database(read_config().database_url)) as database:
        migrate(database)
        with database.autocommit() as connection:
            names = [row.name for row in corpora.existing(connection)]
        is_wrong = False
        for name in names if corpus is None else [corpus_name(corpus)]:
            with database.reading() as tx:
                row = corpora.find(tx, name)
                if row is None or row.deleted:
                    raise CommandError(f"There is no corpus {quoted(name)}.")
                lines = list(checking.faults_of(tx, row))
            is_wrong |= bool(lines)
            if lines and rebuild:
                with database.writing() as tx:
                    made_up = checking.rebuild(tx, name)
                lines += ["Rebuilt.", *(f"Rename or merge {quoted(new)}." for new in made_up)]
            terminal.say(f"{name}: {' '.join(lines) or 'The counts match the texts.'}")
    if is_wrong and not rebuild:
        raise CommandError("Some counts are wrong. To mend them, run: whowrote check --rebuild")
