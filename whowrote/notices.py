"""The warnings that an attribution may carry."""

from whowrote.attribution.model import Model
from whowrote.errors import Notice
from whowrote.names import quoted

SHORT_CHARACTERS = 150
THIN_TOKENS = 100
# Types for each token past which hardly a token recurs, by how many tokens it takes to tell.
# With the default tokens, Polish has 0.72 at 3,000 tokens and English 0.6; Chinese has over 0.95.
_TOO_VARIED = ((10_000, 0.75), (500, 0.93))
_HOW_TO_TUNE = "POST /tunings, or run `whowrote tune`"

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
    "A lone candidate always ranks first, so `probability` says nothing, and the default "
    "`unknown_prior` presumes that they wrote it. To ask about one person, use POST /verify or "
    "`whowrote verify`.",
)
SEVERAL_HANDS = Notice(
    "several_hands",
    "The text seems to have more than one writer, so a verdict on the whole may mislead. To see "
    "who wrote which part, use POST /segment or `whowrote segment`.",
)
UNTUNED = Notice(
    "untuned",
    "The corpus has not been tuned, which commonly costs 8 to 30 points of accuracy and leaves no "
    f"verdict on style. To tune it, {_HOW_TO_TUNE}.",
)
UNSUITED_TOKENS = Notice(
    "unsuited_tokens",
    "Hardly any of the corpus's tokens recurs, as when they are too long for its script, so the "
    f"ranking may be no better than chance. To find tokens that suit it, {_HOW_TO_TUNE}.",
)


def surface_cues(author: str, on_style: str) -> Notice:
    """Return the warning that the verdict does not hold on style alone."""
    return Notice(
        "surface_cues",
        f"On style alone {quoted(on_style)} ranks first, not {quoted(author)}. The verdict "
        "rests on layout, salutations or topic, which are easy to copy or to share.",
    )


def near_duplicate(author: str, known: str) -> Notice:
    """Return the warning that a questioned text is largely a known one."""
    return Notice(
        "near_duplicate",
        f"The text is largely a copy of {known} by {quoted(author)}. The ranking shows that it was "
        "copied, and not who wrote it. Delete that text to test the style.",
    )


def can_tune(model: Model) -> bool:
    """Return whether a corpus has two authors with tokens, and a text to hold out."""
    return len(model.index.ranked) > 1 and model.authors.total_texts > len(model.authors)


def about_settings(model: Model, *, tuned: bool) -> list[Notice]:
    """Return the warnings about settings that no tuning chose."""
    if tuned:
        return []
    tokens, types = model.index.frequencies.total, model.index.vocabulary.size
    unsuited = any(tokens >= least and types > share * tokens for least, share in _TOO_VARIED)
    return [UNSUITED_TOKENS] * (unsuited and not model.settings.blend) + [UNTUNED] * can_tune(model)
