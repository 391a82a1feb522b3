"""Asking who wrote some files."""

from collections.abc import Callable, Sequence

from app.cli import terminal
from app.cli.bodies import Body, multipart
from app.cli.client import Client, Json, Query
from app.cli.jobs import wait_for
from app.cli.parts import in_parts
from app.cli.verifying import for_one
from whowrote.errors import ServiceError
from whowrote.io.disk import File

_READING = ("format", "encoding")


def attribute_files(client: Client, files: Sequence[File], options: Query) -> Json:
    """The answer of `POST /attribute/batch`, however many requests it takes."""

    def send(part: Sequence[File]) -> Json:
        try:
            return client.call("POST", "/attribute/batch", multipart(part), options)
        except ServiceError as error:
            if len(part) > 1 or not error.may_fit_in_parts:
                raise
            return _attribute_long_list(client, part[0], options)

    with terminal.progress("Attributing"):
        return _joined(list(in_parts(files, lambda file: file.size, send)))


def explain_files(client: Client, files: Sequence[File], options: Query) -> Json:
    """The same shape, with evidence, which the API gives for one text at a time."""
    batches = []
    with terminal.progress("Attributing") as show:
        for done, file in enumerate(files):
            show(done / len(files))
            result = _explained(client, file.name, multipart([file]), options)
            if "error" in result and result["error"]["code"] == "several_texts":
                batches.append(_explain_list(client, file, options))
            else:
                batches.append({"results": [result], "warnings": []})
    return _joined(batches)


def attribute_against(
    client: Client, texts: list[Json], options: Query, others: Json
) -> list[Json]:
    """The results for texts that were read here, with the options that give a background."""
    with terminal.progress("Attributing"):
        if "explain" not in options:
            body = {"texts": texts, **others}
            results: list[Json] = client.call("POST", "/attribute/batch", body, _ranking(options))[
                "results"
            ]
            return results
        return [
            _explained_text(client, text, options, for_one(others, text, texts)) for text in texts
        ]


def calibrated(client: Client, ask: Callable[[], Json]) -> Json:
    """Asks, and again after a calibration if the answer rests on none or on an old one."""
    batch = ask()
    answer = next((result for result in batch["results"] if "error" not in result), None)
    if answer is None or (answer["calibration"] or {}).get("revision") == answer["revision"]:
        return batch
    try:
        wait_for(client, client.call("POST", "/calibrations"), "Calibrating")
    except ServiceError as error:
        terminal.note(f"warning: The probabilities were not refreshed. {error.detail}")
        return batch
    return ask()


def _explained(client: Client, name: str | None, body: Json | Body, options: Query) -> Json:
    """The answer, or as in a batch the problem, if that lies with this text alone."""
    try:
        return client.call("POST", "/attribute", body, options) | {"name": name}
    except ServiceError as error:
        if error.status not in (413, 415, 422):
            raise
        return {"name": name, "error": error.problem}


def _explain_list(client: Client, file: File, options: Query) -> Json:
    texts, warnings = _texts_in(client, file, options)
    results = [_explained_text(client, text, options, {}) for text in texts]
    return {"results": results, "warnings": warnings}


def _explained_text(client: Client, text: Json, options: Query, fields: Json) -> Json:
    result = _explained(client, text["name"], {"text": text["text"], **fields}, _ranking(options))
    if result.get("evidence"):
        result["evidence"]["text"] = text["text"]
    elif "error" not in result:
        result["text"] = text["text"]
    return result


def _attribute_long_list(client: Client, file: File, options: Query) -> Json:
    """One file with more texts than a batch may hold."""
    texts, warnings = _texts_in(client, file, options)

    def send(part: Sequence[Json]) -> Json:
        return client.call("POST", "/attribute/batch", {"texts": part}, _ranking(options))

    batches = in_parts(texts, lambda text: len(text["text"]), send)
    return _joined([{"results": [], "warnings": warnings}, *batches])


def _texts_in(client: Client, file: File, options: Query) -> tuple[list[Json], list[Json]]:
    reading = {name: options[name] for name in _READING}
    preview = client.call("POST", "/texts/preview", multipart([file]), reading)
    texts = [{"name": text["name"], "text": text["text"]} for text in preview["texts"]]
    return texts, preview["warnings"]


def _ranking(options: Query) -> Query:
    return {name: value for name, value in options.items() if name not in _READING}


def _joined(batches: list[Json]) -> Json:
    return {
        field: [item for batch in batches for item in batch[field]]
        for field in ("results", "warnings")
    }
