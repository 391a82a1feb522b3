"""The one place where an error becomes an answer (RFC 9457)."""

import errno
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.routing import Match

from whowrote import errors
from whowrote.errors import InvalidError, WhowroteError
from whowrote.errors import problem as problem
from whowrote.names import quoted

MEDIA_TYPE = "application/problem+json"
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "2"},
}
_METHODS = ("GET", "POST", "PATCH", "DELETE")
_MOST_FAULTS = 5


def problem_response(error: WhowroteError) -> Response:
    """Return the answer to a request that failed with this error."""
    fields = problem(error)
    return _response(fields, _HEADERS.get(fields["status"]))


def explained(error: BaseException) -> WhowroteError | None:
    """What an error from outside the app means to the user, if it is no fault of ours."""
    if isinstance(error, WhowroteError):
        return error
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        detail = "The disk for temporary files is full, so nothing was done. Free space and retry."
        return errors.StorageFullError("storage_full", detail)
    if isinstance(error, MemoryError):
        return errors.UnavailableError("out_of_memory", "Memory ran out. Send less at a time.")
    return None


def invalid_request(faults: Iterable[Mapping[str, Any]]) -> InvalidError:
    """Put pydantic's errors into sentences, leaving out the input, which may be a text."""
    sentences = []
    for fault in faults:
        path = [str(part) for part in fault["loc"] if part not in ("query", "path", "str")]
        field = (
            quoted(".".join(part for part in path if part not in ("NamedText", "PileText")))
            if path
            else ""
        )
        if fault["type"] == "extra_forbidden":
            sentences.append(f"{field} is not a known field: check its spelling.")
        elif fault["type"] == "model_type":
            sentences.append(f"{field or 'The body'} should be a JSON object.")
        elif fault["loc"][-1:] != ("str",):
            message = fault["msg"].removeprefix("Value error, ")
            sentences.append(f"{field}: {message}." if field else f"{message}.")
    return InvalidError("invalid_request", " ".join(sentences[:_MOST_FAULTS]))


def handle_errors(app: FastAPI) -> None:
    """Have the app answer every refusal as a problem."""

    @app.exception_handler(WhowroteError)
    async def ours(_: Request, error: WhowroteError) -> Response:
        return problem_response(error)

    @app.exception_handler(RequestValidationError)
    async def invalid(_: Request, error: RequestValidationError) -> Response:
        return problem_response(invalid_request(error.errors()))

    @app.exception_handler(HTTPException)
    async def routing(request: Request, error: HTTPException) -> Response:
        if error.status_code != HTTPStatus.METHOD_NOT_ALLOWED:
            detail = "There is no such route or file. /docs lists the routes."
            return _response(problem(WhowroteError("route_not_found", detail), error.status_code))
        allowed = ", ".join(method for method in _METHODS if _is_routed(app, request, method))
        refusal = WhowroteError("method_not_allowed", f"This route takes {allowed}.")
        return _response(problem(refusal, 405), {"Allow": allowed})


def _is_routed(app: FastAPI, request: Request, method: str) -> bool:
    if request.scope["path"].startswith("/static/"):
        return method == "GET"
    scope = {**request.scope, "method": method}
    return any(route.matches(scope)[0] == Match.FULL for route in app.routes)


def _response(fields: dict[str, Any], headers: Mapping[str, str] | None = None) -> Response:
    return Response(orjson.dumps(fields), fields["status"], headers, MEDIA_TYPE)
