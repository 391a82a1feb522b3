"""The routes that store, preview, list, export and delete known texts."""

from collections.abc import Iterator
from contextlib import closing
from typing import Annotated

import orjson
from fastapi import APIRouter, Query, Request, Response

from app.api.bodies import STREAMED, Body, answer_body, body_of, json_of
from app.api.openapi import reference, takes_json, takes_json_or_files
from app.api.queries import ByAuthor, InCorpus, OnlyCorpus, Uploading
from app.api.runtime import read, response_of, runtime_of, spooled, write
from app.corpora import browsing, delete_and_rename, uploading
from app.corpora.registry import Registry
from whowrote import names
from whowrote.io import Reader, Record
from whowrote.schemas.common import Page
from whowrote.schemas.texts import NewText, Preview, Text, TextChange, TextSummary, Token, Upload

router = APIRouter(tags=["Texts"])

_JSON_LINES = "application/x-ndjson"
_TEXTS = takes_json_or_files(
    {"anyOf": [reference(NewText), {"type": "array", "items": reference(NewText)}]},
    {"author": "Austen", "name": "Emma", "text": "Emma Woodhouse, handsome, clever, and rich..."},
)


def _read(
    body: Body, query: Uploading, *, preview: bool = False
) -> tuple[str, Reader, Iterator[Record]]:
    sources, query = body.parts(query)
    listing = (query.listing or "").replace("\r\n", "\n").split("\n")
    reader = body.reader(query.options, labelled=True, preview=preview)
    return query.corpus, reader, reader.read_all(sources, listing)


@router.post("/texts", status_code=201, response_model=Upload, openapi_extra=_TEXTS)
async def add_texts(request: Request, query: Annotated[Uploading, Query()]) -> Response:
    """Store texts and refit their authors, all or nothing."""

    def store(registry: Registry, body: Body) -> Response:
        corpus, reader, records = _read(body, query)
        answer = uploading.upload(
            registry, corpus, records, body.runtime.config.max_name_characters
        )
        answer["warnings"][:0] = reader.warnings
        return response_of(answer, 201)

    async with body_of(request, STREAMED) as body:
        return await write(request, store, body)


@router.post("/texts/preview", response_model=Preview, openapi_extra=_TEXTS)
async def preview_texts(request: Request, query: Annotated[Uploading, Query()]) -> Response:
    """What `POST /texts` would read from this body. Nothing is stored."""
    return await answer_body(request, lambda *given: spooled(_preview(*given)), query, STREAMED)


def _preview(body: Body, query: Uploading) -> Iterator[bytes]:
    _, reader, records = _read(body, query, preview=True)
    yield b'{"texts":['
    for number, record in enumerate(records):
        for field in record:
            names.encoded(field or "", record.origin)
        yield b"," * bool(number) + orjson.dumps(record._asdict())
    yield b'],"warnings":' + orjson.dumps(reader.warnings) + b"}"


@router.get("/texts", response_model=Page[TextSummary])
async def list_texts(request: Request, query: Annotated[ByAuthor, Query()]) -> Response:
    """In the order in which they were first stored."""
    return await read(request, browsing.list_texts, query.corpus, query.author, query.window)


@router.get("/texts/{id}", response_model=Text)
async def get_text(request: Request, id: int, query: Annotated[InCorpus, Query()]) -> Response:
    """One text, just as it was stored."""
    return await read(request, browsing.get_text, query.corpus, id)


@router.patch("/texts/{id}", response_model=TextSummary, openapi_extra=takes_json(TextChange))
async def change_text(request: Request, id: int, query: Annotated[OnlyCorpus, Query()]) -> Response:
    """Give a text another author, name or work. An author goes with their last text."""
    fields = (await json_of(request, TextChange)).model_dump(exclude_unset=True)
    change, longest = delete_and_rename.change_text, runtime_of(request).config.max_name_characters
    return response_of(await write(request, change, query.corpus, id, fields, longest))


@router.delete("/texts/{id}", status_code=204)
async def delete_text(request: Request, id: int, query: Annotated[OnlyCorpus, Query()]) -> None:
    """Remove a text and refit its author. An author goes with their last text."""
    await write(request, delete_and_rename.delete_text, query.corpus, id)


@router.get("/tokens", response_model=Page[Token])
async def list_tokens(request: Request, query: Annotated[ByAuthor, Query()]) -> Response:
    """The P0 table, or one author's counts, commonest first."""
    return await read(request, browsing.list_tokens, query.corpus, query.author, query.window)


@router.get("/export", response_class=Response, responses={200: {"content": {_JSON_LINES: {}}}})
async def export_texts(request: Request, query: Annotated[InCorpus, Query()]) -> Response:
    """The corpus as JSON Lines that `POST /texts` takes back."""

    def export(registry: Registry) -> Response:
        # Were the disk to fill, the lines' transaction would otherwise stay open.
        with closing(browsing.export(registry, query.corpus)) as lines:
            return spooled(lines, _JSON_LINES)

    return await read(request, export, bulk=True)
