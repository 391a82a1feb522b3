"""From the paths on a command line to the files to send, and the names to send them under."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING

from app.cli.failures import CommandError, UsageError

if TYPE_CHECKING:
    from whowrote.io.disk import File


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


def find_trees(paths: Sequence[Path]) -> list[list[File]]:
    """Each folder's files, and the files that were named one by one, as trees to label apart."""
    from whowrote.io import disk  # It brings every reader, which `--help` must not wait for.

    return disk.find_trees(paths)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path` only once it is whole."""
    if path.exists() and not path.is_file():
        with path.open("wb") as stream:  # A pipe or a device cannot be replaced.
            yield stream
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            yield stream
        draft.replace(target)
    except OSError as error:
        raise CommandError(f"{path} cannot be written: {error.strerror}.") from None
    finally:
        draft.unlink(missing_ok=True)
