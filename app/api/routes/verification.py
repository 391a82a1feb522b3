"""The routes that ask whether one person wrote a text."""

from dataclasses import replace
from functools import partial
from typing import Annotated, Self

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import Field, model_validator

from app.api import outputs, queries
from app.api.bodies import IN_TURN, Body, answer_body, validated
from app.api.openapi import reference, takes_json_or_files
from app.api.questioned import Submission
from app.api.runtime import json_parts, spooled
from app.corpora.known_texts import examiner_of
from whowrote._native.threads import batches, in_parallel
from whowrote.errors import InvalidError, Notice
from whowrote.io import Options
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
from whowrote.verification.cases import check_suspect
from whowrote.verification.classes import check_class
from whowrote.verification.examiner import Item

router = APIRouter(tags=["Verification"])

_CASES_AT_ONCE = 16
_EXAMPLE = {"text": "It is a truth universally acknowledged...", "known": ["Emma Woodhouse..."]}
_APART = "known", "background"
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
    # Any call is bulk work: it may be the first since a write, which prepares the reference.
    return await answer_body(request, _verify, query)


@router.post(
    "/verify/batch",
    response_model=VerificationBatch,
    openapi_extra=takes_json_or_files(reference(VerificationBatchRequest), {"cases": [_EXAMPLE]}),
)
async def verify_batch(request: Request, query: Annotated[BatchQuery, Query()]) -> Response:
    """Answer many cases at one revision: each by itself, or `together` as a class."""
    return await answer_body(request, _verify_batch, query, IN_TURN)


@router.post("/page/class", include_in_schema=False)
async def show_class(request: Request, query: Annotated[ShownClass, Query()]) -> Response:
    """Word a class's answer that was given before. So what is saved is just what is shown."""
    return await answer_body(request, _show_class, query, IN_TURN)


def _show_class(body: Body, query: ShownClass) -> Response:
    answer = validated(VerificationBatch, body.json(Options()))
    ranks = [(result.rank, result.copies) for result in answer.results]
    figures = answer.missing, answer.false_alarm_rate, answer.expected_false_alarms
    if any(None in each for each in (figures, *ranks)):
        raise InvalidError("invalid_request", "This is not the answer for a class.")
    report = ClassReport(answer.model_dump())
    if query.output:
        return query.send(report.file(query.output, query.student))
    return query.send(report.fragment().encode(errors="replace"))


def _verify(body: Body, query: CaseQuery) -> object:
    sent = Submission(body, query, _APART)
    query = sent.query
    if not sent.is_json:
        if query.author is None and "known" not in sent.fields:
            raise InvalidError("invalid_request", _NO_SUSPECT)
        record = sent.only_record()
        sent.fields |= {"text": record.text, "name": record.name}
    asked = sent.options(VerificationRequest)
    check_suspect(asked)
    sent.check_lengths(asked.text, *asked.known or ())
    if query.output:
        asked.explain, asked.tippett = query.wants_evidence, True
    examiner = examiner_of(sent.registry, query.corpus, [asked], sent.background(asked))
    answer = examiner.answer(asked, asked)
    answer["warnings"][:0] = sent.warnings
    if asked.explain and not sent.is_json:
        answer["evidence"]["text"] = asked.text
    if query.output:
        result = answer | {"text": asked.text}
        known = [{"text": text} for text in asked.known or ()]
        return outputs.file(sent.registry, query.corpus, query, "verify", [result], asked, known)
    return answer


def _verify_batch(body: Body, query: BatchQuery) -> Response:
    sent = Submission(body, query, _APART)
    query = sent.query
    options, items, warnings = (_cases_in_json if sent.is_json else _cases_in_files)(sent)
    if query.student is not None and not options.together:
        raise InvalidError("invalid_request", "`student` needs `together`, which checks the class.")
    for place, (name, author, case) in enumerate(items):
        if isinstance(case, VerificationCase):
            items[place] = Item(name, author, sent.too_long(case.text, *case.known or ()) or case)
    cases = [item.case for item in items if isinstance(item.case, VerificationCase)]
    background = sent.background(options, [case.text for case in cases if options.together])
    examiner = examiner_of(sent.registry, query.corpus, cases, background)
    shared = VerificationOptions(cues=options.cues, prior=options.prior)

    def results_of(run: list[Item]) -> list[Json]:
        return [examiner.result(item, shared) for item in run]

    if options.together:
        answer = check_class(examiner, items, options)
        answer["warnings"] = warnings + answer["warnings"]
        if not query.output:
            return spooled(json_parts(answer))
        if query.student is not None or options.false_alarm_rate is not None:
            report = ClassReport(orjson.loads(orjson.dumps(answer)))
            return query.send(report.file(query.output, query.student))
    if query.output:
        results = answer["results"] if options.together else results_of(items)
        results = [
            result | ({"text": case.text} if isinstance(case, VerificationCase) else {})
            for result, (_, _, case) in zip(results, items, strict=True)
        ]
        known = [{"text": text} for text in dict.fromkeys(t for c in cases for t in c.known or ())]
        return outputs.file(sent.registry, query.corpus, query, "verify", results, options, known)
    runs = batches(items, lambda _: 1, _CASES_AT_ONCE)
    parts = in_parallel(lambda run: orjson.dumps(results_of(run))[1:-1], runs)
    answer = {"results": parts, "warnings": warnings} | dict.fromkeys(_OF_A_CLASS)
    return spooled(json_parts(answer))


def _cases_in_json(sent: Submission[BatchQuery]) -> tuple[BatchOptions, list[Item], list[Notice]]:
    """The query's `author` is the suspect of each case that has none."""
    sent.check_count(sent.count("cases"))
    asked = sent.options(VerificationBatchRequest)
    for case in asked.cases:
        if case.author is None and case.known is None:
            case.author = sent.query.author
    return asked, [Item(case.name, case.author, case) for case in asked.cases], []


def _cases_in_files(sent: Submission[BatchQuery]) -> tuple[BatchOptions, list[Item], list[Notice]]:
    query, known = sent.query, sent.fields.pop("known", None)
    is_claimed = query.author is None and known is None
    if is_claimed and query.together and query.false_alarm_rate is None:
        sent.fields["false_alarm_rate"] = DEFAULT_RATE
    options = sent.options(BatchOptions)
    if not is_claimed:
        case_of = partial(VerificationCase, author=query.author, known=known)
        items = [
            Item(name, query.author, case_of(text=text) if isinstance(text, str) else text)
            for name, text in sent.items()
        ]
        return options, items, sent.warnings
    reading = replace(query.options, skip_damaged=True)
    labelled = sent.body.reader(reading, labelled=True, preview=True)
    records = sent.read_batch(labelled, sent.sources)
    sent.check_count(len(records))
    authors = sent.registry.current(query.corpus).authors
    found, warnings = hand_ins(labelled, records, authors, parse_renames(query.rename or ""))
    if not (options.together or any(each.author for each in found)):
        raise InvalidError("invalid_request", _NO_SUSPECT)
    return options, [Item.of(*each) for each in found], sent.warnings + warnings
