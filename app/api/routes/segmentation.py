"""The route that says who wrote which part of a text."""

from itertools import islice
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import ConfigDict

from app.api.bodies import Body, body_of, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.queries import Reading
from app.api.questioned import check_length, is_json, with_query
from app.api.runtime import Runtime, runtime_of
from app.corpora.known_texts import corpus_of
from whowrote import names
from whowrote.attribution.segmentation.answer import segment
from whowrote.errors import InvalidError
from whowrote.schemas.segmentation import Segmentation, SegmentationOptions, SegmentationRequest
from whowrote.settings import Json

router = APIRouter(tags=["Changes of hand"])

_EXAMPLE = {"text": "It is evident that the matter was settled. omg i just loved it!!"}


class SegmentQuery(SegmentationOptions, Reading):
    """The options of `/segment` in the query, or in a form's fields."""

    model_config = ConfigDict(strict=False)


@router.post(
    "/segment",
    response_model=Segmentation,
    openapi_extra=takes_json_or_files(reference(SegmentationRequest), _EXAMPLE),
)
async def segment_text(request: Request, query: Annotated[SegmentQuery, Query()]) -> Response:
    """Find the changes of hand in one text, which is never stored or logged."""
    runtime = runtime_of(request)
    async with body_of(request) as body:
        # Even a short text may have to wait while the costs of a change are learnt.
        return await runtime.answer(lambda: _segment(runtime, body, query), bulk=True)


def _segment(runtime: Runtime, body: Body, query: SegmentQuery) -> Json:
    if is_json(body, query):
        fields = with_query(body.json(query.options), query, SegmentationOptions)
        asked = validated(SegmentationRequest, fields)
        check_length(asked.text, runtime.config.max_text_characters)
        corpus = corpus_of(runtime.registry, query.corpus)
        return segment(corpus, asked.text, asked.candidates, asked.cues)

    sources, query = body.parts(query)
    reader = body.reader(query.options)
    records = list(islice(reader.read_all(sources), 2))
    if len(records) != 1:
        detail = "/segment takes one text or one file."
        raise InvalidError("several_texts" if records else "no_texts", detail)
    (record,) = records
    names.encoded(record.text, record.origin)
    corpus = corpus_of(runtime.registry, query.corpus)
    answer = segment(corpus, record.text, query.candidates, query.cues)
    answer["warnings"][:0] = reader.warnings
    return {"name": record.name, **answer, "text": record.text}
