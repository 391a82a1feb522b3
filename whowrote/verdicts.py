"""What an answer says in words, and which of its figures are withheld from people.

This is decided here alone. The page, the command, the tables and the report only show it. Each
function takes an answer as the API gives it.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from whowrote.wording import chance, counted, percent

Answer = Mapping[str, Any]

# The chances from which an author is named as "very probably", "probably" and "the likeliest".
_SURE, _PROBABLE, _POSSIBLE = 0.9, 0.65, 0.4
# A likelihood ratio under 2 supports neither side, on ENFSI's scale.
LEAST_SUPPORT = math.log10(2)
# The share of the resamples in which a firm branch of a tree recurs.
FIRM = 0.5
_MOST_TALLIED = 3

# With these warnings a figure measures something other than authorship. The first one counts.
# Each has its words for a table's cell, and its sentence.
_WITHHOLDING = {
    "near_duplicate": (
        "a copy of a known text",
        "This text is largely a copy of known writing, so its style cannot say who wrote it.",
    ),
    "unlike_corpus": (
        "too unlike the known texts",
        "This text is too unlike the known texts to say who wrote it.",
    ),
    "one_candidate": (
        "the only candidate",
        "{0} is the only candidate, so coming first says nothing about who wrote this text.",
    ),
}
# What a verdict key is told in place of a reason that it may not see.
_UNTOLD = ("no answer", "No answer can be given. Ask whoever keeps the corpus.")
_UNLIKE_REFERENCE = "The texts are too unlike those of the other authors in language or kind."
_LEANS_HIGH = "These same texts chose the settings, so the check may lean high."
_DOUBTS = {
    "mixed_editions": ("may be the edition", "that may be the doing of the edition"),
    "outside_own_range": (
        "unlike their own works",
        "it is less like them than their own works are",
    ),
}
_CALLING_FOR_DOUBT = {"short_text", "thin_authors", "unsuited_tokens"}


class Verdict(NamedTuple):
    """A verdict in a few words and as a sentence, whose `{0}`, `{1}`... stand for `names`."""

    brief: str
    sentence: str
    names: Sequence[str] = ()

    def __str__(self) -> str:
        return self.sentence.format(*self.names)


def withheld(answer: Answer) -> str | None:
    """Return the code of the warning for which no figure of an answer should be shown."""
    if "withheld" in answer:
        return str(answer["withheld"]) if answer["withheld"] else None
    codes = _codes(answer)
    return next(filter(codes.__contains__, _WITHHOLDING), None)


def decide(attribution: dict[str, Any]) -> dict[str, Any]:
    """Give an attribution its `verdict`, its `withheld` and each author's `chance`."""
    reason = attribution["withheld"] = withheld(attribution)
    known = 1 - (attribution["unknown_probability"] or 0)
    for entry in attribution["ranking"]:
        share = entry["probability"]
        entry["chance"] = None if reason or share is None else share * known
    attribution["verdict"] = str(of_attribution(attribution))
    return attribution


def outsider_chance(attribution: Answer) -> float | None:
    """Return the chance that none of the candidates wrote the text, unless it is withheld."""
    return None if attribution["withheld"] else attribution["unknown_probability"]


def chances_of(attribution: Answer, most: int | None = None) -> list[tuple[str, float]]:
    """Return who may have written the text, with chances that sum to 1, if any are shown."""
    rows = [(entry["author"], entry["chance"]) for entry in attribution["ranking"][:most]]
    if rows[0][1] is None:
        return []
    outsider = attribution["unknown_probability"] or 0
    if unlisted := attribution["authors"] - len(rows):
        rest = 1 - outsider - sum(share for _, share in rows)
        rows.append((f"The other {unlisted:,}", max(0, rest)))
    return [*rows, ("None of the candidates", outsider)]


