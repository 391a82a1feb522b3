"""The routes that say who wrote a text."""

from collections.abc import Sequence
from typing import IO, Annotated, Any

import orjson
from fastapi import APIRouter, Query, Request, Response

from app.api import outputs, queries
from app.api.bodies import IN_TURN, Body, body_of, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.questioned import (
    Item,
    background_for,
    check_count,
    check_length,
    is_json,
    items_of_files,
    only_text,
    texts_apart,
    with_query,
)
from app.api.runtime import Runtime, runtime_of
from app.corpora.known_texts import corpus_of
from whowrote._native.supervision import supervisor
from whowrote.attribution import answer as attribution
from whowrote.attribution.answer import Answer
from whowrote.attribution.corpus import Corpus
from whowrote.errors import TooLargeError, WhowroteError, problem
from whowrote.io import Source
from whowrote.schemas.attribution import (
    Attribution,
    AttributionOptions,
    AttributionRequest,
    Batch,
    BatchOptions,
    BatchRequest,
    RankingOptions,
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
    runtime = runtime_of(request)
    async with body_of(request) as body:
        return await runtime.answer(
            lambda: _attribute(runtime, body, query), bulk=body.is_bulk, media_type=query.media_type
        )


@router.post(
    "/attribute/batch",
    response_model=Batch,
    openapi_extra=takes_json_or_files(reference(BatchRequest), {"texts": [_EXAMPLE], "top": 3}),
)
async def attribute_batch(
    request: Request, query: Annotated[queries.RankingMany, Query()]
) -> Response:
    """Rank the authors for many texts, each by itself, at one revision."""
    runtime = runtime_of(request)
    async with body_of(request, IN_TURN) as body:
        return await runtime.stream(
            lambda out: _attribute_batch(runtime, body, query, out), query.media_type
        )


def _attribute(runtime: Runtime, body: Body, query: queries.Attributing) -> object:
    options: AttributionOptions
    if is_json(body, query):
        options = asked = _options(AttributionRequest, query, body.json(query.options))
        check_length(asked.text, runtime.config.max_text_characters)
        text, name, warnings, from_file = asked.text, None, [], False
    else:
        apart = {"background": list[Source]()}
        sources, query = body.parts(query, apart)
        reader = body.reader(query.options)
        given = texts_apart(reader, apart, runtime.config.max_batch_texts)
        options = _options(AttributionOptions, query, given)
        record = only_text(reader, sources)
        text, name, warnings, from_file = record.text, record.name, reader.warnings, True

    corpus = corpus_of(runtime.registry, query.corpus)
    explain = options.explain or options.against is not None or query.wants_evidence
    _reserve_memory(corpus, len(text), explain=explain)
    answer = attribution.attribute(
        corpus, text, _asked(runtime, options), explain=explain, against=options.against
    )
    answer["warnings"][:0] = warnings
    if query.output:
        result = {"name": name, **answer, "text": text}
        return outputs.file(runtime, query.corpus, query, "attribute", [result], options)
    if from_file and answer.get("evidence"):
        answer["evidence"]["text"] = text
    elif from_file and explain:
        answer["text"] = text
    return answer if name is None else {"name": name, **answer}


def _attribute_batch(
    runtime: Runtime, body: Body, query: queries.RankingMany, out: IO[bytes]
) -> None:
    options: BatchOptions
    most, warnings = runtime.config.max_batch_texts, []
    if is_json(body, query):
        fields = body.json(query.options)
        if isinstance(fields, dict) and isinstance(fields.get("texts"), list):
            check_count(len(fields["texts"]), most)
        options = asked = _options(BatchRequest, query, fields)
        pairs = ((None, t) if isinstance(t, str) else (t.name, t.text) for t in asked.texts)
        items = [_item(runtime, name, text) for name, text in pairs]
    else:
        apart = {"background": list[Source]()}
        sources, query = body.parts(query, apart)
        reader = body.reader(query.options)
        options = _options(BatchOptions, query, texts_apart(reader, apart, most))
        items, warnings = items_of_files(reader, sources, body.is_form, most), reader.warnings

    def pack(first: int, answers: list[Answer]) -> bytes:
        results = map(_result, items[first : first + len(answers)], answers, strict=False)
        return b"," * bool(first) + orjson.dumps(list(results))[1:-1]

    corpus = corpus_of(runtime.registry, query.corpus)
    texts = [text if isinstance(text, str) else "" for _, text in items]
    _reserve_memory(corpus, max(map(len, texts), default=0), explain=False)
    together = [text for text in texts if text.strip()] if options.together else []
    parts = attribution.attribute_many(corpus, texts, _asked(runtime, options, together), pack)
    if query.output:
        found = zip(orjson.loads(b"[%s]" % b"".join(parts)), texts, strict=True)
        results = [result | {"text": text} for result, text in found]
        out.write(outputs.file(runtime, query.corpus, query, "attribute", results, options))
        return
    out.write(b'{"results":[')
    for packed in parts:
        out.write(packed)
    out.write(b'],"warnings":' + orjson.dumps(warnings) + b"}")


def _reserve_memory(corpus: Corpus, characters: int, *, explain: bool) -> None:
    """Raise the body's reservation for what it can't know: the views, and `explain`."""
    once, each = _EXPLAINED_BYTES if explain else _RANKED_BYTES
    supervisor().need("text", characters * (once + each * len(corpus.model.settings.views)))


def _result(item: Item, answer: Answer) -> dict[str, Any]:
    name, text = item
    outcome = text if isinstance(text, WhowroteError) else answer
    fields = {"error": problem(outcome)} if isinstance(outcome, WhowroteError) else outcome
    return fields if name is None else {"name": name, **fields}


def _options[OptionsModel: RankingOptions](
    model: type[OptionsModel], query: queries.Ranking, fields: object
) -> OptionsModel:
    """The body's fields, and the query's where the body is silent."""
    return validated(model, with_query(fields, query, model))


def _asked(
    runtime: Runtime, options: RankingOptions, together: Sequence[str] = ()
) -> attribution.Options:
    background = background_for(runtime, options, together)
    return attribution.Options(
        options.top, options.candidates, options.unknown_prior, options.cues, background
    )


def _item(runtime: Runtime, name: str | None, text: str) -> Item:
    try:
        check_length(text, runtime.config.max_text_characters)
    except TooLargeError as error:
        return name, error
    return name, text
