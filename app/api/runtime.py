"""What a route works with: the service, and threads to keep its work off the event loop."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from tempfile import SpooledTemporaryFile
from typing import IO, Literal

import orjson
from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from starlette.requests import ClientDisconnect

from app.api.metrics import Metrics
from app.corpora.memory import AbandonedError, Work
from app.corpora.registry import Registry
from app.service import Service
from whowrote._native.threads import CORES, yield_to_requests
from whowrote.io import Limits
from whowrote.settings import Json

JSON = "application/json"
Kind = Literal["quick", "bulk", "write"]

# Bodies and answers beyond this size wait in a nameless temporary file.
IN_MEMORY_BYTES = 4 << 20
_SMALL_WRITE_BYTES = 64 << 10
# What parsing a body and working through it commonly takes. Its texts are counted when read.
_BYTES_PER_BODY_BYTE = 6
# How long a request waits for memory that other work holds.
_PATIENCE_SECONDS = 10
# Most requests are over by then, and are spared the cost of watching their client.
_WATCH_AFTER_SECONDS = 0.1


class Runtime:
    """The service, its limits, and the threads on which routes work.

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
        self.pools = {
            "quick": ThreadPoolExecutor(2 * CORES + 4, "quick"),
            "bulk": ThreadPoolExecutor(CORES + 1, "bulk", initializer=yield_to_requests),
            "write": ThreadPoolExecutor(6, "write", initializer=yield_to_requests),
            "small write": ThreadPoolExecutor(6, "small write"),
        }

    def close(self) -> None:
        """Wait for the work under way, and drop what has not begun."""
        self.metrics.close()
        for pool in self.pools.values():
            pool.shutdown(cancel_futures=True)


def runtime_of(request: Request) -> Runtime:
    """Return the runtime of the app that has this request."""
    runtime: Runtime = request.app.state.runtime
    return runtime


async def read[*Args](
    request: Request, find: Callable[[Registry, *Args], object], *args: *Args, bulk: bool = False
) -> Response:
    """Answer with what a function of the registry returns. It stores nothing."""
    registry = runtime_of(request).registry
    kind: Kind = "bulk" if bulk else "quick"
    return await run(request, kind, lambda: response_of(find(registry, *args)))


async def write[Result, *Args](
    request: Request, function: Callable[[Registry, *Args], Result], *args: *Args
) -> Result:
    """Return the result of a function of the registry that stores something."""
    return await run(request, "write", lambda: function(runtime_of(request).registry, *args))


async def run[Result](request: Request, kind: Kind, function: Callable[[], Result]) -> Result:
    """Do a request's work within the memory budget, and stop it when its client has gone."""
    runtime, loop, size = runtime_of(request), asyncio.get_running_loop(), _body_bytes(request)
    is_small = size is not None and size <= _SMALL_WRITE_BYTES
    pool = runtime.pools["small write" if kind == "write" and is_small else kind]
    work, watchers = Work(runtime.registry.memory, _PATIENCE_SECONDS), []
    guess = _BYTES_PER_BODY_BYTE * (size or 0)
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


async def _watch(request: Request, work: Work) -> None:
    """Abandon the work once the client has gone. A body that is still to be read is left alone."""
    if request._stream_consumed or _body_bytes(request) == 0:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        work.abandoned = True


def _body_bytes(request: Request) -> int | None:
    """The size that a request announces, or None for a chunked one."""
    if "transfer-encoding" in request.headers:
        return None
    announced = request.headers.get("content-length", "0")
    return int(announced) if announced.isdecimal() else None


def response_of(content: object, status: int = 200) -> Response:
    """Return a value as an answer in JSON, unless it is an answer already."""
    if isinstance(content, Response):
        return content
    return Response(orjson.dumps(content), status, media_type=JSON)


def spooled(parts: Iterable[bytes], media_type: str = JSON) -> Response:
    """Return an answer that is written out first, so that a slow client holds nothing up."""
    file = SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115 (closed once it is sent)
    try:
        file.writelines(parts)
    except BaseException:
        file.close()
        raise
    length = {"Content-Length": str(file.tell())}
    return StreamingResponse(_blocks(file), headers=length, media_type=media_type)


def json_parts(fields: Json) -> Iterator[bytes]:
    """Yield an object as JSON. An iterator in it stands for a long list, in encoded runs."""
    for place, (name, value) in enumerate(fields.items()):
        yield (b"," if place else b"{") + orjson.dumps(name) + b":"
        if isinstance(value, Iterator):
            yield b"["
            yield from (b"," * bool(number) + part for number, part in enumerate(value))
            yield b"]"
        else:
            yield orjson.dumps(value)
    yield b"}"


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while block := file.read(1 << 18):
            yield block
