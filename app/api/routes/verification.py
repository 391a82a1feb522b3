"""The routes that ask whether one person wrote a text."""

from dataclasses import replace
from itertools import islice
from typing import IO, Annotated, Self

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field, model_validator

from app.api import outputs, queries, questioned
from app.api.bodies import IN_TURN, Body, body_of, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.runtime import Runtime, runtime_of
from app.corpora.reference import examiner_of
from whowrote._native.threads import batches, in_parallel
from whowrote.errors import InvalidError, Notice, WhowroteError
from whowrote.io import Options, Reader, Source
from whowrote.io.hand_ins import hand_ins, parse_renames
from whowrote.reports.classes import ClassReport
from whowrote.schemas.common import TOGETHER
from whowrote.schemas.verification import (
    DEFAULT_RATE,
    RATE,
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
from whowrote.verification.classes import check_class
from whowrote.verification.examiner import Item

router = APIRouter(tags=["Verification"])


_CASES_AT_ONCE = 16
_EXAMPLE = {"text": "It is a truth universally acknowledged...", "known": ["Emma Woodhouse..."]}
_OF_A_CLASS = "false_alarm_rate", "expected_false_alarms", "missing"
_NO_SUSPECT = (
    "With a file or a raw text, name the suspect as `?author=NAME`, or send their texts as a "
    "form's files under `known`."
)


class RatioQuery(queries.WithBackground, outputs.Saving):
    """The options of files and raw bodies. Their bounds are checked with the body's fields."""

    author: str | None = Field(default=None, description="The suspect, who is in the corpus.")
    cues: Cues | None = Field(
        default=None, description=RatioOptions.model_fields["cues"].description
    )
    prior: float | None = Field(
        default=None, description="The chance of the same author, before reading. By default 0.5."
    )


class ClassSaving(outputs.Saving):
    """The options that ask for a class's table or report, or for one student's page."""

    student: str | None = Field(
        default=None, description="With `together` and `output=html`: the page for this author."
    )

    @model_validator(mode="after")
    def _is_a_page(self) -> Self:
        if self.student is not None and self.output != "html":
            raise ValueError("`student` needs the `output` html")
        return self


class ShownClass(queries.OnlyCorpus, ClassSaving):
    """Without `output`, the answer is HTML for the page."""


class BatchQuery(RatioQuery, ClassSaving):
    """The same for a batch. Without a suspect, each file's author is read as in an upload."""

    together: bool | None = Field(default=None, description=TOGETHER)
    false_alarm_rate: float | None = Field(default=None, description=RATE)
    pattern: str | None = Field(default=None, description="As in `{id}_{author}_{work}`.")
    author_column: str | None = Field(
        default=None, description="The column or key that has the author."
    )
    rename: str | None = Field(
        default=None, description="Lines of `OLD=NEW`: the right author for an author or a file."
    )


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
    """Answer many cases at one revision: each by itself, or `together` as a class."""
    runtime = runtime_of(request)
    async with body_of(request, IN_TURN) as body:
        return await runtime.stream(
            lambda out: _verify_batch(runtime, body, query, out), query.media_type
        )


@router.post("/page/class", include_in_schema=False)
async def show_class(request: Request, query: Annotated[ShownClass, Query()]) -> Response:
    """Word a class's answer that was given before. So what is saved is just what is shown."""

    def show(body: Body) -> bytes:
        answer = validated(VerificationBatch, body.json(Options()))
        ranks = [(result.rank, result.copies) for result in answer.results]
        figures = answer.missing, answer.false_alarm_rate, answer.expected_false_alarms
        if any(None in each for each in (figures, *ranks)):
            raise InvalidError("invalid_request", "This is not the answer for a class.")
        report = ClassReport(answer.model_dump())
        if query.output:
            return report.file(query.output, query.student)
        return report.fragment().encode(errors="replace")

    media_type = outputs.MEDIA_TYPES[query.output or "html"]
    async with body_of(request, IN_TURN) as body:
        return await runtime_of(request).answer(lambda: show(body), media_type=media_type)


def _verify(runtime: Runtime, body: Body, query: CaseQuery) -> object:
    reader = None
    if questioned.is_json(body, query):
        fields = body.json(query.options)
    else:
        sources, query, reader, given = _form(runtime, body, query)
        if query.author is None and "known" not in given:
            raise InvalidError("invalid_request", _NO_SUSPECT)
        record = questioned.only_text(reader, sources)
        fields = {"text": record.text, "name": record.name, **given}
    asked = validated(
        VerificationRequest, questioned.with_query(fields, query, VerificationRequest)
    )
    check_suspect(asked)
    _check(runtime, asked)
    if query.output:
        asked.explain, asked.tippett = query.wants_evidence, True
    background = questioned.background_for(runtime, asked)
    answer = examiner_of(runtime.registry, query.corpus, [asked], background).answer(asked, asked)
    if reader:
        answer["warnings"][:0] = reader.warnings
        if asked.explain:
            answer["evidence"]["text"] = asked.text
    if query.output:
        result = answer | {"text": asked.text}
        known = [{"text": text} for text in asked.known or ()]
        return outputs.file(runtime, query.corpus, query, "verify", [result], asked, known)
    return answer


def _verify_batch(runtime: Runtime, body: Body, query: BatchQuery, out: IO[bytes]) -> None:
    if questioned.is_json(body, query):
        options, items = _cases_in_json(runtime, body, query)
        warnings = list[Notice]()
    else:
        query, options, items, warnings = _cases_in_files(runtime, body, query)
    if query.student is not None and not options.together:
        raise InvalidError("invalid_request", "`student` needs `together`, which checks the class.")
    items = [_within_limits(runtime, item) for item in items]
    cases = [item.case for item in items if isinstance(item.case, VerificationCase)]
    together = [case.text for case in cases if case.text.strip()] if options.together else []
    background = questioned.background_for(runtime, options, together)
    examiner = examiner_of(runtime.registry, query.corpus, cases, background)
    shared = VerificationOptions(cues=options.cues, prior=options.prior)

    def results_of(run: list[Item]) -> list[Json]:
        return [examiner.result(item, shared) for item in run]

    if options.together:
        answer = check_class(examiner, items, options)
        answer["warnings"] = warnings + answer["warnings"]
        if not query.output:
            out.write(orjson.dumps(answer))
            return
        if query.student is not None or options.false_alarm_rate is not None:
            report = ClassReport(orjson.loads(orjson.dumps(answer)))
            out.write(report.file(query.output, query.student))
            return
    if query.output:
        results = answer["results"] if options.together else results_of(items)
        results = [
            result | ({"text": case.text} if isinstance(case, VerificationCase) else {})
            for result, (_, _, case) in zip(results, items, strict=True)
        ]
        known = [{"text": text} for text in dict.fromkeys(t for c in cases for t in c.known or ())]
        out.write(outputs.file(runtime, query.corpus, query, "verify", results, options, known))
        return
    out.write(b'{"results":[')
    runs = batches(items, lambda _: 1, _CASES_AT_ONCE)
    for number, part in enumerate(in_parallel(lambda run: orjson.dumps(results_of(run)), runs)):
        out.write(b"," * bool(number) + part[1:-1])
    rest = {"warnings": warnings} | dict.fromkeys(_OF_A_CLASS)
    out.write(b"]," + orjson.dumps(rest)[1:])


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
    return asked, [Item(case.name, case.author, case) for case in asked.cases]


def _cases_in_files(
    runtime: Runtime, body: Body, query: BatchQuery
) -> tuple[BatchQuery, BatchOptions, list[Item], list[Notice]]:
    sources, query, reader, given = _form(runtime, body, query)
    known, most = given.pop("known", None), runtime.config.max_batch_texts
    is_claimed = query.author is None and known is None
    if is_claimed and query.together and query.false_alarm_rate is None:
        given["false_alarm_rate"] = DEFAULT_RATE
    options = validated(BatchOptions, questioned.with_query(given, query, BatchOptions))
    if not is_claimed:
        suspect = {"author": query.author, "known": known}
        items = [
            Item(
                name,
                query.author,
                VerificationCase(text=text, **suspect) if isinstance(text, str) else text,
            )
            for name, text in questioned.items_of_files(reader, sources, body.is_form, most)
        ]
        return query, options, items, reader.warnings
    labelled = body.reader(replace(query.options, skip_damaged=True), labelled=True, preview=True)
    records = list(islice(labelled.read_all(sources), most + 1))
    questioned.check_count(len(records), most)
    authors = runtime.registry.current(query.corpus).authors
    found, warnings = hand_ins(labelled, records, authors, parse_renames(query.rename or ""))
    if not (options.together or any(each.author for each in found)):
        raise InvalidError("invalid_request", _NO_SUSPECT)
    items = [Item.of(*each) for each in found]
    return query, options, items, reader.warnings + warnings


def _form[QueryModel: "RatioQuery"](
    runtime: Runtime, body: Body, query: QueryModel
) -> tuple[list[Source], QueryModel, Reader, Json]:
    """The questioned files, the options, a reader, and the texts of `known` and `background`."""
    apart = {"known": list[Source](), "background": list[Source]()}
    sources, query = body.parts(query, apart)
    # Here `author` is the suspect, and no label for what is read.
    reader = body.reader(query.model_copy(update={"author": None, "pattern": None}).options)
    given = questioned.texts_apart(reader, apart, runtime.config.max_batch_texts)
    return sources, query, reader, given


def _check(runtime: Runtime, case: VerificationCase) -> None:
    for text in (case.text, *(case.known or ())):
        questioned.check_length(text, runtime.config.max_text_characters)


def _within_limits(runtime: Runtime, item: Item) -> Item:
    try:
        if isinstance(item.case, VerificationCase):
            _check(runtime, item.case)
    except WhowroteError as error:
        return item._replace(case=error)
    return item
