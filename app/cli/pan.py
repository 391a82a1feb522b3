"""The folders and the answers file of PAN's verification tasks of 2013 to 2015."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from app.cli import terminal
from app.cli.failures import UsageError
from app.cli.saving import save
from whowrote.settings import Json

# PAN's mark for a problem that is left unanswered.
_UNANSWERED = 0.5


class Problem(NamedTuple):
    """A folder with `unknown.txt`, and `known01.txt` and so on by one author."""

    name: str
    unknown: Path
    known: list[Path]


def find_problems(paths: Sequence[Path]) -> list[Problem]:
    """Return the problems that these folders are, or hold, by name."""
    problems = []
    for path in paths:
        folders = sorted(path.iterdir()) if path.is_dir() else []
        found = [problem for folder in (path, *folders) if (problem := _problem_in(folder))]
        if not found:
            path.stat()  # A path that does not exist is another mistake.
            raise UsageError(
                "Give the suspect as --author NAME or --known PATH. Without either, FILE must be "
                "a folder of PAN problems, each with unknown.txt and known01.txt."
            )
        problems += found
    return problems


def write_answers(path: Path, results: Sequence[Json]) -> None:
    """Write a line for each result: its name, and the probability of the same author."""
    lines = []
    for number, result in enumerate(results, 1):
        name = terminal.inert(result.get("name") or str(number))
        lines.append(f"{name} {result.get('probability', _UNANSWERED):.3f}\n")
    save(path, "".join(lines))


def _problem_in(folder: Path) -> Problem | None:
    files = sorted(folder.iterdir()) if folder.is_dir() else []
    unknown = [file for file in files if file.name.lower() == "unknown.txt"]
    known = [file for file in files if file.name.lower().startswith("known") and file.is_file()]
    return Problem(folder.resolve().name, unknown[0], known) if unknown else None
