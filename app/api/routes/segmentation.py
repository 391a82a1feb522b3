"""The route that says who wrote which part of a text."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.api import outputs
from app.api.bodies import Body, answer_body
from app.api.openapi import reference, takes_json_or_files
from app.api.queries import WithBackground
from app.api.questioned import Submission
from app.corpora.known_texts import corpus_of
from whowrote.attribution.segmentation.answer import segment
from whowrote.schemas.segmentation import Segmentation, SegmentationOptions, SegmentationRequest
from whowrote.settings import Cues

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
    # Even a short text is bulk work: it may have to wait while the costs of a change are learnt.
    return await answer_body(request, _segment, query)


def _segment(body: Body, query: SegmentQuery) -> object:
    sent = Submission(body, query)
    query, (asked, name) = sent.query, sent.one_text(SegmentationRequest)
    corpus, background = corpus_of(sent.registry, query.corpus), sent.background(asked)
    answer = segment(corpus, asked.text, asked.candidates, asked.cues, background)
    answer["warnings"][:0] = sent.warnings
    if not sent.is_json:
        answer |= {"name": name, "text": asked.text}
    if query.output:
        results = [answer | {"text": asked.text}]
        return outputs.file(sent.registry, query.corpus, query, "segment", results, asked)
    return answer
