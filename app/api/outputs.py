"""Answering with a report, a table or a figure in place of JSON."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Self

import orjson
from fastapi import Request, Response
from pydantic import BaseModel, Field, model_validator

from app.api.runtime import json_parts, read, spooled
from app.corpora import browsing
from app.corpora.catalogue import opened
from app.corpora.registry import Registry
from app.jobs.provenance import provenance
from app.permissions import current_grant
from whowrote.exploration.catalogue import Catalogue
from whowrote.index.index import Index
from whowrote.reports.findings import FIGURE_FORMATS, FigureName, Findings, Output, Question
from whowrote.settings import Json

MEDIA_TYPES = {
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
    def wants_evidence(self) -> bool:
        return self.output == "html" or self.figure == "timeline"

    def send(self, content: bytes) -> Response:
        """Return the answer that holds the file, or without an `output` some HTML for the page."""
        return spooled([content], MEDIA_TYPES[self.output or "html"])


def file(
    registry: Registry,
    corpus: str | None,
    saving: Saving,
    question: Question,
    results: Sequence[Json],
    options: BaseModel,
    known: Sequence[Json] = (),
) -> Response:
    """Answer with the file that a request asks for, of the results that it has got."""
    plain = orjson.loads(orjson.dumps([result | {"distances": None} for result in results]))
    given = options.model_dump(exclude_unset=True, exclude=_NO_OPTIONS)
    describe = partial(describe_corpus, registry)
    findings = Findings(question, plain, given, known, corpus, describe=describe)
    return saving.send(findings.file(saving.output or "html", saving.figure))


async def explored(
    request: Request,
    corpus: str,
    query: Saving,
    question: Question,
    explore: Callable[[Catalogue, Index], Json],
) -> Response:
    """Answer with what a function finds in a corpus's texts, as JSON or as a file."""

    def work(registry: Registry) -> Response:
        with opened(registry, corpus) as (catalogue, index):
            found = explore(catalogue, index)
        if query.output:
            return file(registry, corpus, query, question, [found], query)
        return spooled(json_parts(found))

    return await read(request, work, bulk=True)


def describe_corpus(registry: Registry, findings: Findings) -> None:
    """Add what a report says of the corpus, as far as the request's key may know it."""
    if findings.corpus is not None:
        findings.settings = browsing.get_settings(registry, findings.corpus)
        if current_grant().kind == "full":
            findings.provenance = provenance(registry, findings.corpus, _LISTED_TEXTS)
