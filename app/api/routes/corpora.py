"""The routes that list and remove corpora, and show and change their settings."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import json_of
from app.api.openapi import takes_json
from app.api.queries import InCorpus, OnlyCorpus, Paging
from app.api.routes.jobs import accepted, settings_patch
from app.api.runtime import read, response_of, run, runtime_of, write
from app.corpora import browsing, delete_and_rename
from app.corpora.reconfiguring import mark_tuned
from whowrote.names import corpus_name
from whowrote.schemas.common import Page
from whowrote.schemas.jobs import Job
from whowrote.schemas.settings import Settings
from whowrote.schemas.texts import Corpus, CorpusChange

router = APIRouter(tags=["Corpora and settings"])


@router.get("/corpora", response_model=Page[Corpus])
async def list_corpora(request: Request, query: Annotated[Paging, Query()]) -> Response:
    """In the order of their names."""
    return await read(request, browsing.list_corpora, query.window)


@router.patch("/corpora/{name:path}", response_model=Corpus, openapi_extra=takes_json(CorpusChange))
async def change_corpus(request: Request, name: str) -> Response:
    """Say whether a corpus's settings come from a tuning, as a copy's do from its original's."""
    change = await json_of(request, CorpusChange)
    row = await write(request, mark_tuned, corpus_name(name), change.tuned)
    return response_of(browsing.describe_corpus(row))


@router.delete("/corpora/{name:path}", status_code=204)
async def delete_corpus(request: Request, name: str) -> None:
    """Remove a corpus with its texts, settings and jobs. `default` is emptied."""
    await write(request, delete_and_rename.delete_corpus, corpus_name(name))


@router.get("/settings", response_model=Settings)
async def get_settings(request: Request, query: Annotated[InCorpus, Query()]) -> Response:
    """The settings that answers are given under just now."""
    return await read(request, browsing.get_settings, query.corpus)


@router.patch(
    "/settings",
    response_model=Settings,
    responses={202: {"model": Job, "description": "The old settings serve until this job ends."}},
    openapi_extra=takes_json(Settings),
)
async def change_settings(request: Request, query: Annotated[OnlyCorpus, Query()]) -> Response:
    """Change some settings: at once, or by a job if the texts must be counted again."""
    runtime = runtime_of(request)
    patch = settings_patch(await json_of(request, Settings), runtime.config)
    change = partial(runtime.service.jobs.change_settings, query.corpus, patch)
    answer, is_job = await run(request, "write", change)
    return accepted(answer) if is_job else response_of(answer)
