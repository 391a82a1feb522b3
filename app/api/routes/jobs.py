"""The routes that start, follow and cancel jobs."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import json_of
from app.api.openapi import takes_json
from app.api.queries import Listing, OnlyCorpus
from app.api.runtime import read, response_of, run, runtime_of
from app.config import Config
from whowrote.errors import InvalidError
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
    response = response_of(job, 202)
    response.headers["Location"] = f"/jobs/{job['id']}"
    return response


async def _submit(request: Request, corpus: str, kind: str, fields: dict[str, Any]) -> Response:
    jobs = runtime_of(request).service.jobs
    return accepted(await run(request, "write", lambda: jobs.submit(corpus, kind, fields)))


@router.post(
    "/evaluations",
    status_code=202,
    response_model=Job,
    openapi_extra=takes_json(EvaluationRequest, required=False),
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
    openapi_extra=takes_json(TuningRequest, required=False),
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
    jobs = runtime_of(request).service.jobs
    return await read(request, lambda _: jobs.listed(query.corpus, query.window))


@router.get("/jobs/{id}", response_model=Job)
async def get_job(request: Request, id: int) -> Response:
    """A job's progress, and at its end its result or its error."""
    return await read(request, lambda _: runtime_of(request).service.jobs.get(id))


@router.delete("/jobs/{id}", response_model=Job)
async def cancel_job(request: Request, id: int) -> Response:
    """Cancel a job. One that has ended stays as it is."""
    jobs = runtime_of(request).service.jobs
    return response_of(await run(request, "write", lambda: jobs.cancel(id)))
