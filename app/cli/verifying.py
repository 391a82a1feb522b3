"""Reading verification cases from the disk, and sending them.

Where a case joins several files, they are read here and not by the service.
"""

import io
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from pathlib import Path

from app.cli import terminal
from app.cli.client import Client
from app.cli.files import body_of, open_pipe
from app.cli.options import Background, Reading
from app.cli.pan import Problem
from app.cli.parts import in_parts
from whowrote.client.bodies import RawBody
from whowrote.errors import ServiceError, WhowroteError, problem
from whowrote.inputs import given
from whowrote.io import Limits, Options, Reader, Record, Source
from whowrote.io.disk import find_trees
from whowrote.settings import Json

# Small enough for the progress bar to move.
_BYTES_AT_ONCE = 2 << 20
_ABOUT_ONE_CASE = ("text_too_short", "text_too_long")


class CaseReader:
    """Makes the cases of `POST /verify/batch`. One that can't be read is a result with `error`."""

    def __init__(self, reading: Reading) -> None:
        self.files: list[Path] = []
        self._reader = Reader(Options(**vars(reading)), Limits(), labelled=False)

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

    def background(self, asked: Background) -> Json:
        """Return the options that give a background."""
        texts = [each.text for each in self._read(asked.background)] if asked.background else None
        corpus = asked.background_corpus
        return given(background=texts, background_corpus=corpus, together=asked.together or None)

    def questioned(self, paths: Sequence[Path], others: Json) -> RawBody | list[Json]:
        """Return a body for the service to read, or the texts if a background is to join them."""
        if others:
            return self.texts(paths)
        body = body_of(paths)
        self.files += [file.path for file in body.files]
        return body

    def pan_case(self, folder: Problem) -> Json:
        """Return the case of a PAN problem."""
        try:
            text = "\n".join(record.text for record in self._read([folder.unknown]))
            known = [record.text for path in folder.known for record in self._read([path])]
        except WhowroteError as error:
            return {"name": folder.name, "error": problem(error, 422)}
        return {"name": folder.name, "text": text, "known": known}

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
        batch = client.request("POST", "/verify/batch", {"cases": part, **options})
        results: list[Json] = batch["results"]
        return results

    def send_alone(case: Json) -> list[Json]:
        body = case | for_one(options, case, asked) | details
        try:
            answer = client.request("POST", "/verify", body)
        except ServiceError as error:
            if error.code not in _ABOUT_ONE_CASE:
                raise
            return [{"name": case["name"], "error": error.problem}]
        if answer.get("evidence"):
            answer["evidence"]["text"] = case["text"]
        return [answer]

    parts: Iterable[list[Json]]
    if any(details.values()) or len(asked) == 1:
        parts = map(send_alone, asked)
    elif "together" in options:
        parts = map(send, [asked])
    else:
        parts = in_parts(asked, _size, send, _BYTES_AT_ONCE)
    with terminal.progress("Verifying") as show:
        for part in parts:
            answers += part
            show(len(answers) / len(asked))
    answered = iter(answers)
    return [case if "error" in case else next(answered) for case in cases]


def for_one(options: Json, case: Json, batch: Sequence[Json]) -> Json:
    """Return a batch's options for one of its texts that is sent alone."""
    own = {name: value for name, value in options.items() if name != "together"}
    if "together" in options:
        others = [other["text"] for other in batch if other is not case]
        own["background"] = [*options.get("background", ()), *others]
    return own


def _size(case: Json) -> int:
    return len(case["text"]) + sum(map(len, case.get("known", ())))