def of_attribution(answer: Answer) -> Verdict:
    """Return the verdict on who wrote a text. It claims no more than its warnings allow."""
    author, first, style = answer["author"], answer["ranking"][0]["chance"], answer.get("style")
    odds, outsider = chance(first), outsider_chance(answer) or 0
    codes = _codes(answer)
    if answer["withheld"]:
        brief, sentence = _WITHHOLDING.get(answer["withheld"], _UNTOLD)
    elif first is None:
        brief = "closest; doubt unknown"
        sentence = (
            f"{{0}} is the closest of the {answer['authors']:,} candidates, but how sure that is "
            "cannot be said yet."
        )
    elif outsider > 0.5 and "mixed_editions" not in codes:
        brief = "probably none of these"
        sentence = (
            f"This text is probably by none of these authors ({chance(outsider)}). "
            "The closest to it is {0}."
        )
    elif style and style["author"] != author and "mixed_editions" not in codes:
        sentence = (
            f"The evidence is divided. {{0}} comes first ({odds}), but on style alone {{1}} does."
        )
        return Verdict("not so on style alone", sentence, [author, style["author"]])
    elif not codes.isdisjoint(_DOUBTS):
        brief, doubt = _DOUBTS[min(codes & _DOUBTS.keys())]
        sentence = f"{{0}} comes first ({odds}), but {doubt}."
    elif first >= _PROBABLE and _CALLING_FOR_DOUBT.isdisjoint(codes):
        brief = "very probably" if first >= _SURE else "probably"
        sentence = f"{{0}} {brief} wrote this text: the chance is {odds}."
    elif first >= _POSSIBLE:
        brief = "far from certain"
        sentence = f"{{0}} is the likeliest author ({odds}), but it is far from certain."
    else:
        brief = "unclear"
        sentence = f"It is unclear who wrote this text. {{0}} comes first with only {odds}."
    return Verdict(brief, sentence, [author])


def of_attributions(results: Sequence[Answer]) -> Verdict:
    """Return the tally of a batch. A text whose figures are withheld counts for nobody."""
    answered = [each for each in results if "error" not in each and not each["withheld"]]
    placed = [each["author"] for each in answered if (outsider_chance(each) or 0) <= 0.5]
    leaders = Counter(placed).most_common(_MOST_TALLIED)
    parts = [(texts, f"closest to {{{at}}}") for at, (_, texts) in enumerate(leaders)]
    parts += [
        (len(placed) - sum(texts for _, texts in leaders), "closest to others"),
        (len(answered) - len(placed), "probably by none of these authors"),
        (len(results) - len(answered), "not attributed"),
    ]
    tally = ", ".join(f"{texts:,} {words}" for texts, words in parts if texts)
    brief = counted(len(results), "text")
    return Verdict(brief, f"{brief}: {tally}.", [author for author, _ in leaders])


def of_verification(answer: Answer, suspect: str | None = None) -> Verdict:
    """Return the verdict on whether the suspect wrote a text."""
    if reason := answer["withheld"]:
        brief, why = _WITHHOLDING.get(reason, _UNTOLD)
        why = _UNLIKE_REFERENCE if reason == "unlike_corpus" else why
        return Verdict(brief, f"No answer can be given. {why}" if reason in _WITHHOLDING else why)
    support, _, side = answer["verdict"].partition(" for ")
    who, codes = "the writer of the known texts" if suspect is None else "{0}", _codes(answer)
    if side == "either":
        sentence = f"The writing does not say whether {who} wrote this text"
    else:
        who = who if side == "the same author" else f"somebody other than {who}"
        sentence = f"The writing gives {support} for the view that {who} wrote this text"
        if "shared_kind" in codes:
            sentence += ", but any two texts of this kind might look as alike"
        elif not codes.isdisjoint(_DOUBTS):
            sentence += f", but {_DOUBTS[min(codes & _DOUBTS.keys())][1]}"
        elif "surface_cues" in codes:
            sentence += ", but not on style alone"
    return Verdict(answer["verdict"], f"{sentence}.", [] if suspect is None else [suspect])


def of_segmentation(answer: Answer) -> Verdict:
    """Return the verdict on who wrote which part of a text."""
    hands, chances = answer["hands"], [segment["probability"] for segment in answer["segments"]]
    names = [hand["author"] or "none of the candidates" for hand in hands]
    if reason := withheld(answer):
        return Verdict(*_WITHHOLDING[reason], names)
    if None in chances:
        doubt = " How sure that is cannot be said yet."
    elif max(chances) < _POSSIBLE:
        sentence = "It is unclear who wrote this text, or whether it has several hands."
        return Verdict("unclear", sentence)
    else:
        doubt = " That is far from certain." if min(chances) < _PROBABLE else ""
    brief = counted(len(hands), "hand")
    if len(hands) == 1:
        sentence = "No change of hand was found. The whole text is most like {0}."
    else:
        *most, last = (
            f"{chance(hand['share'])} {'like' if at else 'is most like'} {{{at}}}"
            for at, hand in enumerate(hands)
        )
        sentence = f"The text seems to have {brief}: {', '.join(most)} and {last}."
    return Verdict(brief, sentence + doubt, names)


