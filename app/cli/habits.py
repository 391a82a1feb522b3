"""Evidence, as a person reads it in a terminal."""

from app.cli.terminal import add_table, print_table, say
from whowrote.settings import Json
from whowrote.wording import rate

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
    print_table(
        ["evidence from", "speaks for", "weight"],
        ([cue, side(weight), f"{abs(weight):,.2f}"] for cue, weight in parts.items() if weight),
        words=2,
    )
    for cue in evidence["parts"]:
        habits = [habit for habit in evidence["habits"] if habit["cue"] == cue]
        ahead = [habit for habit in habits if habit["weight"] > 0]
        behind = [habit for habit in reversed(habits) if habit["weight"] < 0]
        rows = [
            [habit["label"], author if habit["weight"] > 0 else against, *_rates(habit)]
            for habit in ahead[:_HABITS_EACH_WAY] + behind[:_HABITS_EACH_WAY]
        ]
        headers = [f"{cue}, per 1,000 words", "speaks for", "this text", author, against]
        add_table(headers, rows, words=2)
    for name in evidence.get("sampled") or ():
        say(f"The rates of {name} are from a sample, so 0.0 need not mean that they never use it.")


def print_differences(differences: list[Json] | None) -> None:
    """Print the habits that a text has more or less often than the known texts."""
    rows = [
        [each["label"], _example(each), rate(each["rate"]), rate(each["author_rate"])]
        for each in differences or ()
    ]
    add_table(["differs, per 1,000 words", "as in", "this text", "known texts"], rows, words=2)


def _example(difference: Json) -> str:
    before, match, after = (
        difference["examples"][0][part] for part in ("before", "match", "after")
    )
    return " ".join(f"{before[-_CONTEXT:]}[{match}]{after[:_CONTEXT]}".split())


def _rates(habit: Json) -> list[str]:
    return [rate(habit[field]) for field in ("rate", "author_rate", "against_rate")]
