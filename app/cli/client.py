"""The library's client as the commands use it: plain JSON in, exit codes out."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import httpx

import whowrote.client
from app.cli import terminal
from app.cli.failures import ProblemError, as_command_errors
from whowrote.client.bodies import Body, Json
from whowrote.client.transport import Query
from whowrote.reports.findings import Findings

__all__ = ["Client", "Json", "Query", "connect"]


class Client(whowrote.client.Client):
    """Adds calls that keep the service's JSON, which `--json` prints as it was sent."""

    is_local = False

    def call(self, method: str, path: str, body: Body = None, query: Query | None = None) -> Json:
        """Call a route. A refusal is a `ProblemError`."""
        with as_command_errors():
            return self.request(method, path, body, query)

    def page(self, path: str, query: Query | None = None, limit: int | None = None) -> Json:
        """Return a list with the items of all its pages, or the first `limit`."""
        with as_command_errors():
            return self._whole("GET", path, query, limit)

    def describe(self, findings: Findings) -> None:
        """Add what a report says of the corpus."""
        with as_command_errors():
            self._describe(findings)

    def _measure(self) -> None:
        from app.cli.jobs import wait_for

        try:
            job = self.call("POST", "/evaluations", {"as_tuning": True})
            wait_for(self, job, "Measuring the corpus")
        except ProblemError as error:
            terminal.note(f"warning: The report lacks the corpus's accuracy. {error.detail}")

    @contextmanager
    def stream(
        self, method: str, path: str, body: Body = None, query: Query | None = None
    ) -> Iterator[httpx.Response]:
        """Call a route whose answer is read block by block."""
        with as_command_errors(), self._stream(method, path, body, query) as response:
            yield response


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
