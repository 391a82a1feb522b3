"""Answering one case: its ratio, the validation of that ratio, and the reasons to doubt it."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from whowrote import notices, verdicts
from whowrote._native.arrays import Ints
from whowrote.attribution.known_texts import KnownTexts
from whowrote.calibration.likelihood_ratio import LEAST_BOUND, RatioCalibration, posterior, verdict
from whowrote.errors import InvalidError, Notice
from whowrote.schemas.verification import Suspect, VerificationOptions
from whowrote.settings import Cues, Json
from whowrote.verification.case import UNNAMED, Case, checked, sifted, too_short
from whowrote.verification.doubts import WORTH_A_WARNING, about_suspect
from whowrote.verification.evidence import evidence_of
from whowrote.verification.reference import Reference, Validated
from whowrote.verification.scorer import KNOWN, Comparison

# At this shared departure a ratio for the same author is held under 10.
# Chosen on the development sets, with their own references and with ones of another kind.
_SHARED_KIND = 5.0
# No validation pair is this short, so none can vouch for the ratio. At twice this they can.
_FEWEST_CHARACTERS = 40
# A ratio of 10 is asked whether it holds on style, where it must reach 2.
_NOTABLE = 1.0


class _Weighed(NamedTuple):
    comparison: Comparison
    validated: Validated
    calibration: RatioCalibration
    ratio: float


def check_suspect(suspect: Suspect) -> None:
    """Raise an error unless a case says in just one way whom to compare with."""
    if (suspect.author is None) == (suspect.known is None):
        raise InvalidError(
            "invalid_request",
            "Give either `author`, who is in the corpus, or `known`, a list of the suspect's "
            "texts, and not both.",
        )


def answer_of(
    score: float, curve: RatioCalibration, options: VerificationOptions, warnings: list[Notice]
) -> Json:
    """Return the fields that are the same with a reference and with a background."""
    ratio = curve.ratio(score)
    return {
        "log10_likelihood_ratio": ratio,
        "probability": posterior(ratio, options.prior),
        "verdict": verdict(ratio),
        "withheld": verdicts.withheld({"warnings": warnings}),
        "score": score,
        "bounds": {"lower": curve.lower, "upper": curve.upper},
        "cues": options.cues or "all",
        "background": None,
        "warnings": warnings,
    }


def verify(
    reference: Reference, stored: KnownTexts, case: Case, options: VerificationOptions
) -> Json:
    """Return the answer to a case, in the shape of `schemas.verification.Verification`."""
    case, cues, names = checked(case), options.cues or "all", reference.authors.names
    case, own, warnings = sifted(case, reference.sample.templates, stored)
    holders = stored.holders(own)
    left_out = [column for column in holders if column != case.column]
    gone = left_out if case.column is None else [*left_out, case.column]
    without = np.flatnonzero(np.isin(reference.columns, gone)) if gone else np.zeros(0, np.int64)
    reference.require(without)

    weighed = _weigh(reference, case, cues, without)
    comparison, _, calibration, _ = weighed
    warnings += _doubts(reference, case, cues, without, weighed)
    if left_out:
        warnings.append(notices.left_out([names[column] for column in left_out]))
    population = {
        "authors": len(names) - len(gone),
        "texts": reference.authors.total_texts - int(reference.authors.texts[gone].sum()),
        "sampled_authors": len(reference.passages) - len(without),
        "sampled_passages": int(reference.passages.sum() - reference.passages[without].sum()),
        "left_out": [names[column] for column in left_out],
    }
    answer = answer_of(comparison.score, calibration, options, warnings)
    answer |= {"reference": population, "validation": _validation(weighed, tippett=options.tippett)}
    if options.explain:
        suspect = UNNAMED if case.column is None else names[case.column]
        scorer, others = reference.scorers[cues], reference.sample.passages_without(without)
        answer["evidence"] = evidence_of(
            scorer, comparison, case.text, suspect, (case.known, others)
        )
    return answer


def _weigh(reference: Reference, case: Case, cues: Cues, without: Ints) -> _Weighed:
    """Each doubt narrows the bounds by degrees, so that no figure jumps."""
    comparison = reference.scorers[cues].compare(case.text, case.known, case.shared, without)
    sides = comparison.sides
    free, validated = reference.validated(cues, sides.sizes, without)
    shorter = ((sides.weights > 0) @ sides.lengths).min()
    excess = comparison.strangeness.excess.max()
    calibration = free.narrowed(LEAST_BOUND, 2 - shorter / _FEWEST_CHARACTERS)
    calibration = calibration.narrowed(LEAST_BOUND, excess / 2)
    of_a_kind = calibration.narrowed(_NOTABLE, 2 * comparison.departure / _SHARED_KIND - 1)
    calibration = calibration._replace(upper=of_a_kind.upper)
    return _Weighed(comparison, validated, calibration, calibration.ratio(comparison.score))


def _validation(weighed: _Weighed, *, tippett: bool) -> Json:
    validated = weighed.validated
    same, other = map(validated.calibration.ratios, (validated.same_author, validated.other_author))
    figures: Json = {
        "pairs": len(same) + len(other),
        "same_author_pairs": len(same),
        "authors": validated.authors,
        "cllr": validated.figures[0],
        "auc": validated.figures[1],
        "false_positive_rate": float(np.mean(other >= weighed.ratio)),
        "false_negative_rate": float(np.mean(same < weighed.ratio)),
    }
    if tippett:
        figures["tippett"] = {"same_author": same.tolist(), "other_author": other.tolist()}
    return figures


def _doubts(
    reference: Reference, case: Case, cues: Cues, without: Ints, weighed: _Weighed
) -> Iterator[Notice]:
    """Yield the warnings, those that can void the ratio first."""
    is_held = weighed.comparison.departure > _SHARED_KIND and weighed.ratio > WORTH_A_WARNING
    if weighed.comparison.strangeness.unlike.any():
        yield notices.UNLIKE_REFERENCE
    elif is_held:
        yield notices.SHARED_KIND
    yield from too_short(case)
    if cues == "all" and (is_held or abs(weighed.ratio) >= _NOTABLE):
        on_style = _weigh(reference, case, "style", without).ratio
        if on_style * math.copysign(1, weighed.ratio) < verdicts.LEAST_SUPPORT:
            yield notices.surface_ratio(verdict(on_style))
    others, keep = reference.sample.passages_without(without), reference.scorers["style"].views.keep
    on_words = partial(_weigh, reference, case, "words", without)
    yield from about_suspect(case, cues, weighed.ratio, others, keep, lambda: on_words().ratio)
    if weighed.validated.authors < notices.AMPLE_AUTHORS:
        yield notices.small_reference(weighed.validated.authors)
    if reference.within_works:
        yield notices.WITHIN_WORKS
    if similar := _similar_authors(reference, cues, without, weighed):
        yield notices.similar_authors(similar)


def _similar_authors(
    reference: Reference, cues: Cues, without: Ints, weighed: _Weighed
) -> list[str]:
    """Return who scores beyond chance for one of so many, and half as high as one author does."""
    *_, projection, whitened = weighed.comparison
    same, other = weighed.validated.same_author, weighed.validated.other_author
    scores = reference.scorers[cues].whitening.scores_of_authors(projection, whitened, KNOWN)
    scores[without] = -np.inf
    by_chance = other[-1 - len(other) // (4 * len(scores))]
    similar = np.flatnonzero(scores > max(by_chance, same[len(same) // 2] / 2))
    columns = reference.columns[similar[np.argsort(-scores[similar], kind="stable")]]
    return [reference.authors.names[column] for column in columns.tolist()]
