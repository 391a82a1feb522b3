"""The routes that show the known texts behind an answer."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.api.queries import Listing
from app.api.runtime import runtime_of
from app.corpora.concordance import concordance
from app.jobs.provenance import provenance
from whowrote.attribution.concordance import places_of_phrase, places_of_token
from whowrote.errors import InvalidError
from whowrote.schemas.common import Page
from whowrote.schemas.sources import ConcordanceLine, Provenance

router = APIRouter(tags=["Texts"])


class ConcordanceQuery(Listing):
    """The options of `/concordance`."""

    q: str | None = Field(
        default=None,
        min_length=1,
        max_length=200,
        description="Words and marks, or a habit's `phrase`.",
    )
    token: str | None = Field(
        default=None, min_length=1, description="In place of `q`: a token, as a marker counts it."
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
        if (query.q is None) == (query.token is None):
            raise InvalidError("invalid_request", "Give either `q` or `token`, and not both.")
        search = (
            partial(places_of_token, query.token)
            if query.token
            else partial(places_of_phrase, query.q or "", query.partial)
        )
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
