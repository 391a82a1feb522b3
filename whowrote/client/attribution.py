"""The client's methods that ask who wrote a text."""

import os
from collections.abc import Iterable

from whowrote.client.bodies import FilePath, backgrounds, given, listed, text_fields
from whowrote.client.transport import Transport
from whowrote.schemas.attribution import Attribution, Batch
from whowrote.schemas.verdicts import Verdict
from whowrote.settings import Cues


class AttributionMethods(Transport):
    """The routes under `/attribute`."""

    def attribute(
        self,
        text: str | FilePath,
        *,
        top: int | None = None,
        candidates: Iterable[str] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        explain: bool = False,
        against: str | None = None,
        background: Iterable[str] | None = None,
        background_corpus: str | None = None,
    ) -> Attribution:
        """Rank the authors for one text: a string, or the `Path` of a file."""
        options = given(
            top=top,
            candidates=None if candidates is None else listed(candidates, "candidates"),
            unknown_prior=unknown_prior,
            cues=cues,
            explain=explain,
            against=against,
            **backgrounds(background, background_corpus, text),
        )
        if isinstance(text, os.PathLike):
            return self._answer(Attribution, "POST", "/attribute", text, options)
        return self._answer(Attribution, "POST", "/attribute", {"text": text, **options})

    def verdict(self, text: str, *, cues: Cues | None = None) -> Verdict:
        """Attribute one text, and give only the verdict. This is the way for a verdict key."""
        return self._answer(Verdict, "POST", "/attribute", given(text=text, cues=cues))

    def attribute_batch(
        self,
        texts: Iterable[object],
        *,
        top: int | None = None,
        candidates: Iterable[str] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        background: Iterable[str] | None = None,
        background_corpus: str | None = None,
        together: bool = False,
    ) -> Batch:
        """Rank the authors for many texts: strings, or mappings or objects with `text` and `name`.

        A text that cannot be attributed raises nothing: its result has an `error`.
        """
        body = given(
            texts=[text_fields(text, ("name", "text")) for text in listed(texts, "texts")],
            top=top,
            candidates=None if candidates is None else listed(candidates, "candidates"),
            unknown_prior=unknown_prior,
            cues=cues,
            together=together or None,
            **backgrounds(background, background_corpus),
        )
        return self._answer(Batch, "POST", "/attribute/batch", body)
