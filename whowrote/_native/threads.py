"""Bulk work on every core, at a priority that lets small requests overtake it."""

import contextlib
import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from itertools import chain, islice

from whowrote._native.supervision import supervisor

_USABLE = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
CORES = min(_USABLE, 8)


def yield_to_requests() -> None:
    """Lower this thread's priority for good. Only Linux keeps one for each thread."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            thread = threading.get_native_id()
            niceness = os.getpriority(os.PRIO_PROCESS, os.getpid()) + 10
            os.setpriority(os.PRIO_PROCESS, thread, niceness)


def in_parallel[Item, Result](
    work: Callable[[Item], Result], items: Iterable[Item]
) -> Iterator[Result]:
    """Map `work` over the items on threads, in order, reading only a few items ahead."""
    rest = iter(items)
    first = list(islice(rest, 2))
    if len(first) < 2:
        yield from map(work, first)
        return
    pool = ThreadPoolExecutor(CORES, "bulk", initializer=yield_to_requests)
    try:
        running: deque[Future[Result]] = deque()
        for item in chain(_emptying(first), rest):
            supervisor().check()
            running.append(pool.submit(copy_context().run, work, item))
            if len(running) > CORES:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def meanwhile[Result](work: Callable[[], Result], *, is_bulk: bool = True) -> Callable[[], Result]:
    """Begin some work on another thread, and return a call that waits for its result.

    Work that is not bulk costs less than a thread, and is left for that call to do.
    """
    if not is_bulk:
        return work
    pool = ThreadPoolExecutor(1, "bulk", initializer=yield_to_requests)
    future = pool.submit(copy_context().run, work)
    pool.shutdown(wait=False)
    return future.result


def _emptying[Item](items: list[Item]) -> Iterator[Item]:
    while items:
        yield items.pop(0)


def batches[Item](
    items: Iterable[Item], size_of: Callable[[Item], int], most: int
) -> Iterator[list[Item]]:
    """Yield consecutive items in lists, each of which closes once its sizes reach `most`."""
    batch: list[Item] = []
    size = 0
    for item in items:
        batch.append(item)
        size += size_of(item)
        if size >= most:
            supervisor().check()
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
