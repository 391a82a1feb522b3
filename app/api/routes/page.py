"""What only the web page calls, and the manual. None of it is part of the API."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from pydantic import BaseModel, Field

from app.api import outputs
from app.api.bodies import IN_TURN, Body, answer_body, validated
from app.api.queries import OnlyCorpus
from app.api.runtime import run
from app.web import manual
from whowrote.errors import InvalidError
from whowrote.io import Options
from whowrote.reports.findings import Findings, Question
from whowrote.schemas.attribution import Attribution, Failure
from whowrote.schemas.grouping import CorpusMap, Grouping
from whowrote.schemas.jobs import Evaluation, Tuning
from whowrote.schemas.segmentation import Segmentation
from whowrote.schemas.verification import Verification
from whowrote.settings import Json

router = APIRouter(include_in_schema=False)

_SHAPES: dict[str, type[BaseModel]] = {
    "attribute": Attribution,
    "verify": Verification,
    "segment": Segmentation,
    "group": Grouping,
    "evaluate": Evaluation,
    "tune": Tuning,
}


class ShowQuery(OnlyCorpus, outputs.Saving):
    """Without `output`, the answer is HTML for the page, with figures that fit its `width`."""

    width: int | None = Field(default=None, ge=300)


class Shown(BaseModel):
    """The answers that the page holds."""

    question: Literal["attribute", "verify", "segment", "group", "evaluate", "tune"]
    results: list[dict[str, Any]] = Field(min_length=1)
    options: dict[str, Any] = {}
    known: list[dict[str, str | None]] = []
    of_corpus: bool = True


@router.post("/page/answer")
async def show_answer(request: Request, query: Annotated[ShowQuery, Query()]) -> Response:
    """Word and draw answers that were given before. So what is saved is just what is shown."""
    return await answer_body(request, _show, query, IN_TURN)


@router.get("/manual")
async def open_manual(request: Request, term: str = "") -> Response:
    """Go to the manual's first page, or to where it explains a term such as a warning's code."""
    return RedirectResponse(f"manual/{await run(request, 'quick', lambda: manual.find(term))}")


@router.get("/manual/{name:path}")
async def read_manual(request: Request, name: str) -> Response:
    """Serve one page of the manual."""
    if not name:
        return RedirectResponse(manual.find(""))
    if picture := manual.picture(name):
        return Response(picture, media_type="image/png")
    return HTMLResponse(await run(request, "quick", lambda: manual.page(name)))


def _show(body: Body, query: ShowQuery) -> Response:
    from whowrote.reports.pages import fragment

    shown = validated(Shown, body.json(Options()))
    results = [_checked(shown.question, result) for result in shown.results]
    corpus = query.corpus if shown.of_corpus else None
    findings = Findings(shown.question, results, shown.options, shown.known, corpus)
    if query.output == "html" or shown.question == "evaluate":
        outputs.describe_corpus(body.runtime.registry, findings)
    try:
        if query.output:
            return query.send(findings.file(query.output, query.figure))
        return query.send(fragment(findings, query.width).encode(errors="replace"))
    except (LookupError, TypeError, ValueError, ArithmeticError) as error:
        raise InvalidError("invalid_request", "These are not answers of this service.") from error


def _checked(question: Question, result: Json) -> Json:
    shape = Failure if "error" in result else CorpusMap if "of" in result else _SHAPES[question]
    return validated(shape, result).model_dump() | {"text": result.get("text")}
