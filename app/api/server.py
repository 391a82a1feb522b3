"""Listening for requests, in this process or in several workers."""

import gc
import logging
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

import uvicorn

from app.api.logs import log_to_stderr
from app.config import Config
from whowrote.errors import ForbiddenError, UnavailableError
from whowrote.loopback import is_loopback

log = logging.getLogger(__name__)

# How long requests under way may take to end, once the server is told to stop.
GRACE_SECONDS = 20
# Longer than a proxy keeps an idle connection (Caddy: 120 s), or it may reuse one as we close it.
_KEEP_ALIVE_SECONDS = 135
# The first request, which may be waiting already, loads only the kernels that it needs. Loading
# the others holds the GIL, so it is done in quiet moments.
_OTHER_KERNELS_AFTER_SECONDS, _QUIET_SECONDS = 1, 0.2
# A small request waits for the GIL a dozen times. At Python's usual 5 ms for each wait, a bulk
# upload on another thread would make it a hundred times slower.
_GIL_SWITCH_SECONDS = 0.0001


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config, on_ready: Callable[[], None]) -> None:
        super().__init__(config)
        self._on_ready = on_ready

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        # What the imports made lives for good: full collections need not stop to look at it.
        gc.freeze()
        gc.set_threshold(50_000, 20, 100)
        gc.enable()
        if self.started:
            self._on_ready()


def serve(config: Config, host: str, port: int, workers: int = 1) -> None:
    """Answer requests until SIGTERM or Ctrl-C."""
    if not (is_loopback(host) or config.has_keys or config.allow_anonymous):
        raise ForbiddenError(
            "no_keys",
            f"Listening on {host} with no key would let anyone read and change the texts. Set "
            "WHOWROTE_API_KEYS, or WHOWROTE_ALLOW_ANONYMOUS=1 if something else guards the port.",
        )
    if is_loopback(host) and "allowed_hosts" not in config.model_fields_set:
        config = config.model_copy(update={"allowed_hosts": (*config.allowed_hosts, host)})
    log_to_stderr()
    with ExitStack() as sockets:
        listener = sockets.enter_context(_bound(host, port))
        address, port = listener.getsockname()[:2]
        shown = f"[{address}]" if ":" in address else address
        announce = partial(log.info, "serving on http://%s:%d", shown, port)
        if workers == 1:
            _run(config, listener, lambda: None, announce)
            return
        from app.api.workers import supervise

        listeners = [listener] * workers
        if sys.platform == "linux":
            # On one socket, the first worker to wake takes nearly every connection. Linux deals
            # them out among sockets that share a port.
            listener.close()
            listeners = [sockets.enter_context(_bound(host, port, shared=True)) for _ in listeners]
        supervise(partial(_run_worker, config), listeners, announce)


def _run_worker(config: Config, listener: socket.socket, step: Callable[[], None]) -> None:
    log_to_stderr()
    _run(config, listener, step, step)


def _run(
    config: Config, listener: socket.socket, step: Callable[[], None], on_ready: Callable[[], None]
) -> None:
    sys.setswitchinterval(_GIL_SWITCH_SECONDS)
    gc.disable()
    # Imported only here, since a supervisor needs none of it.
    from app.api.compiling import CompilerNotice
    from app.service import Service
    from whowrote.warmup import warm_up, warm_up_plain, warm_up_reading

    notice = CompilerNotice(log.info)
    service = Service(config)
    has_texts = service.preload()
    # Imported only now, on one core, while the corpus loads on another.
    from app.api.application import app_for

    options = uvicorn.Config(
        app_for(service),
        log_config=None,
        access_log=False,
        server_header=False,
        proxy_headers=False,
        ws="none",
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=GRACE_SECONDS,
    )
    step()
    # With texts, a question may be waiting, and should not wait for an upload's kernels.
    (warm_up_reading if has_texts else warm_up_plain)()
    if notice.said:
        warm_up()  # The cache is empty, and no request should wait for the compiler.
    step()
    pause = partial(service.registry.memory.wait_until_quiet, _QUIET_SECONDS)
    rest = threading.Timer(_OTHER_KERNELS_AFTER_SECONDS, warm_up, [pause])
    rest.daemon = True
    rest.start()
    server = _Server(options, on_ready)
    server.run([listener])
    if not server.started:
        raise UnavailableError("start_failed", "The service could not start. The log says why.")


def _bound(host: str, port: int, *, shared: bool = False) -> socket.socket:
    """Bound first, so that a port in use shows at once; listening only when all is ready."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if sys.platform != "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        if shared:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEPORT, 1)
    try:
        listener.bind((host.strip("[]"), port))
    except OSError as error:
        listener.close()
        detail = (
            f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --host or --port."
        )
        raise UnavailableError("cannot_listen", detail) from None
    return listener
