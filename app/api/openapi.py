"""Describing the bodies that the routes read by themselves, and the problems they may answer."""

from typing import Any

from fastapi import FastAPI
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.api.outputs import MEDIA_TYPES
from app.api.problems import MEDIA_TYPE, problem
from whowrote.errors import NotFoundError, StorageFullError, UnavailableError, WhowroteError
from whowrote.schemas.attribution import AttributionRequest, BatchRequest
from whowrote.schemas.common import Problem
from whowrote.schemas.grouping import GroupRequest
from whowrote.schemas.jobs import EvaluationRequest, TuningRequest
from whowrote.schemas.segmentation import SegmentationRequest
from whowrote.schemas.texts import CorpusChange, NewText, Rename, TextChange
from whowrote.schemas.verification import VerificationBatchRequest, VerificationRequest

_MODELS = (
    AttributionRequest,
    BatchRequest,
    VerificationRequest,
    VerificationBatchRequest,
    GroupRequest,
    SegmentationRequest,
    EvaluationRequest,
    TuningRequest,
    CorpusChange,
    NewText,
    Rename,
    TextChange,
    Problem,
)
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


def reference(model: type[BaseModel]) -> dict[str, Any]:
    """Return a reference to a model's schema. A request's model must be listed in `_MODELS`."""
    return {"$ref": f"#/components/schemas/{model.__name__}"}


def takes_json(schema: dict[str, Any], *, required: bool = True) -> dict[str, Any]:
    """Describe a route whose body is JSON of this schema."""
    return {
        "requestBody": {"required": required, "content": {"application/json": {"schema": schema}}}
    }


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
        _, more = models_json_schema(
            [(model, "validation") for model in _MODELS],
            ref_template="#/components/schemas/{model}",
        )
        schemas = more["$defs"] | document["components"]["schemas"]
        for unused in ("HTTPValidationError", "ValidationError"):
            schemas.pop(unused, None)
        bearer = {"key": {"type": "http", "scheme": "bearer"}}
        document["components"] = {"schemas": schemas, "securitySchemes": bearer}
        document["security"] = [{}, {"key": []}]
        problems = {status: _described(*example) for status, example in _PROBLEMS.items()}
        for path in document["paths"].values():
            for operation in path.values():
                operation["responses"].pop("422", None)
                operation["responses"].update(problems)
                if any(option["name"] == "output" for option in operation.get("parameters", ())):
                    files: dict[str, Any] = {
                        kind: {} for output, kind in MEDIA_TYPES.items() if output
                    }
                    operation["responses"]["200"]["content"] |= files
        return document

    app.openapi = openapi  # type: ignore[method-assign]


def _described(meaning: str, example: WhowroteError) -> dict[str, Any]:
    content = {"schema": reference(Problem), "example": problem(example)}
    return {"description": meaning, "content": {MEDIA_TYPE: content}}
