"""The command `whowrote demo`."""

from importlib.resources import files

from app.cli import terminal
from app.cli.bodies import Body
from app.cli.options import AsJson, Key, Url
from app.cli.rankings import print_results, print_troubles


def demo(url: Url = None, key: Key = None, as_json: AsJson = False) -> None:
    """Attribute a text in a small, model-written sample corpus."""
    from app.cli.attributing import calibrated
    from app.cli.client import Json, connect
    from whowrote.reports.findings import Findings

    sample = files("app.web") / "static" / "sample"
    known = Body.of((sample / "known.jsonl").read_bytes(), "application/x-ndjson")
    text = (sample / "unknown.txt").read_text(encoding="utf-8")
    with connect(url, key, "sample") as client:
        stored = client.call("POST", "/texts", known)["texts"]

        def ask() -> Json:
            return client.call("POST", "/attribute/batch", {"texts": [text]})

        batch = calibrated(client, ask)
    if as_json:
        terminal.print_json(batch)
        return
    voices = len({each["author"] for each in stored})
    terminal.say(f"The corpus `sample` holds {len(stored)} model-written texts in {voices} voices.")
    terminal.say(f'Which of them wrote "{" ".join(text.split()[:12])}..."?')
    terminal.say()
    print_results(Findings("attribute", batch["results"]))
    print_troubles(batch["results"])
    terminal.say()
    terminal.say("Next: `whowrote add FOLDER`, then `whowrote attribute FILE`.")
