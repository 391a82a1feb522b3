"""Checking a class: each essay against its student's earlier work, with the others as background.

An essay is flagged if it is a copy of somebody else's, or if its style is so unlike its student's
that few honest essays look like it. `docs/classes.md` states the rules.
"""

from collections.abc import Hashable, Sequence

from whowrote import verdicts
from whowrote._native.threads import in_parallel
from whowrote.errors import Notice
from whowrote.names import key_of, quoted
from whowrote.notices import listed
from whowrote.schemas.verification import BatchOptions, VerificationCase, VerificationOptions
from whowrote.settings import Json
from whowrote.verification.class_copies import Essay, copies_among
from whowrote.verification.differences import Assignment
from whowrote.verification.examiner import Examiner, Item
from whowrote.verification.screening import Screened, screen

_COPY = "near_duplicate"


def check_class(examiner: Examiner, items: Sequence[Item], options: BatchOptions) -> Json:
    """Return the answer to a batch with `together`, as `schemas.verification.VerificationBatch`."""
    cases = {
        at: item.case
        for at, item in enumerate(items)
        if isinstance(item.case, VerificationCase) and item.case.text.strip()
    }
    essays = [_essay(examiner, at, items[at], case) for at, case in cases.items()]
    texts = [essay.text for essay in essays]
    # Each suspect who is not in the corpus gets a name that no author can have.
    given = dict.fromkeys(e.owner for e in essays if isinstance(e.owner, frozenset))
    outsiders: dict[Hashable, str] = {owner: f"\0{at}" for at, owner in enumerate(given)}
    earlier = {examiner.authors.names[column]: list(own) for column, own in examiner.known.items()}
    earlier |= {outsiders[owner]: sorted(owner) for owner in given}
    claimed = [outsiders.get(essay.owner, essay.author) for essay in essays]
    cues = options.cues or examiner.cues
    screening = screen(earlier, texts, claimed, options.rate, cues, examiner.masked_words)
    screened = dict(zip(cases, screening.texts, strict=True))
    sources = _stored_sources(examiner, texts)
    sources += [Essay(text, own, None, None, True) for own in given for text in sorted(own)]
    copies = dict(zip(cases, copies_among(essays, sources), strict=True))
    assignment = Assignment(texts, [text for own in earlier.values() for text in own])
    shared = VerificationOptions(cues=options.cues, prior=options.prior)

    def result_at(at: int) -> Json:
        result = examiner.result(items[at], shared)
        if at in cases and "error" not in result and not copies[at]:
            result["differences"] = examiner.differences(examiner.case_of(cases[at]), assignment)
        return _judged(result, screened.get(at), copies.get(at, []), examiner.shows_stored)

    results = list(in_parallel(result_at, range(len(items))))
    order = sorted(range(len(items)), key=lambda at: _urgency(results[at], screened.get(at)))
    for rank, at in enumerate(order, 1):
        results[at]["rank"] = rank
    present = {result["author"] for result in results}
    return {
        "results": results,
        "warnings": screening.warnings,
        "false_alarm_rate": options.rate,
        "expected_false_alarms": screening.expected_false_alarms,
        "missing": [name for name in examiner.authors.names if name not in present],
    }


def _essay(examiner: Examiner, at: int, item: Item, case: VerificationCase) -> Essay:
    """Its owner is a name, or else the suspect's texts, or else its own place in the batch."""
    author = examiner.name_of(case.author)
    known = frozenset(filter(str.strip, case.known or ()))
    return Essay(case.text, author or known or at, author, item.name, is_earlier=False)


def _stored_sources(examiner: Examiner, texts: Sequence[str]) -> list[Essay]:
    """The stored texts that share a passage with an essay."""
    stored = examiner.read(sorted(set(examiner.stored.copies().overlaps(texts).held.tolist())))
    return [Essay(text, author, author, name, is_earlier=True) for author, name, text in stored]


def _judged(result: Json, screened: Screened | None, copies: list[Json], is_open: bool) -> Json:
    """Copies are judged here alone, since only the whole class shows the assignment's wording."""
    for copy in copies:
        if copy["earlier"] and not is_open:
            passages = [passage | {"source": None} for passage in copy["passages"]]
            copy |= {"author": None, "name": None, "passages": passages}
    warnings = result.get("warnings", [])
    if copies or result.get("withheld") == _COPY:
        warnings = _copy_notices(copies) + [each for each in warnings if each.code != _COPY]
    if "error" not in result:
        result["withheld"] = verdicts.withheld({"warnings": warnings})
    # A copy's style is its source's, and says nothing about who handed it in.
    style = None if copies else screened
    return result | {
        "warnings": warnings,
        "flagged": any(not copy["own"] for copy in copies) or bool(style and style.is_unusual),
        "rarity": style and style.rarity,
        "copies": copies,
    }


def _copy_notices(copies: Sequence[Json]) -> list[Notice]:
    others, own = (
        [_title(copy) for copy in copies if copy["own"] is side] for side in (False, True)
    )
    details = []
    if others:
        details.append(
            f"The text is the same, whole or in substantial passages, as {listed(others)}. That "
            "shows copying or a common source, and not who wrote it."
        )
    if own:
        details.append(
            f"The text repeats its author's own work, {listed(own)}, so its style can't be "
            "tested. If this assignment is among the stored texts, take it out of them."
        )
    return [Notice(_COPY, detail) for detail in details]


def _title(copy: Json) -> str:
    title = "the earlier text" if copy["earlier"] else "the batch's text"
    if not (copy["name"] or copy["author"]):
        return "an earlier text" if copy["earlier"] else "another text of the batch"
    title += f" {quoted(copy['name'])}" if copy["name"] else ""
    return title + (f" by {quoted(copy['author'])}" if copy["author"] else "")


def _urgency(result: Json, screened: Screened | None) -> tuple[object, ...]:
    """Copies of others come first, then unusual styles and reused work, and unjudged texts last."""
    is_copy, score = bool(result["copies"]), screened.score if screened else None
    score = result.get("score") if score is None else score
    return (
        not result["flagged"],
        not is_copy,
        score is None,
        -sum(copy["share"] for copy in result["copies"]),
        result["rarity"] or 1.0,
        score or 0.0,
        key_of(result["author"] or ""),
    )
