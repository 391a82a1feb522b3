"""Evidence, as a person reads it in a terminal."""

from typing import Any

from app.cli import terminal
from app.cli.terminal import say
from whowrote.wording import rate

Json = dict[str, Any]

_HABITS_EACH_WAY = 5
_CONTEXT = 20  # characters


def print_habits(evidence: Json) -> None:
    """Print where the weight falls, and for each cue the habits that speak for either side."""
    if not evidence.get("parts"):
        return
    author, against = evidence["author"], evidence["against"]

    def side(weight: float) -> str:
        return "neither" if round(weight, 2) == 0 else author if weight > 0 else against

    parts = {**evidence["parts"], "the known texts as a whole": evidence["baseline"]}
    say()
    terminal.print_table(
        ["evidence from", "speaks for", "weight"],
        ([cue, side(weight), f"{abs(weight):,.2f}"] for cue, weight in parts.items() if weight),
        words=2,
    )
    for cue in evidence["parts"]:
        habits = [habit for habit in evidence["habits"] if habit["cue"] == cue]
        ahead = [habit for habit in habits if habit["weight"] > 0]
        behind = [habit for habit in reversed(habits) if habit["weight"] < 0]
        if habits:
            say()
            terminal.print_table(
                [f"{cue}, per 1,000 words", "speaks for", "this text", author, against],
                (
                    [habit["label"], author if habit["weight"] > 0 else against, *_rates(habit)]
                    for habit in ahead[:_HABITS_EACH_WAY] + behind[:_HABITS_EACH_WAY]
                ),
                words=2,
            )
    for name in evidence.get("sampled") or ():
        say(f"The rates of {name} are from a sample, so 0.0 need not mean that they never use it.")


def print_differences(differences: list[Json] | None) -> None:
    """Print the habits that a text has more or less often than the known texts."""
    if differences:
        say()
        terminal.print_table(
            ["differs, per 1,000 words", "as in", "this text", "known texts"],
            (
                [each["label"], _example(each), rate(each["rate"]), rate(each["author_rate"])]
                for each in differences
            ),
            words=2,
        )


def _example(difference: Json) -> str:
    before, match, after = (
        difference["examples"][0][part] for part in ("before", "match", "after")
    )
    return " ".join(f"{before[-_CONTEXT:]}[{match}]{after[:_CONTEXT]}".split())


def _rates(habit: Json) -> list[str]:
    return [rate(habit[field]) for field in ("rate", "author_rate", "against_rate")]
