"""Verifications, as a person reads them."""

from app.cli import terminal
from app.cli.habits import print_differences, print_habits
from app.cli.terminal import say
from whowrote.reports.findings import Findings
from whowrote.settings import Json
from whowrote.wording import chance, counted, given, odds, percent

_TOKENS_EACH_WAY = 10
_TIPPETT_STEPS = (-3, -2, -1, -0.5, 0, 0.5, 1, 2, 3)


def print_ratios(findings: Findings, *, explain: bool, tippett: bool) -> None:
    """Print one result or detailed ones in full, and otherwise a line for each."""
    answers = [result for result in findings.results if "error" not in result]
    only_verdicts = any("validation" not in answer for answer in answers)  # for a verdict key
    if only_verdicts or (len(findings.results) > 1 and not (explain or tippett)):
        _print_summary(findings)
        return
    for position, answer in enumerate(answers):
        if position:
            say()
        verdict = findings.verdict(answer)
        say(f"{answer['name']}: {verdict}" if answer.get("name") else str(verdict))
        if answer["withheld"]:
            continue
        _print_figures(answer, findings.options.get("prior"))
        if tippett and not answer["background"]:
            _print_tippett(answer["validation"]["tippett"])
        if explain:
            print_differences(answer.get("differences"))
            print_habits(answer["evidence"])
            _print_evidence(answer["evidence"])


def _print_summary(findings: Findings) -> None:
    rows, has_prior = [], "prior" in findings.options
    are_claimed = "author" not in findings.options and any(
        r.get("author") for r in findings.results
    )
    for number, result in enumerate(findings.results, 1):
        cells = ["-" if "error" in result else findings.verdict(result).brief, "-", "-"]
        if "error" not in result and not result["withheld"]:
            ratio = result.get("log10_likelihood_ratio")
            cells[1:] = "-" if ratio is None else odds(ratio), chance(result["probability"])
        claimed = [result.get("author") or "-"] if are_claimed else []
        rows.append([result.get("name") or f"text {number}", *claimed, *cells[: 2 + has_prior]])
    headers = ["text", *["author"] * are_claimed, "verdict", "likelihood ratio"]
    terminal.print_table(headers + ["with your prior"] * has_prior, rows, words=2 + are_claimed)


def _print_figures(answer: Json, prior: float | None) -> None:
    ratio, validation, bounds = (
        answer[f] for f in ("log10_likelihood_ratio", "validation", "bounds")
    )
    say()
    say(f"The likelihood ratio is {odds(ratio)} (log10 {ratio:.2f}).")
    if prior is not None:
        posterior = chance(answer["probability"])
        say(f"With your prior of {given(prior)}, the chance of the same author is {posterior}.")
    if answer["background"]:
        say(
            f"The background of {counted(validation['pairs'], 'text')} supports ratios from "
            f"{odds(bounds['lower'])} up to {odds(bounds['upper'])}, and "
            f"{percent(validation['false_positive_rate'])} of it is as like the known writing."
        )
        return
    say(
        f"The reference of {counted(answer['reference']['authors'], 'author')} supports ratios "
        f"from {odds(bounds['lower'])} up to {odds(bounds['upper'])}."
    )
    say(
        f"On {validation['pairs']:,} of its pairs that are like this case, Cllr is "
        f"{validation['cllr']:.2f} and AUC {validation['auc']:.2f}."
    )
    say(
        f"{percent(validation['false_positive_rate'], 1)} of the other-author pairs reach this "
        f"ratio, and {percent(validation['false_negative_rate'], 1)} of the same-author pairs "
        "fall short."
    )


def _print_tippett(tippett: Json) -> None:
    def reaching(kind: str, step: float) -> str:
        return percent(sum(ratio >= step for ratio in tippett[kind]) / len(tippett[kind]))

    rows = [
        [odds(s), reaching("same_author", s), reaching("other_author", s)] for s in _TIPPETT_STEPS
    ]
    terminal.add_table(["ratio of at least", "same-author pairs", "other-author pairs"], rows)


def _print_evidence(evidence: Json) -> None:
    for side, sign in (("for", 1), ("against", -1)):
        tokens = [token for token in evidence["tokens"][::sign] if sign * token["weight"] > 0]
        rows = [
            [f'"{token["token"]}"', token["count"], f"{token['weight']:+.4f}"]
            for token in tokens[:_TOKENS_EACH_WAY]
        ]
        terminal.add_table([f"tokens {side} {evidence['author']}", "count", "weight"], rows)
    rows = [
        [part["author"], part["start"], part["end"], f"{part['weight']:+.3f}"]
        for part in evidence["timeline"]
    ]
    say()
    terminal.print_table(["speaks for", "from character", "to", "weight"], rows)
