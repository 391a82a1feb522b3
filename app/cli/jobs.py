"""Waiting for a job."""

import time
from contextlib import suppress

from app.cli import terminal
from app.cli.client import Client, Json
from app.cli.failures import CommandError, ExitCode, ProblemError

_LONGEST_PAUSE_SECONDS = 0.5
_PATIENCE_SECONDS = 30


def wait_for(client: Client, job: Json, label: str) -> Json:
    """The job's result. Ctrl-C cancels the job."""
    try:
        with terminal.progress(label) as show:
            pause = 0.02
            while job["status"] in ("queued", "running"):
                show(job["progress"])
                time.sleep(pause)
                pause = min(1.3 * pause, _LONGEST_PAUSE_SECONDS)
                job = _poll(client, job["id"])
    except KeyboardInterrupt:
        with suppress(CommandError):
            status = client.call("DELETE", f"/jobs/{job['id']}")["status"]
            ended = status in ("succeeded", "failed")
            terminal.note(
                f"Job {job['id']} {'had already ' + status if ended else 'is cancelled'}."
            )
        raise
    if job["status"] == "cancelled":
        raise CommandError(f"Job {job['id']} was cancelled.")
    if job["status"] == "failed":
        raise ProblemError(job["error"])
    return job["result"] or {}


def _poll(client: Client, job_id: int) -> Json:
    """A job outlives a restart of the service or its database, so the wait for it does too."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            return client.call("GET", f"/jobs/{job_id}")
        except CommandError as error:
            if error.exit_code != ExitCode.UNAVAILABLE or time.monotonic() > deadline:
                raise
        time.sleep(_LONGEST_PAUSE_SECONDS)
