"""Describing the bodies that the routes read by themselves, and the problems they may answer."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api.outputs import MEDIA_TYPES
from app.api.problems import MEDIA_TYPE
from app.web import manual
from whowrote.errors import (
    NotFoundError,
    StorageFullError,
    UnavailableError,
    WhowroteError,
    problem,
)
from whowrote.schemas.attribution import Calibration
from whowrote.schemas.common import Problem
from whowrote.schemas.jobs import Evaluation, Tuning
from whowrote.schemas.settings import Settings

_PAGES_WITH_CODES = ("api", "classes", "files", "groups", "segments", "verification")
_CODE_COLUMNS = {"Codes": "Problem", "Code": "Warning", "Warning": "Warning"}
_NULL = {"type": "null"}
_FILE = {"type": "string", "format": "binary"}
_PROBLEMS = {
    "4XX": (
        "The request cannot be met as it is.",
        NotFoundError("corpus_not_found", "There is no corpus 'novles'."),
    ),
    "503": (
        "The service is overloaded, or its database is away. Retry after `Retry-After` seconds.",
        UnavailableError("database_busy", "Other writes are holding the database. Try again."),
    ),
    "507": (
        "A disk is full.",
        StorageFullError("storage_full", "The database's disk is full, so nothing was stored."),
    ),
}


# The models that FastAPI may not know, since no route has them in its signature.
_referenced: list[type[BaseModel]] = []


def reference(model: type[BaseModel]) -> dict[str, Any]:
    """Return a reference to a model's schema, which the document will then hold."""
    _referenced.append(model)
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def takes_json(model: type[BaseModel], *, required: bool = True) -> dict[str, Any]:
    """Describe a route whose body is JSON of this model."""
    content = {"application/json": {"schema": reference(model)}}
    return {"requestBody": {"required": required, "content": content}}


def takes_json_or_files(schema: dict[str, Any], example: object) -> dict[str, Any]:
    """Describe a route whose body is JSON of this schema, a form of files, or one raw file."""
    form = {"type": "object", "properties": {"file": {"type": "array", "items": _FILE}}}
    content = {
        "application/json": {"schema": schema, "example": example},
        "multipart/form-data": {"schema": form},
        "application/x-ndjson": {"schema": {"type": "string"}},
        "text/plain": {"schema": {"type": "string"}},
        "application/octet-stream": {"schema": _FILE},
    }
    return {"requestBody": {"required": True, "content": content}}


def complete_openapi(app: FastAPI) -> None:
    """Add the requests' schemas, the key and the problems to the app's OpenAPI document."""
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is not None:
            return app.openapi_schema
        document = generate()
        _describe_results(document["components"]["schemas"])
        problems = {status: _described(*example) for status, example in _PROBLEMS.items()}
        _, more = models_json_schema(
            [(model, "validation") for model in _referenced],
            ref_template="#/components/schemas/{model}",
        )
        schemas = more["$defs"] | document["components"]["schemas"]
        for unused in ("HTTPValidationError", "ValidationError"):
            schemas.pop(unused, None)
        _list_codes(schemas)
        bearer = {"key": {"type": "http", "scheme": "bearer"}}
        document["components"] = {"schemas": schemas, "securitySchemes": bearer}
        document["security"] = [{}, {"key": []}]
        for path in document["paths"].values():
            for operation in path.values():
                operation["responses"].pop("422", None)
                operation["responses"].update(problems)
                if any(option["name"] == "output" for option in operation.get("parameters", ())):
                    files: dict[str, Any] = {kind: {} for kind in MEDIA_TYPES.values()}
                    operation["responses"]["200"]["content"] |= files
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _describe_results(schemas: dict[str, Any]) -> None:
    """The client gives a job's result as a dictionary, so its model can't say these shapes."""
    held = {
        "settings": reference(Settings),
        "calibration": {"anyOf": [reference(Calibration), _NULL]},
    }
    others = [
        {"type": "object", "properties": {name: shape}, "required": [name], "maxProperties": 1}
        for name, shape in held.items()
    ]
    schemas["Job"]["properties"]["result"]["anyOf"] = [
        reference(Evaluation),
        reference(Tuning),
        *others,
        _NULL,
    ]


def _list_codes(schemas: dict[str, Any]) -> None:
    """Take the codes from the manual's tables. They are no `enum`, since a release may add some."""
    from lxml import html

    found: dict[str, list[str]] = {"Problem": [], "Warning": []}
    for name in _PAGES_WITH_CODES:
        for table in html.fromstring(manual.page(f"docs/{name}.md").encode()).iter("table"):
            for column, heading in enumerate(table.xpath(".//th/text()"), 1):
                if kind := _CODE_COLUMNS.get(heading):
                    found[kind] += table.xpath(f".//td[{column}]/code/text()")
    for kind, codes in found.items():
        field = schemas[kind]["properties"]["code"]
        field["examples"] = listed = sorted(set(codes))
        field["description"] = f"Stable: match on this. /manual explains each: {', '.join(listed)}."


def _described(meaning: str, example: WhowroteError) -> dict[str, Any]:
    content = {"schema": reference(Problem), "example": problem(example)}
    return {"description": meaning, "content": {MEDIA_TYPE: content}}
