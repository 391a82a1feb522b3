"""Calls to the API, of a running service or of one in this process."""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

import httpx

from app.cli.bodies import Body
from app.cli.failures import CommandError, ExitCode, ProblemError, UsageError

Json = dict[str, Any]
Query = Mapping[str, Any]

_PAGE = 1000


class Client:
    def __init__(self, http: httpx.Client, corpus: str, *, is_local: bool) -> None:
        self._http = http
        self.corpus = corpus
        self.is_local = is_local

    def call(
        self, method: str, path: str, body: Json | Body | None = None, query: Query | None = None
    ) -> Json:
        with self.stream(method, path, body, query) as response:
            return _json_of(response)

    def items(self, path: str, query: Query | None = None) -> Iterator[Json]:
        """Every item of a list, over all its pages."""
        offset = 0
        while True:
            page = self.call("GET", path, query={**(query or {}), "limit": _PAGE, "offset": offset})
            yield from page["items"]
            offset += _PAGE
            if offset >= page["total"]:
                return

    @contextmanager
    def stream(
        self, method: str, path: str, body: Json | Body | None = None, query: Query | None = None
    ) -> Iterator[httpx.Response]:
        if isinstance(body, dict):
            body = Body.of(json.dumps(body).encode(), "application/json")
        corpus = {} if path.startswith(("/jobs/", "/health")) else {"corpus": self.corpus}
        given = {name: value for name, value in (query or {}).items() if value not in (None, [])}
        try:
            with self._http.stream(
                method,
                path,
                params=corpus | given,
                content=body.blocks if body else None,
                headers=body.headers if body else None,
            ) as response:
                if not response.is_success:
                    raise _refusal(response)
                yield response
        except UnicodeEncodeError:
            raise UsageError("An option is not in this terminal's encoding.") from None
        except httpx.RequestError as error:
            raise self._no_answer(error) from None

    def _no_answer(self, error: httpx.RequestError) -> CommandError:
        place = "The local service" if self.is_local else _shown(self._http.base_url)
        if isinstance(error, httpx.ConnectError | httpx.ConnectTimeout):
            detail = f"{place} cannot be reached ({error}). Is `whowrote serve` running there?"
        else:
            detail = f"{place} broke off its answer. It is safe to run the command again."
        return CommandError(detail, ExitCode.UNAVAILABLE)


@contextmanager
def connect(url: str | None, key: str | None, corpus: str) -> Iterator[Client]:
    with ExitStack() as stack:
        if url is None:
            from app.cli.embedded import embedded_service

            transport = stack.enter_context(embedded_service())
            http = httpx.Client(base_url="http://localhost", transport=transport, trust_env=False)
        else:
            http = httpx.Client(
                base_url=_address(url),
                headers=_authorization(key),
                # A large upload is fitted before it is answered, which may take minutes.
                timeout=httpx.Timeout(None, connect=10),
            )
        yield Client(stack.enter_context(http), corpus, is_local=url is None)


def _address(url: str) -> httpx.URL:
    try:
        address = httpx.URL(url if "://" in url else f"http://{url}")
    except (httpx.InvalidURL, UnicodeError):
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host or (address.port or 0) > 65535:
        raise UsageError("--url takes an address such as http://localhost:8000.")
    return address


def _authorization(key: str | None) -> dict[bytes, bytes]:
    key = (key or "").strip()
    if not key.isprintable():
        raise UsageError("The key holds a character that cannot be sent.")
    return {b"authorization": f"Bearer {key}".encode()} if key else {}


def _shown(url: httpx.URL) -> str:
    """The address without any password in it."""
    return f"{url.scheme}://{url.netloc.decode()}"


def _json_of(response: httpx.Response) -> Json:
    try:
        answer = json.loads(response.read())
    except ValueError:
        answer = None
    if not isinstance(answer, dict):
        raise _not_ours(response)
    return answer


def _refusal(response: httpx.Response) -> CommandError:
    if response.headers.get("content-type", "").startswith("application/problem+json"):
        problem = _json_of(response)
        if {"status", "code", "detail"} <= problem.keys():
            return ProblemError(problem)
    if response.status_code == 413:
        detail = "A proxy in front of the service refused the request as too large."
        return ProblemError({"status": 413, "code": "request_too_large", "detail": detail})
    return _not_ours(response)


def _not_ours(response: httpx.Response) -> CommandError:
    return CommandError(
        f"{_shown(response.url)} answered {response.status_code}, and not as whowrote does. "
        "Check --url.",
        ExitCode.UNAVAILABLE,
    )
