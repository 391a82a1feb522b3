"""Several worker processes behind one port, and the process that looks after them."""

import logging
import multiprocessing
import os
import shutil
import signal
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from tempfile import TemporaryDirectory

from whowrote.errors import UnavailableError, WhowroteError

log = logging.getLogger(__name__)

# Serves on a socket. It calls its second argument when it is built, when its kernels are loaded,
# and when it listens; each call returns once the supervisor lets it go on.
Work = Callable[[socket.socket, Callable[[], None]], None]

# prometheus_client's own name for the folder in which processes pool their counts.
METRICS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
_STOP_SECONDS = 40
_RESTART_PAUSE_SECONDS = 1


class _Worker:
    def __init__(self, work: Work, listener: socket.socket) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self.process = context.Process(target=_run, args=(work, listener, theirs))
        self.process.start()
        theirs.close()

    def await_step(self) -> None:
        try:
            failure = self._pipe.recv()
        except EOFError, OSError:
            failure = UnavailableError("start_failed", "A worker died as it started.")
        if failure:
            raise failure

    def go_on(self) -> None:
        with suppress(OSError):  # `await_step` or the watch will find it dead
            self._pipe.send(None)


def supervise(work: Work, listeners: Sequence[socket.socket], on_ready: Callable[[], None]) -> None:
    """Run a worker on each socket until SIGTERM or Ctrl-C, and replace any that dies."""
    workers: list[_Worker] = []
    with TemporaryDirectory(prefix="whowrote-metrics-") as folder, suppress(KeyboardInterrupt):
        os.environ[METRICS_FOLDER] = folder
        try:
            _on_stop_signals(signal.default_int_handler)
            for listener in listeners:
                workers.append(_Worker(work, listener))
            _start(workers)
            on_ready()
            while True:
                wait([worker.process.sentinel for worker in workers])
                _replace_dead(workers, work, listeners)
        finally:
            _on_stop_signals(signal.SIG_IGN)
            _stop(workers)


def _start(workers: Sequence[_Worker]) -> None:
    # They load their kernels in turn, so that an empty cache is compiled once. Then they begin to
    # listen together, or the first would get every early connection and keep it.
    for worker in workers:
        worker.await_step()
        worker.go_on()
        worker.await_step()
    for worker in workers:
        worker.go_on()
    for worker in workers:
        worker.await_step()
        worker.go_on()


def _replace_dead(workers: list[_Worker], work: Work, listeners: Sequence[socket.socket]) -> None:
    from prometheus_client.multiprocess import mark_process_dead

    for place, dead in enumerate(workers):
        if dead.process.is_alive():
            continue
        log.warning("a worker died", extra={"fields": {"exit_code": dead.process.exitcode}})
        mark_process_dead(dead.process.pid)  # type: ignore[no-untyped-call]
        workers[place] = _Worker(work, listeners[place])
        try:
            _start([workers[place]])
        except WhowroteError as error:
            log.warning("a worker could not start", extra={"fields": {"code": error.code}})
            time.sleep(_RESTART_PAUSE_SECONDS)


def _stop(workers: Sequence[_Worker]) -> None:
    for worker in workers:
        worker.process.terminate()
    deadline = time.monotonic() + _STOP_SECONDS
    for worker in workers:
        worker.process.join(max(0, deadline - time.monotonic()))
        worker.process.kill()


def _on_stop_signals(handler: Callable[..., object] | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handler)


def _run(work: Work, listener: socket.socket, pipe: Connection) -> None:
    """A worker's whole life."""

    def step() -> None:
        pipe.send(None)
        pipe.recv()

    # A terminal's Ctrl-C reaches every process, and only the supervisor should act on it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_supervisor, name="orphan watch", daemon=True).start()
    try:
        work(listener, step)
    except WhowroteError as error:
        pipe.send(error)


def _die_with_supervisor() -> None:
    """Whoever killed the supervisor meant the service, and will want its port."""
    supervisor = multiprocessing.parent_process()
    assert supervisor is not None
    supervisor.join()
    shutil.rmtree(os.environ[METRICS_FOLDER], ignore_errors=True)
    os._exit(1)
