"""The routes that describe, rename and remove authors."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.access import asks_for_part
from app.api.bodies import json_of
from app.api.openapi import takes_json
from app.api.outputs import Saving, explored
from app.api.queries import AuthorSearch, InCorpus, Listing, OnlyCorpus
from app.api.runtime import read, response_of, runtime_of, write
from app.corpora import browsing, delete_and_rename
from whowrote.exploration.growth import growth
from whowrote.exploration.markers import markers
from whowrote.schemas.common import Page
from whowrote.schemas.texts import Author, Growth, Rename
from whowrote.schemas.words import MarkerOptions, MarkerPage

router = APIRouter(tags=["Authors"])


class MarkerQuery(MarkerOptions, Listing, Saving):
    """The options of an author's markers."""


class GrowthQuery(InCorpus, Saving):
    """The options of an author's growth."""


@router.get("/authors", response_model=Page[Author])
async def list_authors(request: Request, query: Annotated[AuthorSearch, Query()]) -> Response:
    """In the order of their names."""
    return await read(request, browsing.list_authors, query.corpus, query.q, query.window)


@router.get("/authors/{name:path}/markers", response_model=MarkerPage)
async def list_markers(
    request: Request, name: str, query: Annotated[MarkerQuery, Query()]
) -> Response:
    """The tokens or words that most set an author apart from all the others, or from one rival."""
    if not asks_for_part(request.scope):
        return await get_author(request, f"{name}/markers", query)
    find = partial(markers, author=name, options=query, window=query.window.slice)
    return await explored(request, query.corpus, query, "markers", find)


@router.get("/authors/{name:path}/growth", response_model=Growth)
async def get_growth(
    request: Request, name: str, query: Annotated[GrowthQuery, Query()]
) -> Response:
    """How the author's vocabulary grows, beside the fitted curve."""
    if not asks_for_part(request.scope):
        return await get_author(request, f"{name}/growth", query)
    find = partial(growth, author=name)
    return await explored(request, query.corpus, query, "growth", find)


@router.get("/authors/{name:path}", response_model=Author)
async def get_author(request: Request, name: str, query: Annotated[InCorpus, Query()]) -> Response:
    """Names are matched without regard to case."""
    return await read(request, browsing.get_author, query.corpus, name)


@router.patch("/authors/{name:path}", response_model=Author, openapi_extra=takes_json(Rename))
async def rename_author(
    request: Request, name: str, query: Annotated[OnlyCorpus, Query()]
) -> Response:
    """Rename an author, or merge them into another."""
    change, longest = await json_of(request, Rename), runtime_of(request).config.max_name_characters
    rename = partial(delete_and_rename.rename_author, merge=change.merge, longest_name=longest)
    return response_of(await write(request, rename, query.corpus, name, change.name))


@router.delete("/authors/{name:path}", status_code=204)
async def delete_author(request: Request, name: str, query: Annotated[OnlyCorpus, Query()]) -> None:
    """Remove an author and their texts."""
    await write(request, delete_and_rename.delete_author, query.corpus, name)
