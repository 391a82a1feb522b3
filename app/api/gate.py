"""What every request passes through: its id, access, overload, safe headers, the log."""

import asyncio
import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.api import verdicts
from app.api.access import Access, route_of
from app.api.metrics import Metrics
from app.api.problems import explained, problem_response
from app.config import Config
from app.permissions import EVERYTHING, granted
from whowrote.errors import UnavailableError, WhowroteError

log = logging.getLogger(__name__)

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_SAFE_HEADERS = [
    (b"content-security-policy", _POLICY.encode()),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
]
_PLAIN_ID = re.compile(r"[\w.-]{1,64}", re.ASCII)
_CLIENT_LEFT = 499


class Gate:
    """The middleware that admits a request, marks its answer and records it."""

    def __init__(
        self, app: ASGIApp, access: Access | None, metrics: Metrics, config: Config
    ) -> None:
        self._app = app
        self._access = access
        self._metrics = metrics
        self._most_requests = config.max_requests
        self._stall_seconds = config.stall_seconds
        self._under_way = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, headers, status = time.perf_counter(), Headers(scope=scope), _CLIENT_LEFT
        given = headers.get("x-request-id", "")
        request_id = given if _PLAIN_ID.fullmatch(given) else secrets.token_hex(8)
        caching = b"no-cache" if scope["path"].startswith("/static/") else b"no-store"

        async def send_marked(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                marks = [(b"x-request-id", request_id.encode()), (b"cache-control", caching)]
                message["headers"] = [*message["headers"], *_SAFE_HEADERS, *marks]
            try:
                async with asyncio.timeout(self._stall_seconds):
                    await send(message)
            except TimeoutError:  # a client that stops reading must not keep its place
                raise ClientDisconnect from None

        try:
            await self._admit(scope, headers, receive, send_marked)
        except ClientDisconnect:
            pass
        except Exception as error:
            known = explained(error)
            if known is None:
                log.exception("a request failed", extra={"fields": {"request_id": request_id}})
                detail = f"This is a fault in whowrote. The log has it under {request_id}."
                known = WhowroteError("internal_error", detail)
            if status == _CLIENT_LEFT:
                await problem_response(known)(scope, receive, send_marked)
        self._record(scope, request_id, status, time.perf_counter() - started)

    async def _admit(self, scope: Scope, headers: Headers, receive: Receive, send: Send) -> None:
        grant = self._access.check(scope, headers) if self._access else EVERYTHING
        if grant.kind == "verdict":
            send = verdicts.sending_verdicts(send, verdicts.ANSWERS[route_of(scope)])
        if scope["path"] in ("/health", "/metrics"):
            await self._app(scope, receive, send)
            return
        if self._under_way >= self._most_requests:
            raise UnavailableError(
                "overloaded",
                f"{self._most_requests} requests are under way, which is the limit "
                "(WHOWROTE_MAX_REQUESTS). Try again in a moment.",
            )
        self._under_way += 1
        try:
            with granted(grant):
                await self._app(scope, receive, send)
        finally:
            self._under_way -= 1

    def _record(self, scope: Scope, request_id: str, status: int, seconds: float) -> None:
        # The route's pattern, for the path and the query hold names.
        route = getattr(scope.get("route"), "path_format", "other")
        self._metrics.observe(scope["method"], route, status, seconds)
        fields = {"request_id": request_id, "method": scope["method"], "route": route}
        log.info(
            "request",
            extra={"fields": {**fields, "status": status, "ms": round(seconds * 1000, 2)}},
        )
