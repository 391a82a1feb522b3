"""Answering with a report, a table or a figure in place of JSON."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Self

import orjson
from fastapi import Response
from pydantic import BaseModel, Field, model_validator

from app.api.runtime import JSON, Runtime
from app.corpora import browsing
from app.corpora.catalogue import opened
from app.jobs.provenance import provenance
from app.permissions import current_grant
from whowrote.exploration.catalogue import Catalogue
from whowrote.index.index import Index
from whowrote.reports.findings import FIGURE_FORMATS, FigureName, Findings, Output, Question
from whowrote.settings import Json

MEDIA_TYPES = {
    None: JSON,
    "html": "text/html",
    "csv": "text/csv",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
}
_LISTED_TEXTS = browsing.Window(1000, 0)
# The case itself, and how its answer is sent. The other fields of a request are its options.
_NO_OPTIONS = {"text", "texts", "cases", "known", "name", "corpus", "output", "figure"}


class Saving(BaseModel):
    """The options that ask for a file."""

    output: Output | None = Field(
        default=None, description="Answer with the report, the table or a figure instead of JSON."
    )
    figure: FigureName | None = Field(
        default=None, description="Which figure. By default it is the answer's main one."
    )

    @model_validator(mode="after")
    def _is_a_figure(self) -> Self:
        if self.figure and self.output not in FIGURE_FORMATS:
            raise ValueError("`figure` needs the `output` svg, png or pdf")
        return self

    @property
    def media_type(self) -> str:
        return MEDIA_TYPES[self.output]

    @property
    def wants_evidence(self) -> bool:
        return self.output == "html" or self.figure == "timeline"


def file(
    runtime: Runtime,
    corpus: str | None,
    saving: Saving,
    question: Question,
    results: Sequence[Json],
    options: BaseModel,
    known: Sequence[Json] = (),
) -> bytes:
    """Return the file that a request asks for, of the results that it has got."""
    plain = orjson.loads(orjson.dumps([result | {"distances": None} for result in results]))
    given = options.model_dump(exclude_unset=True, exclude=_NO_OPTIONS)
    describe = partial(describe_corpus, runtime)
    findings = Findings(question, plain, given, known, corpus, describe=describe)
    return findings.file(saving.output or "html", saving.figure)


async def explored(
    runtime: Runtime,
    corpus: str,
    query: Saving,
    question: Question,
    explore: Callable[[Catalogue, Index], Json],
) -> Response:
    """Answer with what a function finds in a corpus's texts, as JSON or as a file."""

    def work() -> object:
        with opened(runtime.registry, corpus) as (catalogue, index):
            found = explore(catalogue, index)
        return file(runtime, corpus, query, question, [found], query) if query.output else found

    return await runtime.answer(work, bulk=True, media_type=query.media_type)


def describe_corpus(runtime: Runtime, findings: Findings) -> None:
    """Add what a report says of the corpus, as far as the request's key may know it."""
    if findings.corpus is not None:
        findings.settings = browsing.get_settings(runtime.registry, findings.corpus)
        if current_grant().kind == "full":
            findings.provenance = provenance(runtime.registry, findings.corpus, _LISTED_TEXTS)
