"""Reading verification cases from the disk, and sending them.

Where a case joins several files, they are read here and not by the service.
"""

import io
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from app.cli import terminal
from app.cli.client import Client, Json
from app.cli.failures import CommandError
from app.cli.files import find_trees, open_pipe
from app.cli.pan import Problem
from app.cli.parts import in_parts
from whowrote.client.verification import Form
from whowrote.errors import ServiceError, WhowroteError
from whowrote.io import Limits, Options, Reader, Record, Source

# Small enough for the progress bar to move.
_BYTES_AT_ONCE = 2 << 20
_ABOUT_ONE_CASE = ("text_too_short", "text_too_long")


class CaseReader:
    """Makes the cases of `POST /verify/batch`. One that can't be read is a result with `error`."""

    def __init__(self, format: str | None, encoding: str | None) -> None:
        self.files: list[Path] = []
        self._reader = Reader(Options(format=format, encoding=encoding), Limits(), labelled=False)

    @property
    def warnings(self) -> list[Json]:
        """What was guessed or left out in reading."""
        return [asdict(notice) for notice in self._reader.warnings]

    def cases(self, paths: Sequence[Path], author: str | None, known: Sequence[Path]) -> list[Json]:
        """Return a case for each questioned text, all with one suspect."""
        suspect: Json = {"author": author}
        if known:
            suspect = {"known": [record.text for record in self._read(known)]}
        return [text | suspect for text in self.texts(paths)]

    def texts(self, paths: Sequence[Path]) -> list[Json]:
        """Return the `name` and `text` of each text."""
        return [{"name": record.name, "text": record.text} for record in self._read(paths)]

    def background(self, paths: Sequence[Path] | None, corpus: str | None, together: bool) -> Json:
        """Return the options that give a background."""
        texts = [record.text for record in self._read(paths)] if paths else None
        given = {"background": texts, "background_corpus": corpus, "together": together}
        return {name: value for name, value in given.items() if value not in (None, False)}

    def problem(self, problem: Problem) -> Json:
        """Return the case of a PAN problem."""
        try:
            text = "\n".join(record.text for record in self._read([problem.unknown]))
            known = [record.text for path in problem.known for record in self._read([path])]
        except (WhowroteError, CommandError) as error:
            code = getattr(error, "code", "no_texts")
            fault = {"status": 422, "title": "Unprocessable Content", "code": code}
            return {"name": problem.name, "error": {**fault, "detail": error.detail}}
        return {"name": problem.name, "text": text, "known": known}

    def _read(self, paths: Sequence[Path]) -> list[Record]:
        with open_pipe(paths) as pipe:
            if pipe:
                return list(self._reader.read_all([Source(io.BytesIO(pipe.read()))]))
        trees = find_trees(paths)
        self.files += [file.path for tree in trees for file in tree]
        return [record for tree in trees for record in self._reader.read_files(tree)]


def verify_cases(client: Client, cases: list[Json], options: Json, details: Json) -> list[Json]:
    """Return each case's result. The `details` are given only for one case at a time."""
    asked, answers = [case for case in cases if "error" not in case], list[Json]()

    def send(part: Sequence[Json]) -> list[Json]:
        batch = client.call("POST", "/verify/batch", {"cases": part, **options})
        results: list[Json] = batch["results"]
        return results

    def send_alone(case: Json) -> list[Json]:
        try:
            answer = client.call(
                "POST", "/verify", {**case, **for_one(options, case, asked), **details}
            )
        except ServiceError as error:
            if error.code not in _ABOUT_ONE_CASE:
                raise
            return [{"name": case["name"], "error": error.problem}]
        if answer.get("evidence"):
            answer["evidence"]["text"] = case["text"]
        return [answer]

    alone = any(details.values()) or len(asked) == 1
    parts = (
        map(send, [asked])
        if "together" in options
        else in_parts(asked, _size, send, _BYTES_AT_ONCE)
    )
    with terminal.progress("Verifying") as show:
        for part in map(send_alone, asked) if alone else parts:
            answers += part
            show(len(answers) / len(asked))
    answered = iter(answers)
    return [case if "error" in case else next(answered) for case in cases]


def verify_claims(client: Client, paths: Sequence[Path], options: Json) -> Json:
    """Return the batch's answer for files whose authors the service reads as an upload's."""
    given = {name: value for name, value in options.items() if value is not None}
    with terminal.progress("Verifying"):
        return client.call("POST", "/verify/batch", Form.of(paths, given))


def for_one(options: Json, case: Json, batch: Sequence[Json]) -> Json:
    """Return a batch's options for one of its texts that is sent alone."""
    own = {name: value for name, value in options.items() if name != "together"}
    if "together" in options:
        others = [other["text"] for other in batch if other is not case]
        own["background"] = [*options.get("background", ()), *others]
    return own


def _size(case: Json) -> int:
    return len(case["text"]) + sum(map(len, case.get("known", ())))
