"""The routes that say who wrote a text."""

from typing import Annotated, Any

import orjson
from fastapi import APIRouter, Query, Request, Response

from app.api import outputs, queries
from app.api.bodies import IN_TURN, Body, answer_body, body_of
from app.api.openapi import reference, takes_json_or_files
from app.api.questioned import Item, Submission
from app.api.runtime import json_parts, read, spooled
from app.corpora.known_texts import corpus_of
from whowrote._native.supervision import supervisor
from whowrote.attribution import answer as attribution
from whowrote.attribution.answer import Answer
from whowrote.attribution.corpus import Corpus
from whowrote.errors import WhowroteError, problem
from whowrote.schemas.attribution import (
    Attribution,
    AttributionRequest,
    Batch,
    BatchOptions,
    BatchRequest,
)

router = APIRouter(tags=["Attribution"])

# The bytes that a character of a long text takes, once and for each view, as measured on novels.
_RANKED_BYTES, _EXPLAINED_BYTES = (30, 5), (60, 6)

_EXAMPLE = "It is a truth universally acknowledged, that a single man..."


@router.post(
    "/attribute",
    response_model=Attribution,
    openapi_extra=takes_json_or_files(reference(AttributionRequest), {"text": _EXAMPLE, "top": 3}),
)
async def attribute(request: Request, query: Annotated[queries.Attributing, Query()]) -> Response:
    """Rank the authors for one text, which is never stored or logged."""
    async with body_of(request) as body:
        is_bulk = bool(query.output) or body.is_bulk
        return await read(request, lambda _: _attribute(body, query), bulk=is_bulk)


@router.post(
    "/attribute/batch",
    response_model=Batch,
    openapi_extra=takes_json_or_files(reference(BatchRequest), {"texts": [_EXAMPLE], "top": 3}),
)
async def attribute_batch(
    request: Request, query: Annotated[queries.RankingMany, Query()]
) -> Response:
    """Rank the authors for many texts, each by itself, at one revision."""
    return await answer_body(request, _attribute_batch, query, IN_TURN)


def _attribute(body: Body, query: queries.Attributing) -> object:
    sent = Submission(body, query)
    query, (asked, name) = sent.query, sent.one_text(AttributionRequest)
    corpus = corpus_of(sent.registry, query.corpus)
    explain = asked.explain or asked.against is not None or query.wants_evidence
    _reserve_memory(corpus, len(asked.text), explain=explain)
    answer = attribution.attribute(
        corpus, asked.text, asked, sent.background(asked), explain=explain, against=asked.against
    )
    answer["warnings"][:0] = sent.warnings
    if query.output:
        result = {"name": name, **answer, "text": asked.text}
        return outputs.file(sent.registry, query.corpus, query, "attribute", [result], asked)
    if explain and not sent.is_json:
        (answer.get("evidence") or answer)["text"] = asked.text
    return answer if name is None else {"name": name, **answer}


def _attribute_batch(body: Body, query: queries.RankingMany) -> Response:
    asked: BatchOptions
    sent = Submission(body, query)
    query = sent.query
    if sent.is_json:
        sent.check_count(sent.count("texts"))
        asked = batch = sent.options(BatchRequest)
        pairs = ((None, t) if isinstance(t, str) else (t.name, t.text) for t in batch.texts)
        items: list[Item] = [(name, sent.too_long(text) or text) for name, text in pairs]
    else:
        asked, items = sent.options(BatchOptions), sent.items()

    def pack(first: int, answers: list[Answer]) -> bytes:
        results = map(_result, items[first : first + len(answers)], answers, strict=False)
        return orjson.dumps(list(results))[1:-1]

    corpus = corpus_of(sent.registry, query.corpus)
    texts = [text if isinstance(text, str) else "" for _, text in items]
    _reserve_memory(corpus, max(map(len, texts), default=0), explain=False)
    background = sent.background(asked, texts if asked.together else ())
    runs = attribution.attribute_many(corpus, texts, asked, background, pack)
    if not query.output:
        return spooled(json_parts({"results": runs, "warnings": sent.warnings}))
    found = zip(orjson.loads(b"[%s]" % b",".join(runs)), texts, strict=True)
    results = [result | {"text": text} for result, text in found]
    return outputs.file(sent.registry, query.corpus, query, "attribute", results, asked)


def _reserve_memory(corpus: Corpus, characters: int, *, explain: bool) -> None:
    """Raise the body's reservation for what it can't know: the views, and `explain`."""
    once, each = _EXPLAINED_BYTES if explain else _RANKED_BYTES
    supervisor().need("text", characters * (once + each * len(corpus.model.settings.views)))


def _result(item: Item, answer: Answer) -> dict[str, Any]:
    name, text = item
    outcome = text if isinstance(text, WhowroteError) else answer
    fields = {"error": problem(outcome)} if isinstance(outcome, WhowroteError) else outcome
    return fields if name is None else {"name": name, **fields}
