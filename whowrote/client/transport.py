"""Sending requests, and turning what comes back into answers or exceptions."""

import json
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Self

import httpx
from pydantic import BaseModel, ValidationError

from whowrote.client.bodies import Body, OnProgress, encoded
from whowrote.client.connection import open_connection, shown
from whowrote.errors import (
    ConflictError,
    InvalidError,
    ServiceError,
    UnavailableError,
    WhowroteError,
)
from whowrote.inputs import plain
from whowrote.settings import Json

Query = Mapping[str, Any]

_PAGE_ITEMS = 1000
_LONGEST_PAUSE_SECONDS = 0.5
_PATIENCE_SECONDS = 30
_WITHOUT_CORPUS = ("/jobs/", "/health", "/metrics", "/corpora")


class Transport:
    """The connection and the calls that every part of `Client` builds on."""

    def __init__(
        self,
        url: str = "http://localhost:8000",
        *,
        key: str | None = None,
        corpus: str = "default",
        timeout: float | None = None,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        self._connect = partial(open_connection, url, key, timeout, transport)
        self._http = self._connect()
        self.corpus = corpus

    def close(self) -> None:
        """Close the connection. A `with` block does so by itself."""
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({shown(self._http.base_url)!r}, corpus={self.corpus!r})"

    def request(
        self, method: str, path: str, body: Body = None, query: Query | None = None
    ) -> Json:
        """Call any route on this corpus, and return its JSON just as the service sent it."""
        with self._stream(method, path, body, query) as response:
            return {} if response.status_code == 204 else _json_of(response)

    def _answer[Answer: BaseModel](
        self,
        model: type[Answer],
        method: str,
        path: str,
        body: Body = None,
        query: Query | None = None,
    ) -> Answer:
        """Call a route, and read its answer as `model`."""
        return parsed(model, self.request(method, path, body, query))

    def _whole(
        self, method: str, path: str, query: Query | None = None, limit: int | None = None
    ) -> Json:
        """Return a paged route's answer with all its items, or the first `limit`."""
        items, offset = [], 0
        while True:
            size = _PAGE_ITEMS if limit is None else min(_PAGE_ITEMS, limit - offset)
            window = {"limit": size, "offset": offset}
            page = self.request(method, path, query={**(query or {}), **window})
            items += page["items"]
            offset += size
            if offset >= page["total"] or offset == limit:
                return page | {"items": items}

    def _follow(self, job: Json, progress: OnProgress = None) -> Json:
        """Return a job's result once it has one, or raise its error. Ctrl-C cancels the job."""
        try:
            pause = 0.02
            while job["status"] in ("queued", "running"):
                if progress:
                    progress(job["progress"])
                time.sleep(pause)
                pause = min(1.3 * pause, _LONGEST_PAUSE_SECONDS)
                job = self._poll(job["id"])
        except KeyboardInterrupt:
            with suppress(WhowroteError):
                self.request("DELETE", f"/jobs/{job['id']}")
            raise
        if job["status"] == "cancelled":
            raise ConflictError("job_cancelled", f"Job {job['id']} was cancelled.")
        if job["status"] == "failed":
            raise ServiceError(job["error"])
        if progress:
            progress(1.0)
        return job["result"] or {}

    def _poll(self, job_id: int) -> Json:
        """A job outlives a restart of the service or its database, so the wait for it does too."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                return self.request("GET", f"/jobs/{job_id}")
            except (ServiceError, UnavailableError) as error:
                is_lasting = isinstance(error, ServiceError) and error.status <= 500
                if is_lasting or time.monotonic() > deadline:
                    raise
            time.sleep(_LONGEST_PAUSE_SECONDS)

    @contextmanager
    def _stream(
        self, method: str, path: str, body: Body = None, query: Query | None = None
    ) -> Iterator[httpx.Response]:
        params: Json = {} if path.startswith(_WITHOUT_CORPUS) else {"corpus": self.corpus}
        options = plain(query or {}).items()
        params |= {name: value for name, value in options if value not in (None, [])}
        try:
            with (
                encoded(body) as content,
                self._http.stream(method, path, params=params, **content) as response,
            ):
                if not response.is_success:
                    raise _refusal(response)
                yield response
        except UnicodeEncodeError:
            raise InvalidError("bad_option", "An option is not valid Unicode.") from None
        except httpx.RequestError as error:
            raise _no_answer(shown(self._http.base_url), error) from None


def parsed[Answer: BaseModel](model: type[Answer], fields: Json) -> Answer:
    """Read an answer as `model`, passing over the fields that a newer service adds."""
    try:
        return model.model_validate(fields, strict=False, extra="ignore")
    except ValidationError as error:
        field = ".".join(map(str, error.errors()[0]["loc"]))
        detail = (
            f"`{field}` in the service's answer is missing or unknown. Either the service is of "
            "another release, or the key gets only verdicts. `request` gives the plain JSON."
        )
        raise WhowroteError("unexpected_answer", detail) from None


def _no_answer(place: str, error: httpx.RequestError) -> WhowroteError:
    if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
        detail = f"{place} cannot be reached ({error}). Is `whowrote serve` running there?"
        return UnavailableError("unreachable", detail)
    fault = "did not answer in time" if isinstance(error, httpx.TimeoutException) else "broke off"
    return UnavailableError("no_answer", f"{place} {fault}. It is safe to try again.")


def _json_of(response: httpx.Response) -> Json:
    try:
        answer = json.loads(response.read())
    except ValueError:
        answer = None
    if not isinstance(answer, dict):
        raise _not_ours(response)
    return answer


def _refusal(response: httpx.Response) -> WhowroteError:
    if response.headers.get("content-type", "").startswith("application/problem+json"):
        problem = _json_of(response)
        if {"status", "code", "detail"} <= problem.keys():
            return ServiceError(problem)
    if response.status_code == 413:
        detail = "A proxy in front of the service refused the request as too large."
        return ServiceError({"status": 413, "code": "request_too_large", "detail": detail})
    return _not_ours(response)


def _not_ours(response: httpx.Response) -> WhowroteError:
    detail = f"{shown(response.url)} answered {response.status_code}, and not as whowrote does."
    return UnavailableError("not_whowrote", detail)
