"""The file that `AuthorClassifier.save` writes. Every later release opens it.

Format 1 is a zip of three members. `whowrote.json` has `format`, the `release` that wrote it, the
classifier's `parameters`, its `tuning` and its `revision`. `texts.jsonl` has a line of `author`,
`work` and `text` for each known text. `fitted.bin` is laid out as `attribution/fitted.py`
says, and an earlier release's is fitted again. The indexes are not stored, as counting the texts
gives them again.
"""

import json
import os
import secrets
import zipfile
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from whowrote import __version__
from whowrote.errors import InvalidError
from whowrote.settings import Json

FORMAT = 1


class Row(NamedTuple):
    """A known text. Its author is a string or a number."""

    author: Any
    work: str | None
    text: str


class Saved(NamedTuple):
    """All that a file holds."""

    parameters: Json
    rows: list[Row]
    fitted: bytes
    tuning: Json | None
    revision: int


def save(path: str | os.PathLike[str], saved: Saved) -> None:
    """Write the file whole, or leave what was there."""
    header = {"format": FORMAT, "release": __version__, "parameters": saved.parameters}
    header |= {"tuning": saved.tuning, "revision": saved.revision}
    partial = Path(f"{os.fspath(path)}.{secrets.token_hex(4)}.part")
    try:
        with zipfile.ZipFile(partial, "x", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("whowrote.json", json.dumps(header))
            archive.writestr("fitted.bin", saved.fitted)
            with archive.open("texts.jsonl", "w", force_zip64=True) as lines:
                for row in saved.rows:
                    lines.write(json.dumps(row._asdict(), ensure_ascii=False).encode() + b"\n")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def load(path: str | os.PathLike[str]) -> Saved:
    """Read a file of this or an earlier format."""
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(archive.read("whowrote.json"))
            if header["format"] > FORMAT:
                detail = f"{path} is in the newer format of whowrote {header['release']}. Upgrade."
                raise InvalidError("unknown_format", detail)
            with archive.open("texts.jsonl") as lines:
                rows = [Row(**json.loads(line)) for line in lines]
            return Saved(
                header["parameters"],
                rows,
                archive.read("fitted.bin"),
                header["tuning"],
                header["revision"],
            )
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError):
        detail = f"{path} is not a file that AuthorClassifier.save wrote, or it is damaged."
        raise InvalidError("damaged_file", detail) from None
