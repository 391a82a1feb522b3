"""Answering one case: its ratio, the validation of that ratio, and the reasons to doubt it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from whowrote._native.arrays import Ints
from whowrote.calibration.likelihood_ratio import LEAST_BOUND, RatioCalibration, posterior, verdict
from whowrote.errors import InvalidError, Notice
from whowrote.notices import SHORT, SHORT_CHARACTERS
from whowrote.schemas.verification import Suspect, VerificationOptions
from whowrote.settings import Cues, Json
from whowrote.text.fingerprints import NEAR_COPY, Fingerprints, containment, fingerprints_of
from whowrote.text.normalisation import normalise
from whowrote.verification import notices
from whowrote.verification.evidence import evidence_of
from whowrote.verification.reference import Reference, Validated
from whowrote.verification.scorer import KNOWN, Comparison

_UNNAMED = "the suspect"
# At the first strangeness a case is warned of and held within 10 to 1, and at the second under 2.
_STRANGE, _FOREIGN = 2.0, 3.5
# Past this shared departure a ratio for the same author is held under 10, and warned of from 5 on.
# Chosen on the development sets, with their own references and with ones of another kind.
_SHARED_KIND, _WORTH_A_WARNING = 5.0, math.log10(5)
# No validation pair is this short, so none can vouch for such a text's ratio.
_FEWEST_CHARACTERS = 40
# A ratio of 10 is asked whether it holds on style, where it must reach 2.
_NOTABLE, _HOLDS = 1.0, math.log10(2)


class Case(NamedTuple):
    """A questioned text and the suspect's texts. `column` is for a suspect of the corpus."""

    text: str
    known: Sequence[str]
    column: int | None = None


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


def verify(reference: Reference, case: Case, options: VerificationOptions, revision: int) -> Json:
    """Return the answer to a case, in the shape of `schemas.verification.Verification`."""
    case, cues, names = _checked(case), options.cues or "all", reference.authors.names
    holders = reference.copies.holders([case.text, *case.known]).tolist()
    left_out = [column for column in holders if column != case.column]
    gone = left_out if case.column is None else [*left_out, case.column]
    without = np.flatnonzero(np.isin(reference.columns, gone)) if gone else np.zeros(0, np.int64)
    reference.require(without)

    weighed = _weigh(reference, case, cues, without)
    comparison, _, calibration, ratio = weighed
    warnings = _doubts(reference, case, cues, without, weighed)
    if left_out:
        warnings.append(notices.left_out([names[column] for column in left_out]))
    answer = {
        "log10_likelihood_ratio": ratio,
        "probability": posterior(ratio, options.prior),
        "verdict": verdict(ratio),
        "score": comparison.score,
        "bounds": {"lower": calibration.lower, "upper": calibration.upper},
        "cues": cues,
        "reference": {
            "authors": len(names) - len(gone),
            "texts": reference.authors.total_texts - int(reference.authors.texts[gone].sum()),
            "sampled_authors": len(reference.passages) - len(without),
            "sampled_passages": int(reference.passages.sum() - reference.passages[without].sum()),
            "left_out": [names[column] for column in left_out],
        },
        "validation": _validation(weighed, tippett=options.tippett),
        "revision": revision,
        "warnings": warnings,
    }
    if options.explain:
        suspect = _UNNAMED if case.column is None else names[case.column]
        answer["evidence"] = evidence_of(reference.scorers[cues], comparison, case.text, suspect)
    return answer


def _checked(case: Case) -> Case:
    """Return the case with each known text once, in an order that their own cannot change."""
    if not normalise(case.text).strip():
        raise InvalidError("text_too_short", "The questioned text is empty. Send some text.")
    known = sorted({text for text in case.known if normalise(text).strip()})
    if not known:
        raise InvalidError("text_too_short", "The suspect has no known text. Send one or more.")
    return case._replace(known=known)


