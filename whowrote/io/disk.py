"""From paths on the disk to the files to read, and the names to read them under."""

import os
import re
import stat
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from whowrote.errors import InvalidError
from whowrote.io.paths import is_junk

_UNSENDABLE = re.compile(r"[\x00-\x1f\ud800-\udfff]")
_TABLES = (".csv", ".tsv")


@dataclass(frozen=True, slots=True)
class File:
    """A file on the disk. `name` is its path from the folder that was asked for."""

    path: Path
    name: str
    size: int


def find_trees(paths: Sequence[Path]) -> list[list[File]]:
    """Each folder's files, and the files that were named one by one, as trees to label apart.

    Folders above those that were named say nothing of an author, and are left out of the names.
    """
    trees, loose = [], []
    for path in dict.fromkeys(Path(os.path.abspath(path)) for path in paths):  # noqa: PTH100
        if not stat.S_ISDIR(path.stat().st_mode):
            loose.append(path)
        elif files := list(_walk(path, _visible(path.name), frozenset())):
            trees.append(files)
        else:
            raise InvalidError("no_texts", f"{path} holds no files.")
    if loose:
        base = Path(os.path.commonpath([path.parent for path in loose]))
        names = ("/".join(map(_visible, path.relative_to(base).parts)) for path in loose)
        files = [_file(path, name) for path, name in zip(loose, names, strict=True)]
        if len(trees) == 1 and all(path.suffix.lower() in _TABLES for path in loose):
            trees[0] += files  # A table may list the folder's authors.
        else:
            trees.append(files)
    return trees


def _visible(name: str) -> str:
    """What was asked for by name is read even if it is hidden."""
    return name.lstrip(".") or "files"


def _walk(folder: Path, name: str, above: frozenset[Path]) -> Iterator[File]:
    real = folder.resolve()
    if real in above:
        return  # A link back up the tree.
    for path in sorted(folder.iterdir(), key=lambda each: each.name):
        if is_junk(path.name) and not (path.name[0] == "." and (path / "cur").is_dir()):
            continue  # The folders of a maildir are hidden, but are no junk.
        if path.is_dir():
            yield from _walk(path, f"{name}/{path.name}", above | {real})
        else:
            yield _file(path, f"{name}/{path.name}")


def _file(path: Path, name: str) -> File:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InvalidError("invalid_file", f"{path} is not an ordinary file.")
    if _UNSENDABLE.search(name):
        raise InvalidError("invalid_name", f"{path}: the name is not printable UTF-8. Rename it.")
    return File(path, name, status.st_size)
