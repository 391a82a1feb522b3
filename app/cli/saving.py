"""Writing the files that a command saves."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

from typer import Option

from app.cli import terminal
from app.cli.failures import CommandError, UsageError

if TYPE_CHECKING:
    from whowrote.reports.findings import FigureFormat, FigureName, Findings

_FIGURE_FORMATS: dict[str, FigureFormat] = {".png": "png", ".pdf": "pdf"}
# A file with one of these endings would hold another format than it says.
_NOT_WRITTEN = ".jpg .jpeg .gif .tif .tiff .webp .bmp .eps .ps .emf .svgz .xlsx .ods .docx"


@dataclass
class Outputs:
    """The files that a command is asked to save."""

    report: Annotated[
        Path | None, Option(metavar="FILE.html", help="Write a self-contained report.")
    ] = None
    csv: Annotated[Path | None, Option(metavar="FILE", help="Save the answer as a table.")] = None
    figure: Annotated[
        Path | None,
        Option(
            "--figure", "--svg", metavar="FILE", help="Save the main figure: .svg, .png or .pdf."
        ),
    ] = None

    def check(self, texts: Sequence[Path] = (), also: Path | None = None) -> None:
        """Refuse, before any work, to write a file twice, over a text, or into no folder.

        `also` is another file that the command will write.
        """
        if self.report and self.report.suffix.lower() not in (".html", ".htm"):
            raise UsageError(
                f"--report takes the name of an .html file to write, not {self.report}"
            )
        paths = [path for path in vars(self).values() if path is not None]
        targets = [path.resolve() for path in (*paths, also) if path]
        if len(set(targets)) < len(targets):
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

    def save(self, findings: Findings) -> None:
        """Write those of the files that were asked for."""
        if self.report:
            save(self.report, findings.file("html"))
        if self.csv:
            save(self.csv, findings.file("csv"))
        if self.figure and any(map(findings.figures, findings.results)):
            save_figure(self.figure, findings)
        elif self.figure:
            terminal.note(
                f"warning: {self.figure} was not written, since this answer has no figure."
            )


def save_figure(path: Path, findings: Findings, name: FigureName | None = None) -> None:
    """Write a figure in the format that the file's ending names, or else as SVG."""
    save(path, findings.file(_FIGURE_FORMATS.get(path.suffix.lower(), "svg"), name))


def save(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all, and say so."""
    with replacing(path) as file:
        file.write(content.encode(errors="replace") if isinstance(content, str) else content)
    terminal.note(f"Wrote {path}")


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
