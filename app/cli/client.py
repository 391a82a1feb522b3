"""The library's client as the commands use it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import whowrote.client
from app.cli import terminal
from whowrote.errors import ServiceError, WhowroteError
from whowrote.inputs import given
from whowrote.reports.findings import Findings, Question
from whowrote.settings import Json


class Client(whowrote.client.Client):
    """Works with the service's JSON, which `--json` prints as it was sent."""

    is_local = False
    stream = whowrote.client.Client._stream

    def page(self, path: str, query: Json | None = None, limit: int | None = None) -> Json:
        """Return a list with the items of all its pages, or the first `limit`."""
        return self._whole("GET", path, query, limit)

    def run(self, label: str, path: str, **options: Any) -> Json:
        """Start a job, and return its result."""
        return self._wait_for(self.request("POST", path, given(**options) or None), label)

    def configure(self, changes: Json) -> None:
        """Change some settings, and wait until they are in force."""
        if "status" in (job := self.request("PATCH", "/settings", changes)):
            self._wait_for(job, "Rebuilding")

    def calibrated(self, ask: Callable[[], Json], *, anywhere: bool = False) -> Json:
        """Ask, and again after a calibration if the answer rests on none or on an old one.

        A running service keeps its calibration fresh by itself, so only `anywhere` waits for it.
        """
        asked = ask()
        answer = next((each for each in asked.get("results", [asked]) if "error" not in each), None)
        if answer is None or not (self.is_local or anywhere):
            return asked
        if (answer["calibration"] or {}).get("revision") == answer["revision"]:
            return asked
        try:
            self.run("Calibrating", "/calibrations")
        except ServiceError as error:
            terminal.note(f"warning: The probabilities were not refreshed. {error.detail}")
            return asked
        return ask()

    def findings(
        self, question: Question, results: Sequence[Json], options: Json, known: Sequence[Json] = ()
    ) -> Findings:
        """Return answers of this corpus, whose report fetches what it says of the corpus."""
        return Findings(question, results, options, known, self.corpus, describe=self._describe)

    def _measure(self) -> None:
        try:
            self.run("Measuring the corpus", "/evaluations", as_tuning=True)
        except ServiceError as error:
            terminal.note(f"warning: The report lacks the corpus's accuracy. {error.detail}")

    def _wait_for(self, job: Json, label: str) -> Json:
        """Return a job's result, and show a bar meanwhile. Ctrl-C cancels the job."""
        try:
            with terminal.progress(label) as show:
                return self._follow(job, show)
        except KeyboardInterrupt:
            with suppress(WhowroteError):
                # Asked again, since Ctrl-C may have come while the bar was being set up.
                status = self.request("DELETE", f"/jobs/{job['id']}")["status"]
                ended = status in ("succeeded", "failed")
                fate = f"had already {status}" if ended else "is cancelled"
                terminal.note(f"Job {job['id']} {fate}.")
            raise


@contextmanager
def connect(url: str | None, key: str | None, corpus: str) -> Iterator[Client]:
    """Open a client of the service at `url`, or without one of a service in this process."""
    with ExitStack() as stack:
        if url is None:
            from app.cli.embedded import embedded_service

            transport = stack.enter_context(embedded_service())
            client = Client("http://localhost", corpus=corpus, transport=transport)
            client.is_local = True
        else:
            client = Client(url, key=key, corpus=corpus)
        yield stack.enter_context(client)
