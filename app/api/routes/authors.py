"""The routes that describe, rename and remove authors."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from app.api.access import asks_for_part
from app.api.bodies import json_of
from app.api.openapi import reference, takes_json
from app.api.outputs import Saving, explored
from app.api.queries import AuthorSearch, InCorpus, Listing, OnlyCorpus
from app.api.runtime import json_response, runtime_of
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
    runtime = runtime_of(request)
    return await runtime.answer(
        lambda: browsing.list_authors(runtime.registry, query.corpus, query.q, query.window)
    )


@router.get("/authors/{name:path}/markers", response_model=MarkerPage)
async def list_markers(
    request: Request, name: str, query: Annotated[MarkerQuery, Query()]
) -> Response:
    """The tokens or words that most set an author apart from all the others, or from one rival."""
    if not asks_for_part(request.scope):
        return await get_author(request, f"{name}/markers", query)
    find = partial(markers, author=name, options=query, window=query.window.slice)
    return await explored(runtime_of(request), query.corpus, query, "markers", find)


@router.get("/authors/{name:path}/growth", response_model=Growth)
async def get_growth(
    request: Request, name: str, query: Annotated[GrowthQuery, Query()]
) -> Response:
    """How the author's vocabulary grows, beside the fitted curve."""
    if not asks_for_part(request.scope):
        return await get_author(request, f"{name}/growth", query)
    find = partial(growth, author=name)
    return await explored(runtime_of(request), query.corpus, query, "growth", find)


@router.get("/authors/{name:path}", response_model=Author)
async def get_author(request: Request, name: str, query: Annotated[InCorpus, Query()]) -> Response:
    """Names are matched without regard to case."""
    runtime = runtime_of(request)
    return await runtime.answer(lambda: browsing.get_author(runtime.registry, query.corpus, name))


@router.patch(
    "/authors/{name:path}", response_model=Author, openapi_extra=takes_json(reference(Rename))
)
async def rename_author(
    request: Request, name: str, query: Annotated[OnlyCorpus, Query()]
) -> Response:
    """Rename an author, or merge them into another."""
    runtime, options = runtime_of(request), await json_of(request, Rename)
    author = await runtime.write(
        lambda: delete_and_rename.rename_author(
            runtime.registry,
            query.corpus,
            name,
            options.name,
            merge=options.merge,
            longest_name=runtime.config.max_name_characters,
        )
    )
    return json_response(author)


@router.delete("/authors/{name:path}", status_code=204)
async def delete_author(request: Request, name: str, query: Annotated[OnlyCorpus, Query()]) -> None:
    """Remove an author and their texts."""
    runtime = runtime_of(request)
    await runtime.write(
        lambda: delete_and_rename.delete_author(runtime.registry, query.corpus, name)
    )
