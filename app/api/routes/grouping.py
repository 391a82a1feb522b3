"""The routes that say which texts go together."""

from contextlib import suppress
from itertools import islice
from typing import IO, Annotated, Any

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import ConfigDict, Field

from app.api import outputs
from app.api.bodies import Body, Cost, body_of, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.queries import OnlyCorpus, Reading
from app.api.runtime import Runtime, runtime_of
from app.corpora import browsing
from app.corpora.catalogue import opened
from whowrote import names
from whowrote.errors import ForbiddenError, NotFoundError, TooLargeError
from whowrote.exploration import mapping
from whowrote.grouping.limits import check_most, check_size
from whowrote.io import is_json_request
from whowrote.schemas.grouping import (
    MOST_ITEMS,
    CorpusMap,
    Grouping,
    GroupingOptions,
    GroupRequest,
    MapOptions,
)

router = APIRouter(tags=["Groups and maps"])

_EXAMPLE = {"texts": ["Dear Sir, I write to complain.", "hey!! u there", "Dear Madam, I write."]}


class GroupQuery(GroupingOptions, Reading, outputs.Saving):
    """The options of `/group` in the query, or in a form's fields."""

    model_config = ConfigDict(strict=False)

    labelled: bool = Field(
        default=False, description="Take the files' authors and names as an upload would."
    )


# Holding the texts as JSON and as strings. The library reserves what comparing them takes.
_HOLDING = Cost(longest=24, total=4)


class MapQuery(MapOptions, OnlyCorpus, outputs.Saving):
    """The options of `/map`."""

    model_config = ConfigDict(strict=False)


@router.post(
    "/group",
    response_model=Grouping,
    openapi_extra=takes_json_or_files(reference(GroupRequest), _EXAMPLE),
)
async def group(request: Request, query: Annotated[GroupQuery, Query()]) -> Response:
    """Sort unlabelled texts into groups by likely author. It needs no corpus and stores nothing."""
    runtime = runtime_of(request)
    async with body_of(request, _HOLDING) as body:
        return await runtime.stream(
            lambda out: _write(_group(runtime, body, query), out), query.media_type
        )


@router.get("/map", response_model=CorpusMap)
async def map_corpus(request: Request, query: Annotated[MapQuery, Query()]) -> Response:
    """Group a corpus's texts or authors, and list the texts that sit nearer another author."""
    runtime = runtime_of(request)

    def write(out: IO[bytes]) -> None:
        with opened(runtime.registry, query.corpus) as (catalogue, _):
            found = mapping.map_corpus(catalogue, query)
        saved = query.output and outputs.file(runtime, query.corpus, query, "group", [found], query)
        _write(saved or found, out)

    return await runtime.stream(write, query.media_type)


def _group(runtime: Runtime, body: Body, query: GroupQuery) -> dict[str, Any] | bytes:
    options: GroupingOptions
    warnings: list[Any] = []
    if not body.is_form and is_json_request(body.source, query.options):
        fields = body.json(query.options)
        if isinstance(fields, dict):
            check_most(len(fields["texts"]) if isinstance(fields.get("texts"), list) else 0)
            fields = query.model_dump(include=set(GroupingOptions.model_fields)) | fields
        options = asked = validated(GroupRequest, fields)
        pile = asked.pile()
    else:
        sources, query = body.parts(query)
        reader = body.reader(query.options, labelled=query.labelled, preview=query.labelled)
        pile = [record._asdict() for record in islice(reader.read_all(sources), MOST_ITEMS + 1)]
        options, warnings = query, reader.warnings
    check_size(len(pile), options.groups)
    for number, item in enumerate(pile, 1):
        if (length := len(item["text"])) > (limit := runtime.config.max_text_characters):
            detail = f"Text {number} has {length:,} characters, and the limit is {limit:,}."
            raise TooLargeError("text_too_long", detail)
        for label in ("name", "author"):
            names.encoded(item.get(label) or "", f"The {label} of text {number}")
    with suppress(NotFoundError, ForbiddenError):  # A bound key needs no corpus here either.
        options = options.under(browsing.get_settings(runtime.registry, query.corpus))

    from whowrote.grouping.answer import group_pile  # It imports SciPy.

    found = group_pile(pile, options)
    found["warnings"][:0] = warnings
    if query.output:
        return outputs.file(runtime, None, query, "group", [found], options, pile)
    return found


def _write(answer: dict[str, Any] | bytes, out: IO[bytes]) -> None:
    """Write the table of distances row by row, since it can be hundreds of megabytes."""
    if isinstance(answer, bytes) or answer["distances"] is None:
        out.write(answer if isinstance(answer, bytes) else orjson.dumps(answer))
        return
    rows = answer.pop("distances")
    out.write(orjson.dumps(answer)[:-1] + b',"distances":[')
    for place, row in enumerate(rows):
        out.write(b"," * bool(place) + orjson.dumps(row.tolist()))
    out.write(b"]}")
