"""The memory budget, which corpora, requests and jobs share, and the work that draws on it."""

import ctypes
import math
import os
import sys
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

from whowrote._native.supervision import Supervisor, supervised_by
from whowrote.errors import TooLargeError, UnavailableError

# Work that needs no more than this is counted, but never waits and is never refused.
_SMALL_BYTES = 256 << 20
_UNCOUNTED_BYTES = 16 << 20
_LIBC = ctypes.CDLL(None) if sys.platform == "linux" else None
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class AbandonedError(Exception):
    """Nobody wants the work any more: its client has gone, or its job was cancelled."""


class MemoryBudget:
    """Makes room for work by unloading idle corpora, and then by having it wait for other work.

    Work that still does not fit is refused if the budget `is_strict`, and otherwise only if the
    machine lacks the memory. `unload` takes the bytes to make room for and the corpora to keep,
    and returns what the loaded corpora then take.
    """

    def __init__(
        self, nbytes: int, unload: Callable[[int, Collection[str]], int], *, is_strict: bool
    ) -> None:
        self.nbytes = nbytes
        self._unload = unload
        self._ceiling = nbytes if is_strict else _machine_bytes()
        self._limit = "WHOWROTE_MEMORY_BUDGET_BYTES" if is_strict else "this machine's memory"
        self._held: dict[Work, int] = {}
        self._waiting: set[Work] = set()
        self._changed = threading.Condition()
        self.running: set[Work] = set()
        self._last_ended = -math.inf

    @property
    def held(self) -> int:
        """The bytes that requests and jobs hold."""
        return sum(self._held.copy().values())

    @property
    def corpora_in_use(self) -> set[str]:
        """The names of the corpora that they work on."""
        return {name for work in self._held.copy() for name in work.corpora.copy()}

    def wait_until_quiet(self, seconds: float) -> None:
        """Return once no request or job has run for so long."""
        while self.running or time.monotonic() < self._last_ended + seconds:
            time.sleep(seconds / 2)

    def room(self) -> float:
        """Return the most that one piece of work should plan on, its corpus included."""
        return max(_SMALL_BYTES, min(self.nbytes, self._ceiling))

    def admit(self, work: Work) -> None:
        """Return once the work may take what it now needs."""
        deadline = time.monotonic() + work.patience
        with self._changed:
            self._waiting.add(work)
            try:
                while not self._may_start(work, is_late=time.monotonic() > deadline):
                    work.check()
                    self._changed.wait(0.1)
            finally:
                self._waiting.discard(work)
            self._held[work] = work.nbytes

    def release(self, work: Work) -> None:
        """Give back all that the work held."""
        self._last_ended = time.monotonic()
        self.running.discard(work)
        if work in self._held:
            with self._changed:
                del self._held[work]
                self._changed.notify_all()
            if work.nbytes > _SMALL_BYTES:
                release_free_memory()

    def _may_start(self, work: Work, *, is_late: bool) -> bool:
        others = self.held - self._held.get(work, 0)
        corpora = self._unload(others + work.nbytes, self.corpora_in_use | work.corpora.keys())
        if work.nbytes <= _SMALL_BYTES or corpora + others + work.nbytes <= self.room():
            return True
        is_large = work.certain_bytes > _SMALL_BYTES and not work.is_owed
        own = sum(work.corpora.values())
        if is_large and own + work.certain_bytes > self._ceiling:
            raise TooLargeError(
                "over_memory_budget",
                f"This would take about {in_mib(own + work.certain_bytes)} with its corpus, and "
                f"the limit is {in_mib(self._ceiling)} ({self._limit}). Send less text at a time, "
                "leave out `explain`, or use a blend of fewer views.",
            )
        # Work that waits frees nothing, so there is no use in waiting for it.
        if self._held.keys() - self._waiting and not is_late:
            return False
        if is_large and is_late and corpora + others + work.certain_bytes > self._ceiling:
            raise UnavailableError(
                "out_of_memory",
                f"This needs about {in_mib(work.certain_bytes)}, and other requests and jobs hold "
                f"too much of {self._limit}. Try again later.",
            )
        return True


class Work(Supervisor):
    """One request or job. It waits up to `patience` seconds for memory.

    Work that `is_owed` is counted like any other, but is never refused.
    """

    def __init__(
        self, budget: MemoryBudget, patience: float = math.inf, *, is_owed: bool = False
    ) -> None:
        self.patience, self.is_owed = patience, is_owed
        self.abandoned = False
        self.corpora: dict[str, int] = {}  # those that it uses, with their bytes
        self._budget = budget
        self._needs: dict[str, int] = {}
        self._guess = 0
        self._asking = threading.Lock()

    @property
    def certain_bytes(self) -> int:
        """What the work has said that it needs."""
        return sum(self._needs.copy().values())

    @property
    def nbytes(self) -> int:
        """What is set aside for it."""
        return self.certain_bytes + self._guess

    def run[Result](self, work: Callable[[], Result], guess: int = 0) -> Result:
        """Do the work. A `guess` at its memory can make it wait, but never has it refused."""
        self._guess = guess
        self._budget.running.add(self)
        try:
            self.check()
            if guess > _UNCOUNTED_BYTES:
                self._budget.admit(self)
            with supervised_by(self):
                return work()
        finally:
            self._budget.release(self)

    def check(self) -> None:
        """Raise if the work was abandoned."""
        if self.abandoned:
            raise AbandonedError

    def need(self, purpose: str, nbytes: int) -> None:
        """Raise what is set aside for a purpose to so many bytes."""
        self.check()
        if nbytes <= self._needs.get(purpose, _UNCOUNTED_BYTES):
            return
        with self._asking:
            before = self._needs.get(purpose, 0)
            self._needs[purpose] = max(before, nbytes)
            try:
                self._budget.admit(self)
            except BaseException:
                self._needs[purpose] = before
                raise

    def room(self) -> float:
        """Return how many bytes the work may plan on, its corpus included."""
        return self._budget.room()


class Shared(Supervisor):
    """Watches work that other requests wait for: its memory counts, but it is not abandoned."""

    def __init__(self, payer: Supervisor) -> None:
        self._payer = payer

    def need(self, purpose: str, nbytes: int) -> None:
        """Set the memory aside, beside what the request that does the work needs for itself."""
        with suppress(AbandonedError):
            self._payer.need(f"shared {purpose}", nbytes)

    def room(self) -> float:
        """Return how many bytes the work may plan on."""
        return self._payer.room()


def release_free_memory() -> None:
    """Have glibc give back what has been freed, which it otherwise keeps for the same thread."""
    if trim := getattr(_LIBC, "malloc_trim", None):
        trim(0)


def in_mib(nbytes: float) -> str:
    """Return a size as messages give it."""
    return f"{nbytes / (1 << 20):,.0f} MiB"


def _machine_bytes() -> float:
    """The least of the machine's memory, the container's limit and the process's own."""
    limits = [math.inf]
    if sys.platform != "win32":
        import resource

        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
        own = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        limits += [limit for limit in own if limit > 0]
    for file in _CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    return min(limits)
