"""What a route works with: the service, and threads to keep its work off the event loop."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from tempfile import SpooledTemporaryFile
from typing import IO

import orjson
from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect

from app.api.metrics import Metrics
from app.corpora.memory import AbandonedError, Work
from app.service import Service
from whowrote._native.threads import CORES, yield_to_requests
from whowrote.io import Limits

JSON = "application/json"

# Bodies and answers beyond this size wait in a nameless temporary file.
IN_MEMORY_BYTES = 4 << 20
_SMALL_WRITE_BYTES = 64 << 10
# What parsing a body and working through it commonly takes. Its texts are counted when read.
_BYTES_PER_BODY_BYTE = 6
# How long a request waits for memory that other work holds.
_PATIENCE_SECONDS = 10
# Most requests are over by then, and are spared the cost of watching their client.
_WATCH_AFTER_SECONDS = 0.1

_request: ContextVar[Request | None] = ContextVar("request", default=None)


class Runtime:
    """Runs the routes' work within the memory budget, and stops it when its client has gone.

    Reads and writes, small and large, have pools of their own, so that no kind holds up another.
    """

    def __init__(self, service: Service) -> None:
        self.service = service
        self.registry = service.registry
        self.config = config = service.config
        self.metrics = Metrics(service)
        self.limits = Limits(
            text_characters=config.max_text_characters,
            unpacked_bytes=config.max_unpacked_bytes,
            files=config.max_files,
            nesting=config.max_nesting,
        )
        self._quick = ThreadPoolExecutor(2 * CORES + 4, "quick")
        self._bulk = ThreadPoolExecutor(CORES + 1, "bulk", initializer=yield_to_requests)
        self._writes = ThreadPoolExecutor(6, "write", initializer=yield_to_requests)
        self._small_writes = ThreadPoolExecutor(6, "small write")

    def close(self) -> None:
        """Wait for the work under way, and drop what has not begun."""
        self.metrics.close()
        for pool in (self._quick, self._bulk, self._writes, self._small_writes):
            pool.shutdown(cancel_futures=True)

    async def read[Result](self, work: Callable[[], Result], *, bulk: bool = False) -> Result:
        """Return the result of work that stores nothing."""
        return await self._run(self._bulk if bulk else self._quick, work)

    async def write[Result](self, work: Callable[[], Result]) -> Result:
        """Return the result of work that stores something."""
        size = _body_bytes(_request.get())
        is_small = size is not None and size <= _SMALL_WRITE_BYTES
        return await self._run(self._small_writes if is_small else self._writes, work)

    async def answer(
        self, work: Callable[[], object], *, bulk: bool = False, media_type: str = JSON
    ) -> Response:
        """Return the result of work that stores nothing: a value for JSON, or else bytes."""
        if media_type != JSON:
            return Response(await self.read(work, bulk=True), media_type=media_type)
        return await self.read(lambda: json_response(work()), bulk=bulk)

    async def stream(self, write: Callable[[IO[bytes]], None], media_type: str) -> Response:
        """Return an answer that is written out first, so that a slow client holds nothing up."""
        file = SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115 (closed once it is sent)
        try:
            await self.read(lambda: write(file), bulk=True)
        except BaseException:
            file.close()
            raise
        length = {"Content-Length": str(file.tell())}
        return StreamingResponse(_blocks(file), headers=length, media_type=media_type)

    async def _run[Result](
        self, pool: ThreadPoolExecutor, function: Callable[[], Result]
    ) -> Result:
        loop, request = asyncio.get_running_loop(), _request.get()
        work, watchers = Work(self.registry.memory, _PATIENCE_SECONDS), []
        guess = _BYTES_PER_BODY_BYTE * (_body_bytes(request) or 0)
        timer = loop.call_later(
            _WATCH_AFTER_SECONDS, lambda: watchers.append(loop.create_task(_watch(request, work)))
        )
        try:
            # The context holds the grant of the request's key.
            return await loop.run_in_executor(pool, copy_context().run, work.run, function, guess)
        except AbandonedError:
            raise ClientDisconnect from None
        finally:
            work.abandoned = True  # if it is still running, the server is stopping
            timer.cancel()
            for watcher in watchers:
                watcher.cancel()


async def _watch(request: Request | None, work: Work) -> None:
    """Abandon the work once the client has gone. A body that is still to be read is left alone."""
    if request is not None and (request._stream_consumed or _body_bytes(request) == 0):
        while (await request.receive())["type"] != "http.disconnect":
            pass
        work.abandoned = True


def _body_bytes(request: Request | None) -> int | None:
    """The size that a request announces, or None for a chunked one."""
    if request is None or "transfer-encoding" in request.headers:
        return None
    announced = request.headers.get("content-length", "0")
    return int(announced) if announced.isdecimal() else None


def runtime_of(request: Request) -> Runtime:
    """Return the runtime, which from here on does its work on behalf of this request."""
    _request.set(request)
    runtime: Runtime = request.app.state.runtime
    return runtime


def json_response(content: object, status: int = 200) -> Response:
    """Return an answer in JSON."""
    return Response(orjson.dumps(content), status, media_type="application/json")


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while block := file.read(1 << 18):
            yield block
