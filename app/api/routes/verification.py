"""The routes that ask whether one person wrote a text."""

from typing import IO, Annotated, TypeVar

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from app.api import outputs, queries, questioned
from app.api.bodies import IN_TURN, Body, body_of, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.problems import problem
from app.api.runtime import Runtime, runtime_of
from app.corpora.reference import Examiner
from whowrote._native.threads import batches, in_parallel
from whowrote.errors import InvalidError, Notice, WhowroteError
from whowrote.io import Reader, Source
from whowrote.schemas.common import TOGETHER
from whowrote.schemas.verification import (
    BatchOptions,
    RatioOptions,
    Verification,
    VerificationBatch,
    VerificationBatchRequest,
    VerificationCase,
    VerificationOptions,
    VerificationRequest,
)
from whowrote.settings import Cues, Json
from whowrote.verification import check_suspect

router = APIRouter(tags=["Verification"])

# A case of a batch with its name, or why it could not be read.
Item = tuple[str | None, VerificationCase | WhowroteError]

QueryModel = TypeVar("QueryModel", bound="RatioQuery")

_CASES_AT_ONCE = 16
_EXAMPLE = {"text": "It is a truth universally acknowledged...", "known": ["Emma Woodhouse..."]}


class RatioQuery(queries.WithBackground, outputs.Saving):
    """The options of files and raw bodies. Their bounds are checked with the body's fields."""

    author: str | None = Field(default=None, description="The suspect, who is in the corpus.")
    cues: Cues | None = Field(
        default=None, description=RatioOptions.model_fields["cues"].description
    )
    prior: float | None = Field(
        default=None, description="The chance of the same author, before reading. By default 0.5."
    )


class BatchQuery(RatioQuery):
    """The same for a batch."""

    together: bool | None = Field(default=None, description=TOGETHER)


class CaseQuery(RatioQuery):
    """The same for one case."""

    explain: bool | None = Field(default=None, description="Add `evidence`.")
    tippett: bool | None = Field(default=None, description="Add each validation pair's ratio.")


@router.post(
    "/verify",
    response_model=Verification,
    openapi_extra=takes_json_or_files(reference(VerificationRequest), _EXAMPLE),
)
async def verify(request: Request, query: Annotated[CaseQuery, Query()]) -> Response:
    """Weigh one suspect against the corpus's other authors. No text is stored or logged."""
    runtime = runtime_of(request)
    async with body_of(request) as body:
        # Any call may be the first since a write, which prepares the reference.
        return await runtime.answer(
            lambda: _verify(runtime, body, query), bulk=True, media_type=query.media_type
        )


@router.post(
    "/verify/batch",
    response_model=VerificationBatch,
    openapi_extra=takes_json_or_files(reference(VerificationBatchRequest), {"cases": [_EXAMPLE]}),
)
async def verify_batch(request: Request, query: Annotated[BatchQuery, Query()]) -> Response:
    """Answer many cases, each by itself, at one revision."""
    runtime = runtime_of(request)
    async with body_of(request, IN_TURN) as body:
        return await runtime.stream(
            lambda out: _verify_batch(runtime, body, query, out), query.media_type
        )


def _verify(runtime: Runtime, body: Body, query: CaseQuery) -> object:
    reader = None
    if questioned.is_json(body, query):
        fields = body.json(query.options)
    else:
        sources, query, reader, given = _form(runtime, body, query)
        record = questioned.only_text(reader, sources)
        fields = {"text": record.text, "name": record.name, **given}
    asked = validated(
        VerificationRequest, questioned.with_query(fields, query, VerificationRequest)
    )
    _check(runtime, asked)
    if query.output:
        asked.explain, asked.tippett = query.wants_evidence, True
    background = questioned.background_for(runtime, asked)
    answer = Examiner.of(runtime.registry, query.corpus, [asked], background).answer(asked, asked)
    if reader:
        answer["warnings"][:0] = reader.warnings
        if asked.explain:
            answer["evidence"]["text"] = asked.text
    if query.output:
        result = _named(asked.name, answer) | {"text": asked.text}
        known = [{"text": text} for text in asked.known or ()]
        return outputs.file(runtime, query.corpus, query, "verify", [result], asked, known)
    return _named(asked.name, answer)


