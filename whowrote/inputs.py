"""Taking in what the library's callers pass: lists, arrays or pandas columns, and options."""

import warnings
from collections.abc import Iterable
from http import HTTPStatus
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ValidationError

from whowrote.errors import WhowroteError
from whowrote.names import tidy
from whowrote.settings import Json

Schema = TypeVar("Schema", bound=BaseModel)


def as_texts(texts: Iterable[str]) -> list[str]:
    """Return the texts as a list, or raise an error that says which of them is no text."""
    if isinstance(texts, str | bytes):
        raise ValueError("Give a list of texts, not one string: [text].")
    if len(getattr(texts, "shape", ())) == 2:
        table = np.asarray(texts, object)
        if table.shape[1] != 1:
            raise ValueError(f"Give one column of texts, not a table of {table.shape[1]} columns.")
        texts = table[:, 0]
    listed = list(texts)
    for at, text in enumerate(listed):
        if not isinstance(text, str):
            raise ValueError(f"Text {at} is of type {type(text).__name__}, and must be a string.")
    return [str(text) for text in listed]


def as_works(works: Iterable[Any] | None, texts: int) -> list[str | None]:
    """Return each text's work as a name. None, NaN, pandas' NA and "" stand for no work."""
    listed = [None] * texts if works is None else list(works)
    if len(listed) != texts or isinstance(works, str):
        raise ValueError(f"Give one work, or None, for each of the {texts:,} texts.")
    return [None if is_missing(work) else tidy(str(work)) or None for work in listed]


def is_missing(value: object) -> bool:
    """Return whether a value is None, NaN or pandas' NA."""
    return not isinstance(value, str) and str(value) in ("None", "nan", "<NA>", "NaT")


def validated(schema: type[Schema], fields: object) -> Schema:
    """Return options checked as the service checks them, or raise a ValueError that names them."""
    try:
        return schema.model_validate(fields)
    except ValidationError as error:
        faults = (
            f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}." for fault in error.errors()
        )
        raise ValueError(" ".join(faults)) from None


def warn(code: str, detail: str) -> None:
    """Show one of the service's warnings as a Python warning, at the line of the caller's call."""
    warnings.warn(f"{detail} ({code})", stacklevel=3)


def problem_of(error: WhowroteError) -> Json:
    """Return an error of one text as a batch of the service lists it."""
    status = HTTPStatus.UNPROCESSABLE_ENTITY
    return {"status": status, "title": status.phrase, "code": error.code, "detail": error.detail}
