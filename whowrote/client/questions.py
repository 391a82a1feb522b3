"""The client's methods that ask who wrote some texts, or which of them go together."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from whowrote.client.asking import Asking
from whowrote.client.bodies import FilePath, Form
from whowrote.errors import ArgumentError
from whowrote.inputs import (
    NAMED,
    as_item,
    as_items,
    as_names,
    as_texts,
    given,
    listed,
    plain,
    text_fields,
)
from whowrote.schemas.answers import Origin
from whowrote.schemas.attribution import Attribution, Batch
from whowrote.schemas.grouping import CorpusMap, Distance, Grouping, Mapped
from whowrote.schemas.segmentation import Segmentation
from whowrote.schemas.verdicts import Verdict
from whowrote.schemas.verification import Verification, VerificationBatch
from whowrote.settings import Cues, Json


class QuestionMethods(Asking):
    """The routes under `/attribute` and `/verify`, with `/segment`, `/group` and `/map`."""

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
        background: Iterable[object] | None = None,
        background_corpus: str | None = None,
    ) -> Attribution:
        """Rank the authors for one text: a string, or the `Path` of a file."""
        options = given(
            top=top,
            candidates=as_names(candidates, "candidates"),
            unknown_prior=unknown_prior,
            cues=cues,
            explain=explain or None,
            against=against,
            **_background(background, background_corpus),
        )
        return self._ask(Attribution, "POST", "/attribute", text, options, {"explain": True})

    def verdict(self, text: str | FilePath, *, cues: Cues | None = None) -> Verdict:
        """Attribute one text, and give only the verdict. This is the way for a verdict key."""
        return self._answer(
            Verdict, "POST", "/attribute", given(text=as_item(text)["text"], cues=cues)
        )

    def attribute_batch(
        self,
        texts: Iterable[object],
        *,
        top: int | None = None,
        candidates: Iterable[str] | None = None,
        unknown_prior: float | None = None,
        cues: Cues | None = None,
        background: Iterable[object] | None = None,
        background_corpus: str | None = None,
        together: bool = False,
    ) -> Batch:
        """Rank the authors for many texts: strings, paths, or rows with `text` and `name`.

        A text that cannot be attributed raises nothing: its result has an `error`.
        """
        body = given(
            texts=as_items(texts, NAMED),
            top=top,
            candidates=as_names(candidates, "candidates"),
            unknown_prior=unknown_prior,
            cues=cues,
            together=together or None,
            **_background(background, background_corpus),
        )
        origin = self._origin(body | {"texts": None}, [item["text"] for item in body["texts"]])
        return self._answer(Batch, "POST", "/attribute/batch", body)._from(origin)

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
        options |= _background(background, background_corpus)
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
        options |= given(together=together or None, **_background(background, background_corpus))
        body: Json | Form
        given_cases = list[Json]()
        if isinstance(cases, os.PathLike):
            from whowrote.io.disk import find_trees  # It brings every format's reader.

            (files,) = find_trees([Path(cases).expanduser()])
            lines = "\n".join(f"{old}={new}" for old, new in (rename or {}).items())
            body = Form(files, plain(options) | {"rename": lines})
        elif rename:
            raise ArgumentError("`rename` is for a `Path`. Correct the cases.")
        else:
            given_cases = [_case(case) for case in listed(cases, "cases")]
            body = {"cases": given_cases, **options}
        origin = self._origin(options, [case.get("text") for case in given_cases])
        return self._answer(VerificationBatch, "POST", "/verify/batch", body)._from(origin)

    def segment(
        self,
        text: str | FilePath,
        *,
        candidates: Iterable[str] | None = None,
        cues: Cues | None = None,
        background: Iterable[object] | None = None,
        background_corpus: str | None = None,
    ) -> Segmentation:
        """Find the changes of hand in one text: a string, or the `Path` of a file."""
        options = given(candidates=as_names(candidates, "candidates"), cues=cues)
        options |= _background(background, background_corpus)
        return self._ask(Segmentation, "POST", "/segment", text, options)

    def group(
        self,
        texts: Iterable[object],
        *,
        groups: int | None = None,
        cues: Cues | None = None,
        distance: Distance | None = None,
        words: int | None = None,
        masked_words: Iterable[str] | None = None,
        distances: bool = False,
    ) -> Grouping:
        """Group texts by likely author: strings, paths, or rows with `text` and other labels."""
        pile = as_items(texts, ("author", "name", "text"))
        options = given(
            groups=groups,
            cues=cues,
            distance=distance,
            words=words,
            masked_words=as_names(masked_words, "masked_words"),
            distances=distances,
        )
        found = self._answer(Grouping, "POST", "/group", options | {"texts": pile})
        return found._from(Origin(plain(options), known=pile))

    def map(
        self,
        of: Mapped = "texts",
        *,
        authors: Iterable[str] | None = None,
        sample: int | None = None,
        seed: int | None = None,
        groups: int | None = None,
        cues: Cues | None = None,
        distance: Distance | None = None,
        words: int | None = None,
        masked_words: Iterable[str] | None = None,
        distances: bool = False,
    ) -> CorpusMap:
        """Group the corpus's texts or its authors: all, some authors', or a seeded sample."""
        query = given(
            of=of,
            authors=as_names(authors, "authors"),
            sample=sample,
            seed=seed,
            groups=groups,
            cues=cues,
            distance=distance,
            words=words,
            masked_words=as_names(masked_words, "masked_words"),
            distances=distances,
        )
        return self._answer(CorpusMap, "GET", "/map", None, query)._from(self._origin(query))


def _background(texts: Iterable[object] | None, corpus: str | None) -> Json:
    """Return the options that give or name a background."""
    listing = None if texts is None else as_texts(texts, "background")
    return given(background=listing, background_corpus=corpus)


def _case(case: object) -> Json:
    fields = text_fields(case, ("text", "author", "known", "name"))
    return fields | {"known": as_texts(fields["known"], "known")} if "known" in fields else fields
