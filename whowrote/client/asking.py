"""Asking so that the answer can later fetch what its report needs."""

import os
from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any, Self

from pydantic import BaseModel

from whowrote.client.transport import Query, Transport, parsed
from whowrote.errors import ServiceError
from whowrote.inputs import as_item, plain, warn
from whowrote.reports.findings import MOST_MEASURED_TEXTS, Findings, Question
from whowrote.schemas.answers import Answer, Items, Origin
from whowrote.settings import Json

_FORBIDDEN = 403


class Asking(Transport):
    """The calls whose answers are tables, figures and reports."""

    def _ask[Asked: Answer](
        self,
        model: type[Asked],
        method: str,
        path: str,
        text: object,
        options: Json,
        evidence: Json | None = None,
    ) -> Asked:
        """Ask about one text or file. A report asks again, with the options of `evidence`."""
        # A file's options go in the query, where there is no room for other texts.
        is_sent = isinstance(text, os.PathLike) and not options.keys() & {"known", "background"}
        item, options = {} if is_sent else as_item(text), plain(options)

        def ask(client: Self, more: Json) -> Asked:
            fields = options | more
            body: Any = text if is_sent else {"text": item["text"], **fields}
            answer = client._answer(model, method, path, body, fields if is_sent else None)
            return answer.model_copy(update={"name": item["name"]}) if "name" in item else answer

        lacking = {name: value for name, value in (evidence or {}).items() if not options.get(name)}
        again = self._later(partial(ask, more=lacking)) if lacking else None
        known = [{"name": None, "text": each} for each in options.get("known", ())]
        return ask(self, {})._from(self._origin(options, [item.get("text")], known, again))

    def _origin(
        self,
        options: Query,
        texts: Sequence[str | None] = (),
        known: Sequence[Json] = (),
        in_full: Callable[[], Answer] | None = None,
    ) -> Origin:
        """Return the origin of an answer that this corpus gives."""
        describe = self._later(lambda client, found: client._describe(found))
        return Origin(plain(options), texts, known, self.corpus, in_full, describe)

    def _list[Item: BaseModel](
        self,
        model: type[Item],
        method: str,
        path: str,
        query: Query | None = None,
        limit: int | None = None,
        question: Question = "list",
    ) -> Items[Item]:
        """Read the items of a paged route as `model`: all, or the first `limit`."""
        page = self._whole(method, path, query, limit)
        page["items"] = [parsed(model, item) for item in page["items"]]
        return Items(model, page, question, self._origin(query or {}))

    def _later[Result](self, call: Callable[..., Result]) -> Callable[..., Result]:
        """Bind a function to the present corpus, and to a new connection if this one has closed."""
        bound = copy(self)

        def later(*arguments: Any) -> Result:
            if not bound._http.is_closed:
                return call(bound, *arguments)
            bound._http = bound._connect()
            with bound:
                return call(bound, *arguments)

        return later

    def _describe(self, findings: Findings) -> None:
        """Add the corpus's settings, and its texts and accuracy if the key may see them."""
        findings.settings = self.request("GET", "/settings")
        provenance = partial(self.request, "GET", "/provenance", None, {"limit": 1000})
        try:
            found = findings.provenance = provenance()
        except ServiceError as error:
            if error.status != _FORBIDDEN:
                raise
            return
        is_measured = (found["evaluation"] or {}).get("as_tuning")
        if findings.cites_accuracy and not is_measured and found["total"] <= MOST_MEASURED_TEXTS:
            self._measure()
            findings.provenance = provenance()

    def _measure(self) -> None:
        try:
            self._follow(self.request("POST", "/evaluations", {"as_tuning": True}))
        except ServiceError as error:
            warn(error.code, f"The report lacks the corpus's accuracy. {error.detail}")