def _weigh(reference: Reference, case: Case, cues: Cues, without: Ints) -> _Weighed:
    comparison = reference.scorers[cues].compare(case.text, case.known, without)
    sides = comparison.sides
    validated = reference.validated(cues, sides.sizes, tuple(without.tolist()))
    calibration = validated.calibration
    shorter = ((sides.weights > 0) @ sides.lengths).min()
    if shorter < _FEWEST_CHARACTERS:
        calibration = calibration.within(LEAST_BOUND)
    elif comparison.strangeness > _STRANGE:
        bound = np.interp(comparison.strangeness, (_STRANGE, _FOREIGN), (1, LEAST_BOUND))
        calibration = calibration.within(float(bound))
    elif comparison.departure > _SHARED_KIND:
        calibration = calibration._replace(upper=min(calibration.upper, _NOTABLE))
    ratio = float(calibration.ratios(np.array(comparison.score)))
    return _Weighed(comparison, validated, calibration, ratio)


def _validation(weighed: _Weighed, *, tippett: bool) -> Json:
    validated = weighed.validated
    same, other = validated.same_author, validated.other_author
    # The score at which a pair gets this ratio is the case's own, unless its ratio was held back.
    threshold = weighed.comparison.score
    if weighed.calibration != validated.calibration:
        same, other = map(validated.calibration.ratios, (same, other))
        threshold = weighed.ratio
    figures: Json = {
        "pairs": len(same) + len(other),
        "same_author_pairs": len(same),
        "authors": validated.authors,
        "cllr": validated.cllr,
        "auc": validated.auc,
        "false_positive_rate": (len(other) - int(other.searchsorted(threshold))) / len(other),
        "false_negative_rate": int(same.searchsorted(threshold)) / len(same),
    }
    if tippett:
        figures["tippett"] = {
            "same_author": validated.calibration.ratios(validated.same_author).tolist(),
            "other_author": validated.calibration.ratios(validated.other_author).tolist(),
        }
    return figures


def _doubts(
    reference: Reference, case: Case, cues: Cues, without: Ints, weighed: _Weighed
) -> list[Notice]:
    """Return the warnings, those that can void the ratio first."""
    known = sum(len(text.strip()) for text in case.known)
    unlike = weighed.comparison.strangeness > _STRANGE
    doubts = [notices.NEAR_DUPLICATE] * _is_copied(case) + [notices.UNLIKE] * unlike
    is_held = weighed.comparison.departure > _SHARED_KIND and weighed.ratio > _WORTH_A_WARNING
    doubts += [notices.SHARED_KIND] * (is_held and not unlike)
    doubts += [SHORT] * (len(case.text.strip()) < SHORT_CHARACTERS)
    doubts += [notices.SHORT_KNOWN] * (known < notices.SHORT_KNOWN_CHARACTERS)
    if cues == "all" and (is_held or abs(weighed.ratio) >= _NOTABLE):
        on_style = _weigh(reference, case, "style", without).ratio
        if on_style * math.copysign(1, weighed.ratio) < _HOLDS:
            doubts.append(notices.surface_cues(on_style))
    if weighed.validated.authors < notices.AMPLE_AUTHORS:
        doubts.append(notices.small_reference(weighed.validated.authors))
    doubts += [notices.WITHIN_WORKS] * reference.within_works
    if similar := _similar_authors(reference, cues, without, weighed):
        doubts.append(notices.similar_authors(similar))
    return doubts


def _is_copied(case: Case) -> bool:
    """Return whether the known texts, taken together, hold most of the questioned one."""
    bounds, hashes = fingerprints_of([case.text, *case.known])
    known = Fingerprints(np.array([0, len(hashes) - bounds[1]]), hashes[bounds[1] :])
    is_same = case.text.strip() in map(str.strip, case.known)
    return is_same or bool(containment(hashes[: bounds[1]], known)[0] >= NEAR_COPY)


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
