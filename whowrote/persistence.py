"""The files that `AuthorClassifier.save` and `Verifier.save` write. Every later release opens them.

A file is a zip of three members. `whowrote.json` has `format`, the `release` that wrote it, its
`parameters`, its `tuning` and its `revision`. `texts.jsonl` has a line of `author`, `work` and
`text` for each known text. `fitted.bin` is laid out as `attribution/fitted.py` says, and an earlier
release's is fitted again. Indexes and references are not stored, as the texts give them again.

Format 2 adds the class of the `estimator`, which in format 1 is the classifier, and the `name` of
each text that has one. A verifier's `fitted.bin` is empty.
"""

import json
import os
import secrets
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

from whowrote import __version__
from whowrote.errors import InvalidError
from whowrote.rows import Row as Row
from whowrote.settings import Json

FORMAT = 2
_CLASSIFIER = "AuthorClassifier"


class Saved(NamedTuple):
    """All that a file holds."""

    parameters: Json
    rows: list[Row]
    fitted: bytes = b""
    tuning: Json | None = None
    revision: int = 0


def save(path: str | os.PathLike[str], saved: Saved, estimator: str = _CLASSIFIER) -> None:
    """Write the file whole, or leave what was there."""
    header = {"format": FORMAT, "release": __version__, "estimator": estimator}
    header |= {"parameters": saved.parameters, "tuning": saved.tuning, "revision": saved.revision}
    partial = Path(f"{os.fspath(path)}.{secrets.token_hex(4)}.part")
    try:
        with zipfile.ZipFile(partial, "x", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("whowrote.json", json.dumps(header))
            archive.writestr("fitted.bin", saved.fitted)
            with archive.open("texts.jsonl", "w", force_zip64=True) as lines:
                for row in saved.rows:
                    fields = row._asdict()
                    if row.name is None:
                        del fields["name"]
                    lines.write(json.dumps(fields, ensure_ascii=False).encode() + b"\n")
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def load(path: str | os.PathLike[str], estimator: str = _CLASSIFIER) -> Saved:
    """Read a file of this or an earlier format, which this class of estimator wrote."""
    try:
        with zipfile.ZipFile(path) as archive:
            header = json.loads(archive.read("whowrote.json"))
            if header["format"] > FORMAT:
                detail = f"{path} is in the newer format of whowrote {header['release']}. Upgrade."
                raise InvalidError("unknown_format", detail)
            if (writer := header.get("estimator", _CLASSIFIER)) != estimator:
                detail = f"{path} holds no {estimator}. Open it with {writer}.load."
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
    except zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError:
        detail = f"{path} is not a file that {estimator}.save wrote, or it is damaged."
        raise InvalidError("damaged_file", detail) from None
