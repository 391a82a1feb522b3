"""Asking who wrote some texts, in as many requests as it takes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from app.cli import terminal
from app.cli.client import Client
from app.cli.parts import in_parts
from app.cli.verifying import for_one
from whowrote.client.bodies import Form, RawBody
from whowrote.errors import ServiceError
from whowrote.io.disk import File
from whowrote.settings import Json


class Attributor(NamedTuple):
    """Answers as `POST /attribute/batch` does. The API gives evidence for one text at a time.

    `reading` has the options that go only with files, and `others` those that give a background.
    """

    client: Client
    options: Json
    reading: Json
    others: Json

    def attribute(self, asked: RawBody | list[Json], warnings: list[Json]) -> Json:
        """Attribute a pipe's bytes, files, or texts that were read here with these `warnings`."""
        is_explained = "explain" in self.options
        if isinstance(asked, RawBody) and not asked.files:
            path = "/attribute" if is_explained else "/attribute/batch"
            answer = self._post(path, asked)
            return _batch([answer]) if is_explained else answer
        with terminal.progress("Attributing") as show:
            if isinstance(asked, list):
                return self._of_texts(asked, warnings)
            if not is_explained:
                return _joined(in_parts(asked.files, lambda file: file.size, self._rank_files))
            batches = []
            for done, file in enumerate(asked.files):
                show(done / len(asked.files))
                batches.append(self._explain_file(file))
            return _joined(batches)

    def _post(self, path: str, body: RawBody | Json) -> Json:
        query = self.options if isinstance(body, dict) else self.options | self.reading
        return self.client.request("POST", path, body, query)

    def _rank_files(self, files: Sequence[File]) -> Json:
        try:
            return self._post("/attribute/batch", Form(files))
        except ServiceError as error:
            if len(files) > 1 or not error.may_fit_in_parts:
                raise
            return self._of_list(files[0])

    def _explain_file(self, file: File) -> Json:
        result = self._explain(file.name, Form([file]))
        is_list = "error" in result and result["error"]["code"] == "several_texts"
        return self._of_list(file) if is_list else _batch([result])

    def _of_list(self, file: File) -> Json:
        """One file with more texts than a request may hold."""
        preview = self.client.request("POST", "/texts/preview", Form([file]), self.reading)
        texts = [{"name": text["name"], "text": text["text"]} for text in preview["texts"]]
        return self._of_texts(texts, preview["warnings"])

    def _of_texts(self, texts: list[Json], warnings: list[Json]) -> Json:
        def send(part: Sequence[Json]) -> Json:
            return self._post("/attribute/batch", {"texts": part, **self.others})

        if "explain" in self.options:
            return _batch([self._explain_text(text, texts) for text in texts], warnings)
        parts = [send(texts)] if self.others else in_parts(texts, lambda t: len(t["text"]), send)
        return _joined([_batch([], warnings), *parts])

    def _explain_text(self, text: Json, texts: list[Json]) -> Json:
        body = {"text": text["text"], **for_one(self.others, text, texts)}
        result = self._explain(text["name"], body)
        if result.get("evidence"):
            result["evidence"]["text"] = text["text"]
        elif "error" not in result:
            result["text"] = text["text"]
        return result

    def _explain(self, name: str | None, body: RawBody | Json) -> Json:
        """The answer, or as in a batch the problem, if that lies with this text alone."""
        try:
            return self._post("/attribute", body) | {"name": name}
        except ServiceError as error:
            if error.status not in (413, 415, 422):
                raise
            return {"name": name, "error": error.problem}


def _batch(results: list[Json], warnings: Sequence[Json] = ()) -> Json:
    return {"results": results, "warnings": list(warnings)}


def _joined(batches: Iterable[Json]) -> Json:
    whole = _batch([])
    for batch in batches:
        whole["results"] += batch["results"]
        whole["warnings"] += batch["warnings"]
    return whole
