"""The client's methods that ask who wrote a text."""

from collections.abc import Iterable

from whowrote.client.asking import Asking
from whowrote.client.bodies import FilePath, backgrounds
from whowrote.inputs import NAMED, as_item, as_items, as_names, given
from whowrote.schemas.attribution import Attribution, Batch
from whowrote.schemas.verdicts import Verdict
from whowrote.settings import Cues


class AttributionMethods(Asking):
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
            **backgrounds(background, background_corpus),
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
            **backgrounds(background, background_corpus),
        )
        origin = self._origin(body | {"texts": None}, [item["text"] for item in body["texts"]])
        return self._answer(Batch, "POST", "/attribute/batch", body)._from(origin)
