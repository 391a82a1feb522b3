"""Taking in a request's body, within the limits, as JSON or as files.

A route gets texts only from `Body.json` and `Body.reader`. Both reserve memory for the route's
work as they read, so every text counts, whichever field or archive it came in.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, asynccontextmanager
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

from fastapi import Request, Response
from pydantic import BaseModel, ValidationError

from app.api import verdicts
from app.api.multipart import split_form
from app.api.problems import invalid_request
from app.api.runtime import IN_MEMORY_BYTES, Runtime, response_of, run, runtime_of
from app.corpora.job_results import values_within
from app.permissions import current_grant
from whowrote._native.supervision import supervisor
from whowrote.errors import InvalidError, StalledError, TooLargeError
from whowrote.io import Options, Reader, Record, Source, is_packed, load_json
from whowrote.schemas import common

_SMALL_BYTES = 64 << 10
_MOST_OPTIONS_BYTES = 1 << 20
# Parsing holds the body, the parser's copy of it, and the strings that it makes.
_BYTES_PER_JSON_BYTE = 3


class Cost(NamedTuple):
    """The memory that a route's work takes, in bytes for each character that it is sent."""

    longest: int  # of the longest text
    total: int  # of all the texts


# Counting all the texts and comparing them. It holds for any route that does not say otherwise.
TOGETHER = Cost(longest=24, total=12)
# Holding the texts, and counting a few at a time.
IN_TURN = Cost(longest=24, total=2)
# Passing the texts on as they are read. Such a request is never refused for its size in memory.
STREAMED = Cost(longest=0, total=0)


@dataclass
class Body:
    """A request's body, received whole."""

    source: Source
    size: int
    files: ExitStack  # closes temporary files when the request ends
    runtime: Runtime
    cost: Cost
    _longest: int = 0
    _total: int = 0

    @property
    def is_bulk(self) -> bool:
        return self.size > _SMALL_BYTES or self.is_form or is_packed(self.source)

    @property
    def is_form(self) -> bool:
        return (self.source.content_type or "").lower().startswith("multipart/form-data")

    def json(self, options: Options) -> object:
        """Return the value of a JSON body. Each string in it counts as a text."""
        supervisor().need("text", _BYTES_PER_JSON_BYTE * self.size)
        value = load_json(self.source, options)
        self.reserve([len(item) for item in values_within(value) if isinstance(item, str)])
        return value

    def reader(self, options: Options, *, labelled: bool = False, preview: bool = False) -> Reader:
        """Return a reader for the body's files."""
        return _ReservingReader(self, options, labelled=labelled, preview=preview)

    def reserve(self, lengths: Sequence[int]) -> None:
        """Set memory aside for more texts, or raise if the budget can never hold them."""
        # A text past the limit gets an error of its own, and no work.
        lengths = [length for length in lengths if length <= self.runtime.limits.text_characters]
        self._longest = max(self._longest, *lengths, 0)
        self._total += sum(lengths)
        supervisor().need("text", self.cost.longest * self._longest + self.cost.total * self._total)

    def parts[Model: BaseModel](
        self, options: Model, apart: Mapping[str, list[Source]] | None = None
    ) -> tuple[list[Source], Model]:
        """The files; and the query's options with those that a form's fields give.

        The files of a field that is in `apart` are added there instead.
        """
        if not self.is_form:
            return [self.source], options
        sources, fields = split_form(
            self.source, self.runtime.limits.files, self.files, apart or {}
        )
        given: dict[str, Any] = options.model_dump(exclude_unset=True)
        for name, values in fields.items():
            if name == "output":
                raise InvalidError("invalid_request", "Give `output` in the query, not the form.")
            value = values if name == "candidates" else values[0]
            if (name != "candidates" and len(set(values)) > 1) or given.get(name, value) not in (
                value,
                None,
            ):
                detail = (
                    f"`{name}` is given more than once, but holds for the whole request. Give one."
                )
                raise InvalidError("invalid_request", detail)
            given[name] = value
        return sources, validated(type(options), given)


class _ReservingReader(Reader):
    def __init__(self, body: Body, options: Options, *, labelled: bool, preview: bool) -> None:
        super().__init__(options, body.runtime.limits, labelled=labelled, preview=preview)
        self._body = body

    def read_all(self, sources: Sequence[Source], listing: Sequence[str] = ()) -> Iterator[Record]:
        records = super().read_all(sources, listing)
        return records if self._body.cost == STREAMED else map(self._reserved, records)

    def _reserved(self, record: Record) -> Record:
        self._body.reserve([len(record.text)])
        return record


@asynccontextmanager
async def body_of(
    request: Request, cost: Cost = TOGETHER, most_bytes: int | None = None
) -> AsyncIterator[Body]:
    """Receive a request's body, or refuse it as too large."""
    runtime = runtime_of(request)
    limit = runtime.config.max_request_bytes
    limit = min(limit, most_bytes or limit)
    announced = request.headers.get("content-length", "")
    if announced.isdecimal() and int(announced) > limit:
        raise _too_large(limit)
    with ExitStack() as files:
        file = files.enter_context(SpooledTemporaryFile(IN_MEMORY_BYTES))
        blocks = request.stream()
        while (block := await _next_block(blocks, runtime.config.stall_seconds)) is not None:
            if file.tell() + len(block) > limit:
                raise _too_large(limit)
            file.write(block)
        file.flush()
        source = Source(file, None, request.headers.get("content-type"))
        yield Body(source, file.tell(), files, runtime, cost)


async def _next_block(blocks: AsyncIterator[bytes], seconds: float) -> bytes | None:
    try:
        async with asyncio.timeout(seconds):
            return await anext(blocks, None)
    except TimeoutError:
        raise StalledError(
            "request_stalled",
            f"No more of the request came for {seconds:g} s (WHOWROTE_STALL_SECONDS), so nothing "
            "was done. Check the connection and send it again.",
        ) from None


async def answer_body[Query](
    request: Request, work: Callable[[Body, Query], object], query: Query, cost: Cost = TOGETHER
) -> Response:
    """Receive a request's body, and answer with what some bulk work makes of it."""
    async with body_of(request, cost) as body:
        return await run(request, "bulk", lambda: response_of(work(body, query)))


async def json_of[Model: BaseModel](request: Request, model: type[Model]) -> Model:
    """A small JSON body, whatever its label. None at all stands for `{}`."""
    async with body_of(request, most_bytes=_MOST_OPTIONS_BYTES) as body:
        return validated(model, body.json(Options()) if body.size else {})


def validated[Model: BaseModel](model: type[Model], fields: object) -> Model:
    """Return the fields as a model, if they are valid and the caller's key allows them."""
    try:
        options = model.model_validate(fields)
    except ValidationError as error:
        raise invalid_request(error.errors(include_input=False, include_url=False)) from None
    if isinstance(options, common.Request) and current_grant().kind == "verdict":
        verdicts.check_options(options)
    return options


def _too_large(limit: int) -> TooLargeError:
    detail = f"The request is larger than the limit of {limit:,} bytes. Send it in parts."
    return TooLargeError("request_too_large", detail)
