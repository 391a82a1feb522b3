"""The one table of the warnings that the answer to a question may carry."""

import math
from collections.abc import Sequence

from whowrote.attribution.doubts import Doubts
from whowrote.attribution.editions import MIXED, name_of
from whowrote.attribution.model import Model
from whowrote.comparison.own_range import OUTSIDE
from whowrote.errors import Notice
from whowrote.names import quoted

SHORT_CHARACTERS, SHORT_KNOWN_CHARACTERS, SHORT_ITEM_CHARACTERS = 150, 500, 2000
SHORT_FOR_HANDS_CHARACTERS = 1500
AMPLE_AUTHORS = 20
_MOST_NAMED, _OPENING = 5, 40
THIN_TOKENS = 100
# So many times as much text is far more.
UNEQUAL_RATIO = 10
# Types for each token past which hardly a token recurs, by how many tokens it takes to tell.
# With the default tokens, Polish has 0.72 at 3,000 tokens and English 0.6; Chinese has over 0.95.
_TOO_VARIED = ((10_000, 0.75), (500, 0.93))

SHORT = Notice(
    "short_text",
    f"The text has fewer than {SHORT_CHARACTERS} characters: too few to say much about it.",
)
UNLIKE = Notice(
    "unlike_corpus",
    "Much of the text is unlike anything in the corpus: it may be in another language or script, "
    "or of another kind. The ranking then says little.",
)
THIN = Notice(
    "thin_authors",
    f"Half or more of the candidates have under {THIN_TOKENS} tokens of known text. Their models "
    "have seen hardly a repeat, and may even count a shared word against them. Add more text.",
)
UNEQUAL = Notice(
    "unequal_authors",
    f"Some candidates have over {UNEQUAL_RATIO} times as much known text as others. Those with "
    "little are less well modelled, and may be passed over. Add text by them if you can.",
)
PENDING = Notice(
    "calibration_pending",
    "The probabilities are not ready: they are learnt within seconds of a write. Ask again.",
)
STALE = Notice(
    "stale_calibration",
    "The corpus has changed since its probabilities and weights were learnt. The new texts count "
    "already, but the answer may be less accurate until those are learnt again. Ask again later.",
)
UNCALIBRATED = Notice(
    "not_calibrated",
    "There is too little to learn probabilities from. Add texts: at least two authors, and "
    "several texts for each, as a text must be held out to see how often the ranking is right.",
)
NO_EVIDENCE = Notice("no_evidence", "Evidence weighs one author against another. Add a candidate.")
ONE_CANDIDATE = Notice(
    "one_candidate",
    "A lone candidate always ranks first, so that says nothing. To ask about one person, verify "
    "the text instead.",
)
SEVERAL_HANDS = Notice(
    "several_hands",
    "The text seems to have more than one writer, so a verdict on the whole may mislead. To see "
    "who wrote which part, segment it.",
)
SHORT_FOR_HANDS = Notice(
    "short_text",
    f"The text has fewer than {SHORT_FOR_HANDS_CHARACTERS:,} characters: a second hand would "
    "hardly show.",
)
UNTUNED = Notice(
    "untuned",
    "The corpus has not been tuned, which commonly costs 8 to 30 points of accuracy and leaves no "
    "verdict on style. Tune it.",
)
UNSUITED_TOKENS = Notice(
    "unsuited_tokens",
    "Hardly any of the corpus's tokens recurs, as when they are too long for its script, so the "
    "ranking may be no better than chance. Tune the corpus, to find tokens that suit it.",
)
SHORT_KNOWN = Notice(
    "short_known",
    f"The known texts have fewer than {SHORT_KNOWN_CHARACTERS} characters in all: too few to show "
    "how the suspect writes. Add more.",
)
UNLIKE_REFERENCE = Notice(
    "unlike_corpus",
    "The questioned text or the known ones are unlike the reference: they may be in another "
    "language or script, or of another kind. Two such texts look alike whoever wrote them, so the "
    "ratio is held back. Use a reference that is like the case.",
)
SHARED_KIND = Notice(
    "shared_kind",
    "The questioned text and the known ones differ from the reference in the same way, as texts of "
    "one genre, subject or source do. That makes them look alike whoever wrote them, so the ratio "
    "is held under 10. Give a background: texts of their own kind by other people.",
)
WITHIN_WORKS = Notice(
    "single_works",
    "Few reference authors have two works, so same-author pairs were also made within one work. "
    "Those are easier than a real case: the validation is too good, and the ratio leans toward "
    "another author. Add a second work for each author.",
)
UNLIKE_BACKGROUND = Notice(
    "shared_kind",
    "The questioned text and the known ones are both unlike the background, in language, kind or "
    "layout. That makes them look alike whoever wrote them, so the ratio is held under 2. Give a "
    "background of their own kind.",
)
COPY_IN_BATCH = Notice(
    "near_duplicate",
    "The text is largely the same as another of the batch. That shows copying, and not who wrote "
    "either.",
)
WEAK_GROUPS = Notice(
    "weak_groups",
    "Most groups change when the features are resampled. Trust only the branches with high "
    "support.",
)
SHORT_ITEMS = Notice(
    "short_text",
    f"Most items have fewer than {SHORT_ITEM_CHARACTERS:,} characters. At that length many groups "
    "follow the subject and not the author, and their number is a guess.",
)


