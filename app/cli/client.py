"""The library's client as the commands use it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import whowrote.client
from app.cli import terminal
from app.cli.jobs import wait_for
from whowrote.client.bodies import Json
from whowrote.client.transport import Query
from whowrote.errors import ServiceError

__all__ = ["Client", "Json", "Query", "connect"]


class Client(whowrote.client.Client):
    """Works with the service's JSON, which `--json` prints as it was sent."""

    is_local = False
    call = whowrote.client.Client.request
    stream = whowrote.client.Client._stream
    describe = whowrote.client.Client._describe

    def page(self, path: str, query: Query | None = None, limit: int | None = None) -> Json:
        """Return a list with the items of all its pages, or the first `limit`."""
        return self._whole("GET", path, query, limit)

    def configure(self, changes: Json) -> None:
        """Change some settings, and wait until they are in force."""
        if "status" in (job := self.request("PATCH", "/settings", changes)):
            wait_for(self, job, "Rebuilding")

    def _measure(self) -> None:
        try:
            job = self.request("POST", "/evaluations", {"as_tuning": True})
            wait_for(self, job, "Measuring the corpus")
        except ServiceError as error:
            terminal.note(f"warning: The report lacks the corpus's accuracy. {error.detail}")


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
