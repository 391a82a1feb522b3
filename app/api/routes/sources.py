"""The routes that show the known texts behind an answer."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import Field

from app.api.queries import Listing
from app.api.runtime import runtime_of
from app.corpora.concordance import concordance
from app.jobs.provenance import provenance
from app.web.report import blank_report
from whowrote.attribution.concordance import Search
from whowrote.schemas.common import Page
from whowrote.schemas.sources import ConcordanceLine, Provenance

router = APIRouter(tags=["Texts"])


class ConcordanceQuery(Listing):
    """The options of `/concordance`."""

    q: str = Field(
        min_length=1, max_length=200, description="Words and marks, or a habit's `phrase`."
    )
    author: str | None = Field(default=None, description="Only this author's texts.")
    partial: bool = Field(default=False, description="Also match inside words, as a marker may.")
    context: int = Field(default=60, ge=0, le=1000, description="The characters on either side.")


@router.get("/concordance", response_model=Page[ConcordanceLine])
async def get_concordance(
    request: Request, query: Annotated[ConcordanceQuery, Query()]
) -> Response:
    """Each use of a phrase in the stored texts, with the words around it."""
    runtime = runtime_of(request)

    def look_up() -> object:
        search = Search(query.q, partial=query.partial)
        return concordance(
            runtime.registry, query.corpus, search, query.author, query.context, query.window
        )

    return await runtime.answer(look_up, bulk=True)


@router.get("/provenance", response_model=Provenance)
async def get_provenance(request: Request, query: Annotated[Listing, Query()]) -> Response:
    """The corpus's texts with their checksums, and its measured accuracy, for a report."""
    runtime = runtime_of(request)
    return await runtime.answer(
        lambda: provenance(runtime.registry, query.corpus, query.window), bulk=True
    )


@router.get("/static/blank-report.html", include_in_schema=False)
async def get_blank_report(request: Request) -> Response:
    """What the page fills in to save a report."""
    return HTMLResponse(await runtime_of(request).read(blank_report))
