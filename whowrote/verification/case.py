"""A case: its texts, the passages that they share, and what is wrong with them from the start."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from whowrote import notices
from whowrote.attribution.known_texts import KnownTexts
from whowrote.comparison.copies import CopyIndex
from whowrote.comparison.shared import TEMPLATE_HOLDERS, Shared
from whowrote.errors import InvalidError, Notice
from whowrote.text.normalisation import normalise

UNNAMED = "the suspect"


class Case(NamedTuple):
    """A questioned text and the suspect's texts. `column` is for a suspect of the corpus."""

    text: str
    known: Sequence[str]
    column: int | None = None
    masked_words: frozenset[str] = frozenset()  # for a background; a reference has its own
    works: Mapping[str, object] = MappingProxyType({})  # of known texts, without blank ends
    shared: Shared = Shared()  # the passages that are not read


def checked(case: Case) -> Case:
    """Return the case with each known text once, in an order that their own cannot change."""
    if not normalise(case.text).strip():
        raise InvalidError("text_too_short", "The questioned text is empty. Send some text.")
    known = sorted({text.strip() for text in case.known if normalise(text).strip()})
    if not known:
        raise InvalidError("text_too_short", "The suspect has no known text. Send one or more.")
    return case._replace(known=known)


def sifted(
    case: Case, templates: Shared, stored: KnownTexts
) -> tuple[Case, list[str], list[Notice]]:
    """Return the case with its shared passages, its texts without templates, and the warnings.

    A template is no copy. What is left of the questioned text is one if the known texts, or the
    stored ones, together hold most of it.
    """
    shared = Shared.between(case.text, case.known)
    if shared:
        templates |= Shared.between(case.text, case.known, TEMPLATE_HOLDERS - 1)
    text, *known = own = [templates.removed(each) for each in (case.text, *case.known)]
    if own != [case.text, *case.known]:
        shared |= templates
    case, warnings = case._replace(shared=shared), []
    if sources := stored.copied([text]).get(0):
        warnings.append(notices.near_duplicate(sources))
    elif case.text.strip() in case.known or CopyIndex.of(known).copied([text]):
        warnings.append(notices.near_duplicate(["the known text"]))
    if spans := case.shared.left_out(case.text):
        warnings.append(notices.shared_passages([case.text[start:end] for start, end in spans]))
    return case, own, warnings


def too_short(case: Case) -> list[Notice]:
    """Return the warnings that too little of either side is read."""
    asked, *known = (len(case.shared.removed(text).strip()) for text in (case.text, *case.known))
    return notices.raised(
        (notices.SHORT, asked < notices.SHORT_CHARACTERS),
        (notices.SHORT_KNOWN, sum(known) < notices.SHORT_KNOWN_CHARACTERS),
    )
