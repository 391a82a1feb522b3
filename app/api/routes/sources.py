"""The routes that show the known texts behind an answer."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.api.outputs import Saving, explored
from app.api.queries import Listing, OnlyCorpus
from app.api.runtime import read
from app.jobs.provenance import provenance
from whowrote.exploration.concordance import concordance
from whowrote.exploration.frequencies import frequencies
from whowrote.schemas.sources import Provenance
from whowrote.schemas.words import (
    ConcordanceOptions,
    ConcordancePage,
    Frequencies,
    FrequencyOptions,
)

router = APIRouter(tags=["Texts"])


class ConcordanceQuery(ConcordanceOptions, Listing, Saving):
    """The options of `/concordance`."""


class FrequencyQuery(FrequencyOptions, OnlyCorpus, Saving):
    """The options of `/frequencies`."""

    limit: int | None = Field(default=None, ge=0, description="How many texts. By default all.")
    offset: int = Field(default=0, ge=0, description="How many texts to skip.")


@router.get("/concordance", response_model=ConcordancePage)
async def get_concordance(
    request: Request, query: Annotated[ConcordanceQuery, Query()]
) -> Response:
    """Each use of a phrase in the stored texts, with the words around it."""
    find = partial(concordance, options=query, window=query.window.slice)
    return await explored(request, query.corpus, query, "concordance", lambda texts, _: find(texts))


@router.get("/frequencies", response_model=Frequencies)
async def get_frequencies(request: Request, query: Annotated[FrequencyQuery, Query()]) -> Response:
    """The rates of the commonest words in each stored text."""
    window = slice(query.offset, None if query.limit is None else query.offset + query.limit)
    find = partial(frequencies, options=query, window=window)
    return await explored(request, query.corpus, query, "frequencies", lambda texts, _: find(texts))


@router.get("/provenance", response_model=Provenance)
async def get_provenance(request: Request, query: Annotated[Listing, Query()]) -> Response:
    """The corpus's texts with their checksums, and its measured accuracy, for a report."""
    return await read(request, provenance, query.corpus, query.window, bulk=True)
