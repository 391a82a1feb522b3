"""Turning a method's arguments into a request's path and body."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol
from urllib.parse import quote

from pydantic import BaseModel

from whowrote.errors import InvalidError

Json = dict[str, Any]
FilePath = os.PathLike[str]


class RawBody(Protocol):
    """Bytes that are already encoded, with the headers that describe them."""

    @property
    def blocks(self) -> Iterable[bytes]: ...

    @property
    def headers(self) -> dict[str, str]: ...


Body = Json | list[Json] | FilePath | RawBody | None


def given(**options: Any) -> Json:
    """Keep the options that are not None, so that the service's defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}


def backgrounds(texts: Iterable[str] | None, corpus: str | None, questioned: object = None) -> Json:
    """Return the options that give or name a background."""
    if texts is not None and isinstance(questioned, os.PathLike):
        detail = "With `background`, give the text as a string. `read_texts` reads a file."
        raise InvalidError("invalid_request", detail)
    listing = None if texts is None else listed(texts, "background")
    return given(background=listing, background_corpus=corpus)


def in_path(name: str) -> str:
    """Escape a name as one segment of a path. A bare `..` would be resolved on the way."""
    return quote(name, safe="", errors="surrogatepass").replace(".", "%2E")


def listed(items: Iterable[Any], argument: str) -> list[Any]:
    """Make a list of any iterable, refusing one string, which would become its characters."""
    if isinstance(items, str | bytes | os.PathLike | Mapping):
        raise InvalidError("invalid_request", f"`{argument}` should be a list, even of one.")
    return list(items)


def text_fields(text: object, names: Iterable[str]) -> Json:
    """Take these fields from a string, a mapping, or an object such as `read_texts` gives."""
    if isinstance(text, str):
        return {"text": text}
    if isinstance(text, Mapping):
        fields = {name: text.get(name) for name in names}
    else:
        fields = {name: getattr(text, name, None) for name in names}
    return {name: value for name, value in fields.items() if not _is_missing(value)}


@contextmanager
def encoded(body: Body) -> Iterator[Json]:
    """Yield httpx's arguments for a body. A file stays open meanwhile, and is streamed."""
    if body is None:
        yield {}
    elif isinstance(body, dict | list):
        content = json.dumps(body, default=_plain).encode()
        yield {"content": content, "headers": {"content-type": "application/json"}}
    elif isinstance(body, os.PathLike):
        path = Path(body)
        if path.is_dir():
            detail = f"{path} is a folder. Read it with `read_texts`, and send its texts."
            raise InvalidError("invalid_request", detail)
        with path.open("rb") as file:
            yield {"files": {"file": (path.name, file, "application/octet-stream")}}
    else:
        yield {"content": body.blocks, "headers": body.headers}


def _is_missing(value: object) -> bool:
    """An empty cell of a data frame is NaN or NA."""
    is_nan = isinstance(value, float) and value != value
    return value is None or is_nan or type(value).__name__ == "NAType"


def _plain(value: Any) -> Any:
    if isinstance(value, BaseModel):
        return value.model_dump(mode="json", exclude_unset=True)
    if hasattr(value, "tolist"):  # NumPy's and pandas's numbers and arrays
        return value.tolist()
    raise InvalidError("invalid_request", f"A {type(value).__name__} cannot be sent as JSON.")
