"""The client's methods that ask whether one person wrote a text."""

import os
from collections.abc import Iterable

from whowrote.client.bodies import FilePath, Json, backgrounds, given, listed, text_fields
from whowrote.client.transport import Transport
from whowrote.errors import InvalidError
from whowrote.schemas.verification import Verification, VerificationBatch
from whowrote.settings import Cues


class VerificationMethods(Transport):
    """The routes under `/verify`."""

    def verify(
        self,
        text: str | FilePath,
        *,
        author: str | None = None,
        known: Iterable[str] | None = None,
        cues: Cues | None = None,
        prior: float | None = None,
        explain: bool = False,
        tippett: bool = False,
        background: Iterable[str] | None = None,
        background_corpus: str | None = None,
    ) -> Verification:
        """Weigh a text against an `author` of the corpus, or against a suspect's `known` texts.

        With `author`, the text may also be the `Path` of a file.
        """
        options = given(author=author, cues=cues, prior=prior, explain=explain, tippett=tippett)
        options |= backgrounds(background, background_corpus, text)
        if not isinstance(text, os.PathLike):
            body = {**_case({"text": text, "known": known}), **options}
            return self._answer(Verification, "POST", "/verify", body)
        if known is not None:
            detail = "With `known`, give the text as a string. `read_texts` reads a file."
            raise InvalidError("invalid_request", detail)
        return self._answer(Verification, "POST", "/verify", text, options)

    def verify_batch(
        self,
        cases: Iterable[object],
        *,
        cues: Cues | None = None,
        prior: float | None = None,
        background: Iterable[str] | None = None,
        background_corpus: str | None = None,
        together: bool = False,
    ) -> VerificationBatch:
        """Answer many cases: mappings or objects with `text`, `author` or `known`, and `name`.

        A case that cannot be answered raises nothing: its result has an `error`.
        """
        body = given(cases=[_case(case) for case in listed(cases, "cases")], cues=cues, prior=prior)
        body |= given(together=together or None, **backgrounds(background, background_corpus))
        return self._answer(VerificationBatch, "POST", "/verify/batch", body)


def _case(case: object) -> Json:
    fields = text_fields(case, ("text", "author", "known", "name"))
    return fields | {"known": listed(fields["known"], "known")} if "known" in fields else fields
