"""From the paths on a command line to the files to send, and the names to send them under."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

from app.cli.failures import UsageError

if TYPE_CHECKING:
    from whowrote.client.bodies import RawBody


@contextmanager
def open_pipe(paths: Sequence[Path]) -> Iterator[IO[bytes] | None]:
    """Standard input for `-`, or a named pipe: a text that has no name. None for plain files."""
    if not any(str(path) in ("-", "/dev/stdin") or path.is_fifo() for path in paths):
        yield None
    elif len(paths) > 1:
        raise UsageError("Standard input or a pipe cannot be given together with other paths.")
    elif str(paths[0]) == "-":
        yield sys.stdin.buffer
    else:
        with paths[0].open("rb") as stream:
            yield stream


def body_of(paths: Sequence[Path]) -> RawBody:
    """What a pipe holds, or a form of all the files. Either can be sent more than once."""
    from whowrote.client.bodies import Form, RawBody

    with open_pipe(paths) as pipe:
        if pipe:
            return RawBody(pipe.read())
    from whowrote.io.disk import find_trees  # It brings every reader, which a pipe does not need.

    return Form([file for tree in find_trees(paths) for file in tree])