def about_background(copies: int, is_told: bool) -> list[Notice]:
    """Return the warning that so many texts of a background were left out, unless it is told."""
    detail = (
        f"{copies:,} of the background's texts were left out, for being copies of the case's own. "
        "The answer rests on the rest."
    )
    return raised((Notice("near_duplicate", detail), copies and not is_told))


def small_class(rate: float) -> Notice:
    """Return the warning that a batch's false alarms can't be held to this rate."""
    return Notice(
        "small_class",
        f"There is too little to keep false alarms to {100 * rate:g} in 100, so only copies are "
        f"flagged. That takes at least six authors, and more than {math.ceil(1 / rate)} earlier "
        "texts by them. Add earlier work, or allow more false alarms.",
    )


def shared_passages(passages: Sequence[str]) -> Notice:
    """Return the warning that these passages were not read."""
    opening = " ".join(max(passages, key=len).split())[:_OPENING]
    return Notice(
        "shared_passage",
        f"{sum(map(len, passages)):,} characters were left out of the comparison, since other "
        "texts hold them word for word, as they would a template or a quotation. The longest such "
        f"passage starts {quoted(opening)}.",
    )


def mixed_editions(habit: int) -> Notice:
    """Return the warning that a habit of printing may have decided."""
    return Notice(
        "mixed_editions",
        "A habit of printing or typing sets some authors' texts cleanly apart, and this answer "
        f"leans on it: {name_of(habit)}. That may be the edition's and not the author's. "
        "Try words alone (`cues=words`), or texts of one edition.",
    )


def outside_own_range(author: str) -> Notice:
    """Return the warning that a text is near an author, but not as near as their own works."""
    return Notice(
        "outside_own_range",
        f"The text is less like {author} than their own works are when each is held out. It may "
        "be by an imitator or a colleague, or be their work in another kind or period.",
    )


def about_edition(doubts: Doubts, at: int) -> list[Notice]:
    """Return the warning that one of some texts leans on an edition, if it does."""
    return [mixed_editions(int(doubts.habits[at]))] if doubts.editions[at] >= MIXED else []


def about_range(doubts: Doubts, at: int, author: str) -> list[Notice]:
    """Return the warning that it is outside its first author's range, if it is."""
    return [outside_own_range(quoted(author))] if doubts.shortfalls[at] >= OUTSIDE else []


def copied_items(copies: Sequence[str]) -> Notice:
    """Return the warning that these of a pile's texts are copies."""
    return Notice(
        "near_duplicate",
        f"{len(copies):,} of the items are largely copies of others, so they sit together whoever "
        f"wrote them: {_quoted(copies)}.",
    )


def surface_cues(author: str, on_style: str) -> Notice:
    """Return the warning that the verdict does not hold on style alone."""
    return Notice(
        "surface_cues",
        f"On style alone {quoted(on_style)} ranks first, not {quoted(author)}. The verdict "
        "rests on layout, salutations or topic, which are easy to copy or to share.",
    )


def near_duplicate(sources: Sequence[str]) -> Notice:
    """Return the warning that a questioned text is largely a copy of these."""
    return Notice(
        "near_duplicate",
        f"The text is largely a copy of {listed(sources) or 'a text that is now deleted'}. The "
        "answer shows that it was copied, and not who wrote it. To test the style, take the copy "
        "out of the known texts.",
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
        f"Left out of the reference, for holding one of the case's texts: {_quoted(names)}.",
    )


def similar_authors(names: Sequence[str]) -> Notice:
    """Return the warning that some of the reference write much as the suspect does."""
    return Notice(
        "similar_author",
        f"The known texts are unusually like those of {_quoted(names)}. Such authors "
        "stay in the reference, since dropping the hardest impostors would favour the same author. "
        "If that is the suspect under another name, give the name as `author`, or delete it.",
    )


def surface_ratio(on_style: str) -> Notice:
    """Return the warning that the verdict does not hold on style alone."""
    return Notice(
        "surface_cues",
        f"On style alone there is {on_style}. The ratio rests on layout, salutations or "
        "topic, which are easy to copy, to share or to change.",
    )


def _quoted(names: Sequence[str]) -> str:
    return listed([quoted(name) for name in names])


def listed(names: Sequence[str]) -> str:
    """Return the first few of some names, and how many more there are."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def raised(*notices: tuple[Notice, object]) -> list[Notice]:
    """Return those of some warnings whose condition holds."""
    return [notice for notice, holds in notices if holds]


def can_tune(model: Model) -> bool:
    """Return whether a corpus has two authors with tokens, and a text to hold out."""
    return len(model.index.ranked) > 1 and model.authors.total_texts > len(model.authors)


def about_settings(model: Model, *, tuned: bool) -> list[Notice]:
    """Return the warnings about settings that no tuning chose."""
    if tuned:
        return []
    tokens, types = model.index.frequencies.total, model.index.vocabulary.size
    unsuited = any(tokens >= least and types > share * tokens for least, share in _TOO_VARIED)
    return raised(
        (UNSUITED_TOKENS, unsuited and not model.settings.blend), (UNTUNED, can_tune(model))
    )
