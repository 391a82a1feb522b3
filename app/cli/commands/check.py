"""The command `check`."""

from contextlib import closing
from typing import Annotated

from typer import Option

from app.cli import terminal
from app.cli.failures import CommandError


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
            print(terminal.inert(f"{name}: {' '.join(lines) or 'The counts match the texts.'}"))
    if is_wrong and not rebuild:
        raise CommandError("Some counts are wrong. To mend them, run: whowrote check --rebuild")
