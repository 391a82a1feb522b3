from typing import Annotated, Literal

from typer import Option

from app.cli import terminal
from app.cli.assignments import print_settings
from app.cli.options import AsJson, Corpus, Key, Url
from app.cli.terminal import percent, say


def tune(
    space: Annotated[
        Literal["all", "paper"], Option(help="Every setting and blends, or the paper's grid.")
    ] = "all",
    apply: Annotated[bool, Option(help="Make the result the corpus's settings.")] = True,
    corpus: Corpus = "default",
    url: Url = None,
    key: Key = None,
    as_json: AsJson = False,
) -> None:
    """Find the settings that suit a corpus best."""
    from app.cli.client import connect
    from app.cli.jobs import wait_for

    with connect(url, key, corpus) as client:
        job = client.call("POST", "/tunings", {"space": space, "apply": apply})
        result = wait_for(client, job, "Tuning")
    if as_json:
        terminal.print_json(result)
        return
    print_settings(result["settings"])
    say()
    sample = "a sample of " if result["sampled"] else ""
    say(
        f"Accuracy {percent(result['accuracy'])} on {sample}{result['texts']:,} held-out texts, "
        f"against a baseline of {percent(result['baseline_accuracy'])}."
    )
    say(result["accuracy_note"])
    say("These are now the corpus's settings." if result["applied"] else "Nothing was changed.")
    terminal.warn(result["warnings"])