def of_grouping(answer: Answer, *, asked: bool = False) -> Verdict:
    """Return the verdict on a pile. A number of groups that was `asked` for is no finding."""
    size, groups = len(answer["items"]), answer["groups"]
    items = counted(size, "author" if answer.get("of") == "authors" else "text")
    brief = counted(groups, "group")
    weak = sum(support < FIRM for support in firmness(answer).values())
    doubt = f", of which {weak:,} {'is' if weak == 1 else 'are'} not firm" if weak else ""
    if asked:
        sentence = f"As you asked, the {items} were put into {brief}{doubt}."
    elif groups == 1:
        sentence = f"The {items} do not fall into separate groups."
    elif groups == size:
        sentence = f"The {items} each stand alone: no two go together."
    else:
        sentence = f"The {items} fall into {brief}{doubt}."
    return Verdict(brief, sentence)


def members_of(grouping: Answer) -> dict[int, list[int]]:
    """Return the places of each group's items, in the order of the tree."""
    members: dict[int, list[int]] = {group: [] for group in range(grouping["groups"])}
    for place in grouping["tree"]["order"]:
        members[grouping["items"][place]["group"]].append(place)
    return members


def firmness(grouping: Answer) -> dict[int, float]:
    """Return the support of the branch that holds just a group, for each group that has one."""
    tree, found = grouping["tree"], {}
    if tree["support"] and grouping["groups"] > 1:
        group_of = [item["group"] for item in grouping["items"]]
        for (one, other, *_), support in zip(tree["linkage"], tree["support"], strict=True):
            group_of.append(group_of[one] if group_of[one] == group_of[other] else None)
            if group_of[-1] is not None:
                found[group_of[-1]] = support
    return found


def of_accuracy(check: Answer, provenance: Answer) -> tuple[Answer, str, str]:
    """Return the one figure to go by, its sentence, and a note.

    A check leans high if its own texts chose the settings. The tuning's estimate for those same
    texts then takes its place, unless that is higher still. The corpus's `provenance` has it.
    """
    has_own_texts = check["scheme"] != "holdout" and check.get("settings") is not None
    tuned = check.get("tuned_on_them", provenance["tuned"] and has_own_texts)
    cues = check.get("cues") or (check.get("settings") or {}).get("cues")
    is_current = check.get("revision", provenance["revision"]) == provenance["revision"]
    estimate = provenance["estimate"] if is_current and cues == "all" else None
    tally = f"{check['correct']:,} of {counted(check['evaluated'], 'text')}"
    doubt = [_LEANS_HIGH] if tuned else []
    figure, notes = check, [f"In the check, the right author came first for {tally}.", *doubt]
    if estimate and all(estimate[key] == check[key] for key in ("accuracy", "correct")):
        notes = notes[:1]  # The check has given the estimate itself.
    elif tuned and estimate and estimate["accuracy"] < check["accuracy"]:
        figure, notes = estimate, ["That is the tuning’s estimate.", *notes]
    share, (low, high) = percent(figure["accuracy"]), map(percent, figure["interval"])
    # A tuning's figure allows for the known texts that were held out with each one.
    if figure is estimate or check.get("as_tuning"):
        sentence = f"Expect the right author to come first for about {share} of new texts."
    else:
        sentence, notes = f"The right author came first for {tally} ({share}).", notes[1:]
    return (
        figure,
        f"{sentence} The true rate may be anywhere from {low} to {high}.",
        " ".join(notes),
    )


def of_tuning(tuning: Answer) -> str:
    """Return what a tuning did to the accuracy."""
    before, after = tuning["previous"], tuning["estimate"]
    if not tuning["applied"]:
        return "The corpus keeps its settings. The new ones were not applied."
    if not after or after["accuracy"] is None:
        return "The corpus is tuned, but it has too few texts to say whether that helped."
    old, new = percent(before["accuracy"]), percent(after["accuracy"])
    if old == new:
        return f"Tuning left the accuracy at {new}."
    way = "raised" if after["accuracy"] > before["accuracy"] else "lowered"
    is_slight = before["interval"][0] <= after["accuracy"] <= before["interval"][1]
    doubt = ", a change small enough to be chance" if is_slight else ""
    return f"Tuning {way} the accuracy from {old} to {new}{doubt}."


def _codes(answer: Answer) -> set[str]:
    return {each["code"] if isinstance(each, dict) else each.code for each in answer["warnings"]}
