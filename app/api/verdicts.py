"""Holding a verdict key to verdicts.

Exact figures move with each stored word, so that a caller could read the texts back by trying.
Routes, options, fields and warnings are each allowed by a list: whatever the API gains later is
withheld until it is added here.
"""

import asyncio
from typing import Any

import orjson
from pydantic import BaseModel
from starlette.datastructures import MutableHeaders
from starlette.types import Message, Send

from whowrote.errors import ForbiddenError
from whowrote.schemas.verdicts import Verdict, Verdicts, VerificationVerdict
from whowrote.verdicts import decide, of_attribution

ANSWERS: dict[tuple[str, str], type[BaseModel]] = {
    ("POST", "/attribute"): Verdict,
    ("POST", "/attribute/batch"): Verdicts,
    ("POST", "/verify"): VerificationVerdict,
    ("POST", "/verify/batch"): Verdicts,
}
# A prior is not among them, nor are `candidates`: either can shift the odds until any digit of
# them shows through the rounding.
_OPTIONS = {"text", "texts", "cases", "name", "author", "known", "cues", "top"}
_MOST_RANKED = 20
# A warning's own detail may count words or name a stored text.
_WARNINGS = {
    "short_text": "The text is too short for a reliable verdict.",
    "thin_authors": "Many of the authors have hardly any text.",
    "unlike_corpus": "The text is mostly unlike the corpus, as another language is.",
    "shared_kind": "Both texts are of another kind than the corpus, so the ratio is held back.",
    "mixed_editions": "The verdict may rest on how the texts were printed or typed.",
    "outside_own_range": "The text is less like this author than their own works are.",
    "unequal_authors": "Some authors have far more text than others.",
    "calibration_pending": "The probabilities are still being learnt.",
    "not_calibrated": "The corpus is too small to learn probabilities from.",
    "surface_cues": "The verdict does not hold on style alone.",
    "untuned": "The corpus is not tuned, so verdicts are less accurate than they could be.",
    "unsuited_tokens": "The corpus's tokens fit its texts badly.",
    "short_known": "The known texts are too short for a reliable verdict.",
    "small_reference": "The corpus has few authors to weigh the suspect against.",
    "single_works": "Few authors have two works, so the verdict may be too sure.",
    "similar_author": "Another author of the corpus writes much like the suspect.",
    "one_candidate": "There is one candidate, so the probability says nothing. Verify instead.",
}
_WITHHELD = {
    "code": "warning_withheld",
    "detail": "There is a warning that this key may not see. Ask whoever keeps the corpus.",
}


def check_options(options: BaseModel) -> None:
    """Refuse the options of a request that a verdict key may not set."""
    for name in sorted(options.model_fields_set - _OPTIONS):
        if getattr(options, name) != type(options).model_fields[name].default:
            raise ForbiddenError("verdict_only_key", f"This key may not set `{name}`.")
    if getattr(options, "top", 0) > _MOST_RANKED:
        detail = f"This key may ask for {_MOST_RANKED} authors at most."
        raise ForbiddenError("verdict_only_key", detail)


def sending_verdicts(send: Send, answer: type[BaseModel]) -> Send:
    """Wrap `send`, so that a successful answer leaves with only the fields of `answer`."""
    start: Message = {}
    blocks: list[bytes] = []

    async def send_verdicts(message: Message) -> None:
        if message["type"] == "http.response.start" and message["status"] < 400:
            start.update(message)
        elif not start:
            await send(message)
        else:
            blocks.append(message.get("body", b""))
            if not message.get("more_body"):
                body = await asyncio.to_thread(_reduced, b"".join(blocks), answer)
                MutableHeaders(scope=start)["content-length"] = str(len(body))
                await send(start)
                await send({"type": "http.response.body", "body": body})

    return send_verdicts


def _reduced(body: bytes, answer: type[BaseModel]) -> bytes:
    fields = answer.model_validate_json(body).model_dump(exclude_unset=True)
    for verdict in (fields, *fields.get("results", ())):
        _blur(verdict)
    return orjson.dumps(fields)


def _blur(verdict: dict[str, Any]) -> None:
    if "warnings" in verdict:
        codes = dict.fromkeys(warning["code"] for warning in verdict["warnings"])
        shown = [{"code": code, "detail": _WARNINGS[code]} for code in codes if code in _WARNINGS]
        verdict["warnings"] = shown + [_WITHHELD] * (len(shown) < len(codes))
    if verdict.get("withheld") not in (None, *_WARNINGS):
        verdict["withheld"] = _WITHHELD["code"]
    # The order of authors whose chances round alike would tell more than the rounding does.
    first, *others = verdict.get("ranking") or [{}]
    others = [entry for entry in others if (entry["probability"] or 0) >= 0.005]
    for holder in (verdict, verdict.get("style") or {}, first, *others):
        for name in ("probability", "unknown_probability"):
            if holder.get(name) is not None:
                holder[name] = _rounded(holder[name])
    if first:
        others.sort(key=lambda entry: (-entry["probability"], entry["author"]))
        verdict["ranking"] = [first, *others]
        # Worked out again from the rounded figures, these tell no more than those do.
        for entry in decide(verdict)["ranking"]:
            entry["chance"] = entry["chance"] and _rounded(entry["chance"])
        verdict["verdict"] = str(of_attribution(verdict))


def _rounded(probability: float) -> float:
    return min(max(round(probability, 2), 0.01), 0.99)
