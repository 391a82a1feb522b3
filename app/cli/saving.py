"""Writing the files that a command saves."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from app.cli import terminal
from app.cli.failures import UsageError
from app.cli.files import replacing

# A file with one of these endings would hold another format than it says.
_NOT_WRITTEN = ".jpg .jpeg .gif .tif .tiff .webp .bmp .eps .ps .emf .svgz .xlsx .ods .docx"


def check_outputs(outputs: Iterable[Path | None], texts: Sequence[Path] = ()) -> None:
    """Refuse, before any work, to write a file twice, over a text, or into no folder."""
    paths = [path for path in outputs if path is not None]
    if len({path.resolve() for path in paths}) < len(paths):
        raise UsageError("Two options name the same file to write.")
    for path in paths:
        if path.is_dir() or not path.parent.is_dir():
            raise UsageError(f"{path} is not a file in a folder that exists.")
        if path.suffix.lower() in _NOT_WRITTEN.split():
            raise UsageError(
                f"{path} cannot be written: a figure is SVG, PNG or PDF, and a table CSV."
            )
        if path.exists() and any(text.exists() and path.samefile(text) for text in texts):
            raise UsageError(f"Writing {path} would overwrite one of the texts.")


def save(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all, and say so."""
    with replacing(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)
    terminal.note(f"Wrote {path}")
