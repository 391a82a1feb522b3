"""The service in this process, behind an httpx transport. It opens no port."""

import logging
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from queue import Queue
from typing import Any, cast

import anyio
import httpx
from anyio.from_thread import BlockingPortal, start_blocking_portal
from starlette.types import ASGIApp, Message

from app.api.application import create_app
from app.api.compiling import CompilerNotice
from app.cli import terminal
from app.cli.environment import read_config
from whowrote.errors import WhowroteError


@contextmanager
def embedded_service() -> Iterator[httpx.BaseTransport]:
    """Start the service, and yield a transport that calls it directly."""
    logging.disable()  # Whatever goes wrong reaches the user as a problem.
    CompilerNotice(terminal.note)
    application = create_app(read_config(), embedded=True)
    with ExitStack() as running:
        portal = running.enter_context(start_blocking_portal())
        lifespan = portal.wrap_async_context_manager(
            application.router.lifespan_context(application)
        )
        state = running.enter_context(lifespan)
        try:
            yield _Transport(application, portal, dict(state or {}))
            # No background will do it, unless a service happens to run on the same database.
            with suppress(WhowroteError):  # the command's own work is done, and the purge can wait
                application.state.runtime.service.runner.run_purges(cache(_say_purging))
        except KeyboardInterrupt:
            _abandoned.append(running.pop_all())
            raise
        except BaseException:
            running.close()  # An orderly stop: the failure is the command's, not the service's.
            raise


def _say_purging() -> None:
    terminal.note("Clearing what deleted or replaced texts have left in the database.")


# After Ctrl-C the process ends without waiting for the service, which collecting it would do.
_abandoned: list[ExitStack] = []


class _Transport(httpx.BaseTransport):
    def __init__(self, application: ASGIApp, portal: BlockingPortal, state: dict[str, Any]) -> None:
        self._application = application
        self._portal = portal
        self._state = state

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        scope = {
            "type": "http",
            "asgi": {"version": "3.0"},
            "http_version": "1.1",
            "method": request.method,
            "scheme": "http",
            "path": request.url.path,
            "raw_path": request.url.raw_path.partition(b"?")[0],
            "root_path": "",
            "query_string": request.url.query,
            "headers": [(name.lower(), value) for name, value in request.headers.raw],
            "server": ("localhost", 80),
            "client": None,
            "state": dict(self._state),
        }
        exchange = _Exchange(request)
        done = self._portal.start_task_soon(exchange.run, self._application, scope)
        return exchange.response(done)


class _Exchange(httpx.SyncByteStream):
    """One request and its answer, both streamed."""

    def __init__(self, request: httpx.Request) -> None:
        self._blocks: Iterator[bytes] | None = iter(cast(httpx.SyncByteStream, request.stream))
        self._messages: Queue[Message | None] = Queue()
        self._reading_error: Exception | None = None

    async def run(self, application: ASGIApp, scope: dict[str, Any]) -> None:
        try:
            await application(scope, self._receive, self._send)
        finally:
            self._messages.put(None)

    async def _receive(self) -> Message:
        if self._blocks is None:
            await anyio.sleep_forever()
        assert self._blocks is not None
        try:
            block = next(self._blocks, None)
        except Exception as error:
            self._reading_error = error
            return {"type": "http.disconnect"}
        if block is None:
            self._blocks = None
        return {"type": "http.request", "body": block or b"", "more_body": block is not None}

    async def _send(self, message: Message) -> None:
        self._messages.put(message)

    def response(self, done: Future[None]) -> httpx.Response:
        start = self._messages.get()
        if self._reading_error:
            raise self._reading_error
        if start is None:
            raise done.exception() or httpx.RemoteProtocolError("no answer")
        return httpx.Response(start["status"], headers=start["headers"], stream=self)

    def __iter__(self) -> Iterator[bytes]:
        while message := self._messages.get():
            yield message.get("body", b"")
            if not message.get("more_body"):
                return
        raise httpx.RemoteProtocolError("the answer was cut short")
