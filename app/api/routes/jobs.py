"""The routes that start, follow and cancel jobs."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import json_of
from app.api.openapi import reference, takes_json
from app.api.queries import Listing, OnlyCorpus
from app.api.runtime import json_response, runtime_of
from app.config import Config
from whowrote.errors import InvalidError, problem
from whowrote.names import corpus_name
from whowrote.schemas.common import Page
from whowrote.schemas.jobs import EvaluationRequest, Job, TuningRequest
from whowrote.schemas.settings import Settings

router = APIRouter(tags=["Jobs"])


def settings_patch(settings: Settings, config: Config) -> dict[str, Any]:
    """Return the fields that were given, if they are within this service's limits."""
    views = [view for blend in (settings.blend, settings.style) if blend for view in blend.views]
    for tokens in (settings.tokens, *views):
        for field, limit in (("n", config.max_n), ("window", config.max_window)):
            if field in tokens.model_fields_set and (getattr(tokens, field) or 0) > limit:
                detail = f"`{field}` may be at most {limit:,} (WHOWROTE_MAX_{field.upper()})."
                raise InvalidError("invalid_request", detail)
    return settings.model_dump(include=settings.model_fields_set)


def accepted(job: dict[str, Any]) -> Response:
    """Return the answer that says where a new job can be followed."""
    response = json_response(job, 202)
    response.headers["Location"] = f"/jobs/{job['id']}"
    return response


def _with_problem(job: dict[str, Any]) -> dict[str, Any]:
    return {**job, "error": job["error"] and problem(job["error"])}


async def _submit(request: Request, corpus: str, kind: str, fields: dict[str, Any]) -> Response:
    runtime = runtime_of(request)
    return accepted(await runtime.write(lambda: runtime.service.jobs.submit(corpus, kind, fields)))


@router.post(
    "/evaluations",
    status_code=202,
    response_model=Job,
    openapi_extra=takes_json(reference(EvaluationRequest), required=False),
)
async def evaluate(request: Request, query: Annotated[OnlyCorpus, Query()]) -> Response:
    """How often is the ranking right on this corpus's own texts, held out?"""
    options = await json_of(request, EvaluationRequest)
    fields = options.as_job()
    if options.settings:
        settings_patch(options.settings, runtime_of(request).config)
    if options.test_corpus is not None:
        fields["test_corpus"] = corpus_name(options.test_corpus)
    return await _submit(request, query.corpus, "evaluation", fields)


@router.post(
    "/tunings",
    status_code=202,
    response_model=Job,
    openapi_extra=takes_json(reference(TuningRequest), required=False),
)
async def tune(request: Request, query: Annotated[OnlyCorpus, Query()]) -> Response:
    """Find the settings that suit this corpus, and by default apply them."""
    options = await json_of(request, TuningRequest)
    return await _submit(request, query.corpus, "tuning", options.model_dump())


@router.post("/calibrations", status_code=202, response_model=Job)
async def calibrate(request: Request, query: Annotated[OnlyCorpus, Query()]) -> Response:
    """Bring the probabilities up to date now, rather than once writes have settled."""
    return await _submit(request, query.corpus, "calibration", {})


@router.get("/jobs", response_model=Page[Job])
async def list_jobs(request: Request, query: Annotated[Listing, Query()]) -> Response:
    """A corpus's jobs, newest first, without their results."""
    runtime = runtime_of(request)
    page = await runtime.read(lambda: runtime.service.jobs.listed(query.corpus, query.window))
    return json_response({**page, "items": [_with_problem(job) for job in page["items"]]})


@router.get("/jobs/{id}", response_model=Job)
async def get_job(request: Request, id: int) -> Response:
    """A job's progress, and at its end its result or its error."""
    runtime = runtime_of(request)
    return await runtime.answer(lambda: _with_problem(runtime.service.jobs.get(id)))


@router.delete("/jobs/{id}", response_model=Job)
async def cancel_job(request: Request, id: int) -> Response:
    """Cancel a job. One that has ended stays as it is."""
    runtime = runtime_of(request)
    return json_response(
        _with_problem(await runtime.write(lambda: runtime.service.jobs.cancel(id)))
    )
