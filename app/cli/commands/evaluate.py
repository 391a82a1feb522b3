"""The command `evaluate`."""

from typing import Annotated, Literal

from typer import Option

from app.cli import terminal
from app.cli.assignments import parse_settings
from app.cli.options import Cues, Service
from app.cli.terminal import add_table, print_table, say
from whowrote import verdicts
from whowrote.settings import Json
from whowrote.wording import counted, percent

_AUTHORS_SHOWN = 30
_CONFUSIONS_SHOWN = 10
_MEASURES = ("precision", "recall", "f1")


def evaluate(
    *,
    folds: Annotated[
        int | None, Option(metavar="K", help="Hold out K folds, not one text at a time.")
    ] = None,
    seed: Annotated[int | None, Option(metavar="N", help="Draws the folds.")] = None,
    test_corpus: Annotated[
        str | None, Option(metavar="NAME", help="Attribute this corpus's texts instead.")
    ] = None,
    tune: Annotated[
        Literal["all", "paper"] | None, Option(help="Tune inside each fold, in this space.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="NAME=VALUE", help="A setting to try without applying it."),
    ] = None,
    as_tuning: Annotated[
        bool, Option("--as-tuning", help="Take a tuning's folds, as the page and the report do.")
    ] = False,
    cues: Cues = None,
    service: Service,
) -> None:
    """Measure how often held-out texts get the right author."""
    options = {
        "folds": folds,
        "seed": seed,
        "test_corpus": test_corpus,
        "tune": tune,
        "cues": cues,
        "as_tuning": as_tuning or None,
        "settings": parse_settings(changes) if changes else None,
    }
    with service.connect() as client:
        result = client.run("Evaluating", "/evaluations", **options)
        about = {} if service.as_json else client.request("GET", "/provenance", None, {"limit": 0})
    if service.as_json:
        terminal.print_json(result)
    else:
        _, sentence, note = verdicts.of_accuracy(result, about)
        say(f"{sentence} {note}".strip())
        _print_evaluation(result)
        terminal.warn(result["warnings"])


def _print_evaluation(result: Json) -> None:
    say(f"The scheme is {result['scheme']}, and the interval is for 95% confidence.")
    if not result.get("as_tuning"):
        say("A tuning and a report hold texts out in other folds. --as-tuning gives their figure.")
    skipped = result["skipped"]
    if skipped:
        count = len(skipped) if isinstance(skipped, list) else skipped
        say(f"{counted(count, 'text')} could not be evaluated.")
    if (outsiders := result.get("outsiders")) and outsiders["accused"] is not None:
        say(
            f"With their own author left out, {percent(outsiders['accused'])} of the texts are "
            "surely given to somebody else."
        )
    means = [[mean, *_measures(result[mean])] for mean in ("micro", "macro")]
    add_table(["average", *_MEASURES], means)
    say()
    authors = sorted(result["authors"], key=lambda author: -author["texts"])
    rows = [[each["author"], each["texts"], each["correct"], *_measures(each)] for each in authors]
    print_table(["author", "texts", "correct", *_MEASURES], rows[:_AUTHORS_SHOWN])
    if len(authors) > _AUTHORS_SHOWN:
        say(f"and {len(authors) - _AUTHORS_SHOWN:,} more: see --json.")
    mistakes = [pair for pair in result["confusions"] if pair["author"] != pair["predicted"]]
    mistakes.sort(key=lambda pair: -pair["count"])
    rows = [[pair["author"], pair["predicted"], pair["count"]] for pair in mistakes]
    add_table(["author", "taken for", "texts"], rows[:_CONFUSIONS_SHOWN], words=2)


def _measures(figures: Json) -> list[str]:
    return [f"{figures[measure]:.3f}" for measure in _MEASURES]