def _verify_batch(runtime: Runtime, body: Body, query: BatchQuery, out: IO[bytes]) -> None:
    if questioned.is_json(body, query):
        options, items = _cases_in_json(runtime, body, query)
        warnings = list[Notice]()
    else:
        sources, query, reader, given = _form(runtime, body, query)
        suspect = {"author": query.author, "known": given.pop("known", None)}
        options = validated(BatchOptions, questioned.with_query(given, query, BatchOptions))
        most = runtime.config.max_batch_texts
        items = [
            (
                name,
                VerificationCase(text=text, **suspect) if isinstance(text, str) else text,
            )
            for name, text in questioned.items_of_files(reader, sources, body.is_form, most)
        ]
        warnings = reader.warnings
    cases = [case for _, case in items if isinstance(case, VerificationCase)]
    together = [case.text for case in cases if case.text.strip()] if options.together else []
    background = questioned.background_for(runtime, options, together)
    examiner = Examiner.of(runtime.registry, query.corpus, cases, background)
    shared = VerificationOptions(cues=options.cues, prior=options.prior)

    def result(name: str | None, case: VerificationCase | WhowroteError) -> Json:
        try:
            if isinstance(case, WhowroteError):
                raise case
            _check(runtime, case)
            return _named(name, examiner.answer(case, shared))
        except WhowroteError as error:
            return _named(name, {"error": problem(error)})

    def packed(run: list[Item]) -> bytes:
        return orjson.dumps([result(*item) for item in run])[1:-1]

    if query.output:
        results = [
            result(name, case)
            | (
                case.model_dump(include={"text", "author"})
                if isinstance(case, VerificationCase)
                else {}
            )
            for name, case in items
        ]
        known = [{"text": text} for text in dict.fromkeys(t for c in cases for t in c.known or ())]
        out.write(outputs.file(runtime, query.corpus, query, "verify", results, options, known))
        return
    out.write(b'{"results":[')
    for number, part in enumerate(in_parallel(packed, batches(items, lambda _: 1, _CASES_AT_ONCE))):
        out.write(b"," * bool(number) + part)
    out.write(b'],"warnings":' + orjson.dumps(warnings) + b"}")


def _cases_in_json(
    runtime: Runtime, body: Body, query: BatchQuery
) -> tuple[BatchOptions, list[Item]]:
    """The query's `author` is the suspect of each case that has none."""
    fields = body.json(query.options)
    if isinstance(fields, dict) and isinstance(fields.get("cases"), list):
        questioned.check_count(len(fields["cases"]), runtime.config.max_batch_texts)
    asked = validated(VerificationBatchRequest, questioned.with_query(fields, query, BatchOptions))
    for case in asked.cases:
        if case.author is None and case.known is None:
            case.author = query.author
    return asked, [(case.name, case) for case in asked.cases]


def _form(
    runtime: Runtime, body: Body, query: QueryModel
) -> tuple[list[Source], QueryModel, Reader, Json]:
    """The questioned files, the options, a reader, and the texts of `known` and `background`."""
    apart = {"known": list[Source](), "background": list[Source]()}
    sources, query = body.parts(query, apart)
    if query.author is None and not apart["known"]:
        raise InvalidError(
            "invalid_request",
            "With a file or a raw text, name the suspect as `?author=NAME`, or send their texts as "
            "a form's files under `known`.",
        )
    # Here `author` is the suspect, and no label for what is read.
    reader = body.reader(query.model_copy(update={"author": None}).options)
    given = questioned.texts_apart(reader, apart, runtime.config.max_batch_texts)
    return sources, query, reader, given


def _check(runtime: Runtime, case: VerificationCase) -> None:
    check_suspect(case)
    for text in (case.text, *(case.known or ())):
        questioned.check_length(text, runtime.config.max_text_characters)


def _named(name: str | None, answer: Json) -> Json:
    return answer if name is None else {"name": name, **answer}
