"""The warnings that a verification may carry."""

from collections.abc import Sequence

from whowrote.calibration.likelihood_ratio import verdict
from whowrote.errors import Notice
from whowrote.names import quoted

SHORT_KNOWN_CHARACTERS = 500
AMPLE_AUTHORS = 20
_MOST_NAMED = 5

SHORT_KNOWN = Notice(
    "short_known",
    f"The known texts have fewer than {SHORT_KNOWN_CHARACTERS} characters in all: too few to show "
    "how the suspect writes. Add more.",
)
UNLIKE = Notice(
    "unlike_corpus",
    "The questioned text or the known ones are unlike the reference: they may be in another "
    "language or script, or of another kind. Two such texts look alike whoever wrote them, so the "
    "ratio is held back. Use a reference that is like the case.",
)
SHARED_KIND = Notice(
    "shared_kind",
    "The questioned text and the known ones differ from the reference in the same way, as texts of "
    "one genre, subject or source do. That makes them look alike whoever wrote them, so the ratio "
    "is held under 10. Use a reference of their own kind.",
)
NEAR_DUPLICATE = Notice(
    "near_duplicate",
    "The questioned text is largely a copy of known text. The ratio shows that it was copied, and "
    "not who wrote it. Take what they share out of the known texts to test the style.",
)
WITHIN_WORKS = Notice(
    "single_works",
    "Few reference authors have two works, so same-author pairs were also made within one work. "
    "Those are easier than a real case: the validation is too good, and the ratio leans toward "
    "another author. Add a second work for each author.",
)


def small_reference(authors: int) -> Notice:
    """Return the warning that few authors stand for the population."""
    return Notice(
        "small_reference",
        f"The ratio was validated on only {authors} authors, so its bounds are tight and its error "
        f"rates are rough. Add authors with several texts each: {AMPLE_AUTHORS} or more in all.",
    )


def left_out(names: Sequence[str]) -> Notice:
    """Return the warning that some authors hold one of the case's texts."""
    return Notice(
        "authors_left_out",
        f"Left out of the reference, for holding one of the case's texts: {_listed(names)}.",
    )


def similar_authors(names: Sequence[str]) -> Notice:
    """Return the warning that some of the reference write much as the suspect does."""
    return Notice(
        "similar_author",
        f"The known texts are unusually like those of {_listed(names)}. Such authors "
        "stay in the reference, since dropping the hardest impostors would favour the same author. "
        "If that is the suspect under another name, give the name as `author`, or delete it.",
    )


def surface_cues(on_style: float) -> Notice:
    """Return the warning that the verdict does not hold on style alone."""
    return Notice(
        "surface_cues",
        f"On style alone there is {verdict(on_style)}. The ratio rests on layout, salutations or "
        "topic, which are easy to copy, to share or to change.",
    )


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(map(quoted, names[:_MOST_NAMED])) + more
