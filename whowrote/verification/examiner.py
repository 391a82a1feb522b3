"""Answering cases from a corpus at one revision, for the service and the library alike."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from whowrote.attribution.known_texts import KnownTexts
from whowrote.authors import Authors
from whowrote.comparison.background import Background
from whowrote.errors import WhowroteError, problem
from whowrote.schemas.verification import VerificationCase, VerificationOptions
from whowrote.settings import Cues, Json
from whowrote.verification.background_cases import verify_against
from whowrote.verification.case import Case
from whowrote.verification.cases import check_suspect, verify
from whowrote.verification.differences import Assignment, differences
from whowrote.verification.reference import Reference


class Stored(NamedTuple):
    """A text of the corpus."""

    author: str
    name: str | None
    text: str


class Item(NamedTuple):
    """A case of a batch, or why it can't be answered."""

    name: str | None
    author: str | None
    case: VerificationCase | WhowroteError

    @classmethod
    def of(cls, name: str | None, author: str | None, text: str | WhowroteError) -> Item:
        """Return the item of a text that is claimed for an author of the corpus."""
        case = VerificationCase(text=text, author=author) if isinstance(text, str) else text
        return cls(name, author, case)


class Examiner(NamedTuple):
    """All that some cases need of a corpus."""

    authors: Authors
    population: Reference | Background
    stored: KnownTexts
    known: Mapping[int, Mapping[str, object]]  # the suspects' texts with their works, by column
    read: Callable[[Sequence[int]], list[Stored]]  # the texts of some ids of `stored.copies`
    cues: Cues
    masked_words: frozenset[str]
    revision: int = 0
    shows_stored: bool = True  # whether an answer may quote the corpus's texts

    def case_of(self, asked: VerificationCase) -> Case:
        """Return a case with its suspect's texts."""
        check_suspect(asked)
        if asked.author is None:
            return Case(asked.text, asked.known or [], None, self.masked_words)
        column = self.authors.require(asked.author)
        works = self.known[column]
        return Case(asked.text, list(works), column, self.masked_words, works)

    def name_of(self, claimed: str | None) -> str | None:
        """Return a name as the corpus spells it, if it is an author's."""
        column = None if claimed is None else self.authors.find(claimed)
        return claimed if column is None else self.authors.names[column]

    def answer(self, asked: VerificationCase, options: VerificationOptions) -> Json:
        """Return the answer to one case."""
        case, suspect = self.case_of(asked), self.name_of(asked.author)
        options = options.model_copy(update={"cues": options.cues or self.cues})
        if isinstance(self.population, Reference):
            answer = verify(self.population, self.stored, case, options)
        else:
            answer = verify_against(self.population, self.stored, case, suspect, options)
        if options.explain:
            answer["differences"] = self.differences(case)
        answer |= {"revision": self.revision, "flagged": None}
        return _named(asked.name) | {"author": suspect, **answer}

    def result(self, item: Item, options: VerificationOptions) -> Json:
        """Return a batch's result for one item."""
        try:
            if isinstance(item.case, WhowroteError):
                raise item.case
            return _named(item.name) | self.answer(item.case, options)
        except WhowroteError as error:
            failure = {"author": self.name_of(item.author), "error": problem(error)}
            return _named(item.name) | failure | {"flagged": None}

    def differences(self, case: Case, assignment: Assignment | None = None) -> list[Json]:
        """Return how a text's habits differ from its suspect's, as far as that may be shown."""
        found = differences(case.text, case.known, assignment)
        if self.shows_stored or case.column is None:
            return found
        return [each for each in found if each["rate"] > each["author_rate"]]


def columns_for(authors: Authors, cases: Iterable[VerificationCase]) -> list[int]:
    """Return the authors whose texts an `Examiner` needs for these cases."""
    named = {authors.find(case.author) for case in cases if case.author is not None}
    return sorted(column for column in named if column is not None)


def _named(name: str | None) -> Json:
    return {} if name is None else {"name": name}
