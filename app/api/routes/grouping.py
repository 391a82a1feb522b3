"""The routes that say which texts go together."""

from contextlib import suppress
from itertools import islice
from typing import Annotated

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import ConfigDict, Field

from app.api import outputs
from app.api.bodies import Body, Cost, answer_body
from app.api.openapi import reference, takes_json_or_files
from app.api.queries import OnlyCorpus, Reading
from app.api.questioned import Submission
from app.api.runtime import json_parts, spooled
from app.corpora import browsing
from whowrote import names
from whowrote.errors import ForbiddenError, NotFoundError, TooLargeError
from whowrote.exploration.mapping import map_corpus as map_of
from whowrote.grouping.limits import check_most, check_size
from whowrote.schemas.grouping import (
    MOST_ITEMS,
    CorpusMap,
    Grouping,
    GroupingOptions,
    GroupRequest,
    MapOptions,
)
from whowrote.settings import Json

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
    return await answer_body(request, _group, query, _HOLDING)


@router.get("/map", response_model=CorpusMap)
async def map_corpus(request: Request, query: Annotated[MapQuery, Query()]) -> Response:
    """Group a corpus's texts or authors, and list the texts that sit nearer another author."""
    return await outputs.explored(
        request, query.corpus, query, "group", lambda texts, _: _by_rows(map_of(texts, query))
    )


def _group(body: Body, query: GroupQuery) -> Response:
    options: GroupingOptions
    sent, warnings = Submission(body, query, apart=()), []
    options = query = sent.query
    if sent.is_json:
        check_most(sent.count("texts"))
        options = asked = sent.options(GroupRequest)
        pile = asked.pile()
    else:
        reader = body.reader(query.options, labelled=query.labelled, preview=query.labelled)
        pile = [each._asdict() for each in islice(reader.read_all(sent.sources), MOST_ITEMS + 1)]
        warnings = reader.warnings
    check_size(len(pile), options.groups)
    for number, item in enumerate(pile, 1):
        if (length := len(item["text"])) > (limit := body.runtime.config.max_text_characters):
            detail = f"Text {number} has {length:,} characters, and the limit is {limit:,}."
            raise TooLargeError("text_too_long", detail)
        for label in ("name", "author"):
            names.encoded(item.get(label) or "", f"The {label} of text {number}")
    with suppress(NotFoundError, ForbiddenError):  # A bound key needs no corpus here either.
        options = options.under(browsing.get_settings(sent.registry, query.corpus))

    from whowrote.grouping.answer import group_pile  # It imports SciPy.

    found = group_pile(pile, options)
    found["warnings"][:0] = warnings
    if query.output:
        return outputs.file(sent.registry, None, query, "group", [found], options, pile)
    return spooled(json_parts(_by_rows(found)))


def _by_rows(answer: Json) -> Json:
    """The table of distances is written last and row by row: it can be hundreds of megabytes."""
    if answer["distances"] is not None:
        answer["distances"] = (orjson.dumps(row.tolist()) for row in answer.pop("distances"))
    return answer
