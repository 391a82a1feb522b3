"""Answering a case that has a background."""

import numpy as np

from whowrote import notices, verdicts
from whowrote.attribution.known_texts import KnownTexts
from whowrote.calibration.likelihood_ratio import LEAST_BOUND, posterior, verdict
from whowrote.comparison.background import Background, curve_for
from whowrote.schemas.verification import VerificationOptions
from whowrote.settings import Json
from whowrote.verification.background import regress
from whowrote.verification.cases import UNNAMED, Case, checked, copying
from whowrote.verification.evidence import evidence_against

_UNMEASURED = ("authors", "cllr", "auc", "false_negative_rate")


def verify_against(
    background: Background,
    stored: KnownTexts,
    case: Case,
    suspect: str | None,
    options: VerificationOptions,
    revision: int,
) -> Json:
    """Return the answer to a case, in the shape of `schemas.verification.Verification`."""
    case, cues = checked(case), options.cues or "all"
    chosen = background.choose(case.text, case.known, [suspect] if suspect else [])
    found = regress(case.text, case.known, [background.texts[at] for at in chosen.places], cues)
    # Two texts that are both unlike the background share their kind, and so look alike.
    free = curve_for(len(found.others))
    curve = free._replace(upper=free.narrowed(LEAST_BOUND, found.departure - 1).upper)
    ratio = float(curve.ratios(np.array(found.score)))
    warnings = list(copying(case, stored)) + notices.raised(
        (notices.COPY_IN_BATCH, chosen.copies_in_batch),
        (notices.UNLIKE_BACKGROUND, found.departure > 2 and ratio > 0),
        (notices.SHORT, len(case.text.strip()) < notices.SHORT_CHARACTERS),
        (notices.SHORT_KNOWN, sum(map(len, case.known)) < notices.SHORT_KNOWN_CHARACTERS),
    )
    nobody = dict.fromkeys(("authors", "texts", "sampled_authors", "sampled_passages"), 0)
    answer = {
        "log10_likelihood_ratio": ratio,
        "probability": posterior(ratio, options.prior),
        "verdict": verdict(ratio),
        "score": found.score,
        "bounds": {"lower": curve.lower, "upper": curve.upper},
        "cues": cues,
        "reference": nobody | {"left_out": []},
        "validation": {
            "pairs": len(found.others),
            "same_author_pairs": 0,
            "false_positive_rate": float(np.mean(found.others >= found.score)),
            **dict.fromkeys(_UNMEASURED),
        },
        "background": background.about(chosen),
        "revision": revision,
        "warnings": warnings,
    }
    answer["withheld"] = verdicts.withheld(answer)
    warnings += notices.about_background(chosen.copies, chosen.copies_in_batch)
    if options.explain:
        answer["evidence"] = evidence_against(found, case.text, suspect or UNNAMED)
    return answer
