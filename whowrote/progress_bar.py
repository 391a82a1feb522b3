"""Showing the progress of a long call of the library, in a terminal or a notebook."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from whowrote._native.progress import Progress, no_progress


@contextmanager
def shown(title: str, *, enabled: bool) -> Iterator[Progress]:
    """Yield a function that keeps one line of standard error at the percentage done."""
    reached = ""

    def show(done: float) -> None:
        nonlocal reached
        if (now := f"{done:4.0%}") > reached:
            reached = now
            print(f"\r{title}: {reached.strip()}", end="", file=sys.stderr, flush=True)

    try:
        yield show if enabled else no_progress
        if enabled:
            show(1.0)
    finally:
        if enabled:
            print(file=sys.stderr)
