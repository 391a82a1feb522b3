"""Running what was installed, out of the checkout's reach."""

import signal
import subprocess
from contextlib import contextmanager

import httpx

from tests.faults.support import wait_until
from tests.servers import START_SECONDS, clean_environment


def outside_environment(**settings):
    ours = ("PYTHONPATH", "VIRTUAL_ENV", "NUMBA_CACHE_DIR")
    return {
        name: value for name, value in clean_environment(**settings).items() if name not in ours
    }


def run(command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


@contextmanager
def serving(command, port, log_path, **options):
    """A client of the server that `command` starts, which SIGTERM must then stop in good order."""
    with (
        log_path.open("w") as log,
        subprocess.Popen(command, stdout=log, stderr=log, **options) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=600, trust_env=False) as client,
    ):

        def is_up():
            assert process.poll() is None, log_path.read_text()
            return "serving on" in log_path.read_text()

        try:
            wait_until(is_up, START_SECONDS, pause=0.2)
            yield client
            process.terminate()
            assert process.wait(60) in (0, -signal.SIGTERM), log_path.read_text()
        finally:
            process.kill()
