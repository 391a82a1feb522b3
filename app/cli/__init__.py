"""The command `whowrote`. It only calls the HTTP API.

Whatever is slow to import is imported where it is used, so that `--help` and `serve` start at once.
"""

from app.cli.program import main

__all__ = ["main"]
