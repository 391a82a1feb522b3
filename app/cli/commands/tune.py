"""The command `tune`."""

from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from app.cli import terminal
from app.cli.assignments import print_settings
from app.cli.failures import CommandError
from app.cli.options import Service
from app.cli.terminal import say
from whowrote.settings import Json
from whowrote.verdicts import of_tuning
from whowrote.wording import percent

if TYPE_CHECKING:
    from app.cli.client import Client

_NOT_TUNED = {"cues", "auto_tune", "masked_words"}


def tune(
    *,
    space: Annotated[
        Literal["all", "paper"], Option(help="Every setting and blends, or the paper's grid.")
    ] = "all",
    apply: Annotated[bool, Option(help="Make the result the corpus's settings.")] = True,
    undo: Annotated[
        bool, Option("--undo", help="Put back the settings from before the last tuning.")
    ] = False,
    service: Service,
) -> None:
    """Find the settings that suit a corpus best."""
    with service.connect() as client:
        if undo:
            client.configure(_before_last_tuning(client))
            result: Json = {"settings": client.request("GET", "/settings")}
        else:
            result = client.run("Tuning", "/tunings", space=space, apply=apply)
    if service.as_json:
        terminal.print_json(result)
        return
    print_settings(result["settings"])
    say()
    if undo:
        say("These are the corpus's settings again.")
        return
    if (estimate := result.get("estimate")) and estimate["accuracy"] is not None:
        say(f"Accuracy to expect: {_figure(estimate)}, from {estimate['texts']:,} held-out texts.")
        say(f"With the previous settings: {_figure(result['previous'])}.")
    say(of_tuning(result) if apply else "Nothing was changed.")
    if result["applied"]:
        say("`whowrote tune --undo` puts the old settings back.")
    terminal.warn(result["warnings"])


def _figure(estimate: Json) -> str:
    low, high = map(percent, estimate["interval"])
    return f"{percent(estimate['accuracy'])} (95% interval {low} to {high})"


def _before_last_tuning(client: Client) -> Json:
    for job in client.page("/jobs")["items"]:
        if (job["kind"], job["status"]) == ("tuning", "succeeded"):
            result = client.request("GET", f"/jobs/{job['id']}")["result"]
            if result["applied"] and "previous" in result:
                settings = result["previous"]["settings"]
                return {name: settings[name] for name in settings.keys() - _NOT_TUNED}
    raise CommandError("None of this corpus's recent jobs is a tuning that can be undone.")
