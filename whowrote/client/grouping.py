"""The client's methods that ask which texts go together."""

from collections.abc import Iterable

from whowrote.client.asking import Asking
from whowrote.inputs import as_items, as_names, given, plain
from whowrote.schemas.answers import Origin
from whowrote.schemas.grouping import CorpusMap, Distance, Grouping, Mapped
from whowrote.settings import Cues


class GroupingMethods(Asking):
    """The routes `/group` and `/map`."""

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
