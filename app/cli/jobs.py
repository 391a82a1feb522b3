"""Waiting for a job, with a progress bar."""

from contextlib import suppress

from app.cli import terminal
from whowrote.client.following import follow
from whowrote.client.transport import Transport
from whowrote.errors import WhowroteError
from whowrote.settings import Json


def wait_for(client: Transport, job: Json, label: str) -> Json:
    """Return the job's result. Ctrl-C cancels the job."""
    try:
        with terminal.progress(label) as show:
            return follow(client, job, show)
    except KeyboardInterrupt:
        with suppress(WhowroteError):
            # Asked again, since Ctrl-C may have come while the bar was being set up.
            status = client.request("DELETE", f"/jobs/{job['id']}")["status"]
            ended = status in ("succeeded", "failed")
            terminal.note(
                f"Job {job['id']} {'had already ' + status if ended else 'is cancelled'}."
            )
        raise
