"""The client's methods that ask whether one person wrote a text."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import httpx

from whowrote.client.asking import Asking
from whowrote.client.bodies import FilePath, Json, backgrounds
from whowrote.errors import ArgumentError
from whowrote.inputs import as_texts, given, listed, plain, text_fields
from whowrote.schemas.verification import Verification, VerificationBatch
from whowrote.settings import Cues


class VerificationMethods(Asking):
    """The routes under `/verify`."""

    def verify(
        self,
        text: str | FilePath,
        *,
        author: str | None = None,
        known: Iterable[object] | None = None,
        cues: Cues | None = None,
        prior: float | None = None,
        explain: bool = False,
        tippett: bool = False,
        background: Iterable[object] | None = None,
        background_corpus: str | None = None,
    ) -> Verification:
        """Weigh a text against an `author` of the corpus, or against a suspect's `known` texts.

        Each text may also be the `Path` of a file.
        """
        options = given(author=author, cues=cues, prior=prior, explain=explain, tippett=tippett)
        options |= given(known=None if known is None else as_texts(known, "known"))
        options |= backgrounds(background, background_corpus)
        evidence = {"explain": True, "tippett": True}
        return self._ask(Verification, "POST", "/verify", text, options, evidence)

    def verify_batch(
        self,
        cases: Iterable[object] | FilePath,
        *,
        cues: Cues | None = None,
        prior: float | None = None,
        background: Iterable[object] | None = None,
        background_corpus: str | None = None,
        together: bool = False,
        false_alarm_rate: float | None = None,
        rename: Mapping[str, str] | None = None,
    ) -> VerificationBatch:
        """Answer many cases: mappings or objects with `text`, `author` or `known`, and `name`.

        `cases` may also be the `Path` of a folder or an archive, whose authors are read as an
        upload's are. `rename` then gives the right author for an author as read, or for a file.
        With `together` they are checked as a class, and get `flagged`.

        A case that cannot be answered raises nothing: its result has an `error`.
        """
        options = given(cues=cues, prior=prior, false_alarm_rate=false_alarm_rate)
        options |= given(together=together or None, **backgrounds(background, background_corpus))
        body: Json | Form
        given_cases = list[Json]()
        if isinstance(cases, os.PathLike):
            lines = "\n".join(f"{old}={new}" for old, new in (rename or {}).items())
            body = Form.of([Path(cases).expanduser()], plain(options) | {"rename": lines})
        elif rename:
            raise ArgumentError("`rename` is for a `Path`. Correct the cases.")
        else:
            given_cases = [_case(case) for case in listed(cases, "cases")]
            body = {"cases": given_cases, **options}
        origin = self._origin(options, [case.get("text") for case in given_cases])
        return self._answer(VerificationBatch, "POST", "/verify/batch", body)._from(origin)


class Form(NamedTuple):
    """A multipart body."""

    blocks: list[bytes]
    headers: dict[str, str]

    @classmethod
    def of(cls, paths: Sequence[Path], fields: Json) -> Form:
        """Return some options, and the files of some paths under the names that an upload gives."""
        from whowrote.io.disk import find_trees  # It brings every format's reader.

        files = [
            ("file", (f.name, f.path.read_bytes(), "application/octet-stream"))
            for tree in find_trees(paths)
            for f in tree
        ]
        form = httpx.Request(method="POST", url="", data=fields, files=files)
        return cls([form.read()], {"content-type": form.headers["content-type"]})


def _case(case: object) -> Json:
    fields = text_fields(case, ("text", "author", "known", "name"))
    return fields | {"known": as_texts(fields["known"], "known")} if "known" in fields else fields
