"""Answering a case that has a background."""

import numpy as np

from whowrote import notices
from whowrote.attribution.known_texts import KnownTexts
from whowrote.calibration.likelihood_ratio import LEAST_BOUND
from whowrote.comparison.background import Background, curve_for
from whowrote.schemas.verification import VerificationOptions
from whowrote.settings import Json
from whowrote.text.passages import evenly
from whowrote.verification.background import regress
from whowrote.verification.case import UNNAMED, Case, checked, sifted, too_short
from whowrote.verification.cases import answer_of
from whowrote.verification.doubts import about_suspect
from whowrote.verification.evidence import evidence_against

# More texts than these add time and no accuracy.
_MOST_TEXTS, _MOST_OF_A_BATCH = 100, 25
_UNMEASURED = ("authors", "cllr", "auc", "false_negative_rate")


def verify_against(
    background: Background,
    stored: KnownTexts,
    case: Case,
    suspect: str | None,
    options: VerificationOptions,
) -> Json:
    """Return the answer to a case, in the shape of `schemas.verification.Verification`."""
    case, cues = checked(case), options.cues or "all"
    chosen = background.choose(case.text, case.known, [suspect] if suspect else [])
    case, _, warnings = sifted(case, background.templates, stored)
    # Each text of a batch has a regression of its own, which must not grow with the batch.
    most = _MOST_OF_A_BATCH if background.is_batch else _MOST_TEXTS
    others = evenly([background.sifted[at] for at in chosen.places], most)
    found = regress(case, others, cues)
    # Two texts that are both unlike the background share their kind, and so look alike.
    free = curve_for(len(found.others))
    curve = free._replace(upper=free.narrowed(LEAST_BOUND, found.departure - 1).upper)
    warnings += notices.raised(
        (notices.COPY_IN_BATCH, chosen.copies_in_batch),
        (notices.UNLIKE_BACKGROUND, found.departure > 2 and curve.ratio(found.score) > 0),
    )
    warnings += too_short(case)
    if not background.is_batch:  # which is screened instead

        def on_words() -> float:
            return free.ratio(regress(case, others, "words").score)

        unheld = free.ratio(found.score)
        warnings += about_suspect(case, cues, unheld, others, found.views.keep, on_words)
    nobody = dict.fromkeys(("authors", "texts", "sampled_authors", "sampled_passages"), 0)
    answer = answer_of(found.score, curve, options, warnings) | {
        "reference": nobody | {"left_out": []},
        "validation": {
            "pairs": len(found.others),
            "same_author_pairs": 0,
            "false_positive_rate": float(np.mean(found.others >= found.score)),
            **dict.fromkeys(_UNMEASURED),
        },
        "background": background.about(chosen),
    }
    warnings += notices.about_background(chosen.copies, chosen.copies_in_batch)
    if options.explain:
        answer["evidence"] = evidence_against(
            found, case.text, suspect or UNNAMED, (case.known, others)
        )
    return answer
