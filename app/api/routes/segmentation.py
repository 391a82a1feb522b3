"""The route that says who wrote which part of a text."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.api import outputs
from app.api.bodies import Body, body_of, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.queries import WithBackground
from app.api.questioned import (
    background_for,
    check_length,
    is_json,
    only_text,
    texts_apart,
    with_query,
)
from app.api.runtime import Runtime, runtime_of
from app.corpora.known_texts import corpus_of
from whowrote.attribution.segmentation.answer import segment
from whowrote.io import Source
from whowrote.schemas.segmentation import Segmentation, SegmentationOptions, SegmentationRequest
from whowrote.settings import Cues, Json

router = APIRouter(tags=["Changes of hand"])

_EXAMPLE = {"text": "It is evident that the matter was settled. omg i just loved it!!"}


class SegmentQuery(WithBackground, outputs.Saving):
    """The options of `/segment` in the query, or in a form's fields."""

    candidates: list[str] | None = Field(default=None, description="Repeat it for each author.")
    cues: Cues | None = Field(
        default=None, description=SegmentationOptions.model_fields["cues"].description
    )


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
        return await runtime.answer(
            lambda: _segment(runtime, body, query), bulk=True, media_type=query.media_type
        )


def _segment(runtime: Runtime, body: Body, query: SegmentQuery) -> object:
    options: SegmentationOptions
    if is_json(body, query):
        fields = with_query(body.json(query.options), query, SegmentationOptions)
        options = asked = validated(SegmentationRequest, fields)
        check_length(asked.text, runtime.config.max_text_characters)
        text, of_file, warnings = asked.text, {}, []
    else:
        apart = {"background": list[Source]()}
        sources, query = body.parts(query, apart)
        reader = body.reader(query.options)
        given = texts_apart(reader, apart, runtime.config.max_batch_texts)
        options = validated(SegmentationOptions, with_query(given, query, SegmentationOptions))
        record = only_text(reader, sources)
        text, warnings = record.text, reader.warnings
        of_file = {"name": record.name, "text": text}
    corpus = corpus_of(runtime.registry, query.corpus)
    background = background_for(runtime, options)
    answer: Json = segment(corpus, text, options.candidates, options.cues, background) | of_file
    answer["warnings"][:0] = warnings
    if query.output:
        results = [answer | {"text": text}]
        return outputs.file(runtime, query.corpus, query, "segment", results, options)
    return answer
