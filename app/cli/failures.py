"""Why a command stopped, and the exit code that tells a script."""

from enum import IntEnum
from typing import Any


class ExitCode(IntEnum):
    REFUSED = 1
    USAGE = 2
    UNAVAILABLE = 3
    DENIED = 4
    INTERRUPTED = 130


class CommandError(Exception):
    def __init__(self, detail: str, exit_code: ExitCode = ExitCode.REFUSED) -> None:
        super().__init__(detail)
        self.detail = detail
        self.exit_code = exit_code


class UsageError(CommandError):
    def __init__(self, detail: str) -> None:
        super().__init__(detail, ExitCode.USAGE)


class ProblemError(CommandError):
    """The service answered with a problem."""

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem["detail"])
        self.problem = problem
        self.status: int = problem["status"]
        self.code: str = problem["code"]
        if self.status in (401, 403):
            self.exit_code = ExitCode.DENIED
            self.detail += " (The command takes a key as --key or WHOWROTE_KEY.)"
        elif self.status == 500:
            self.detail += " (Only `whowrote serve` keeps a log.)"
        elif self.status > 500:
            self.exit_code = ExitCode.UNAVAILABLE

    @property
    def may_fit_in_parts(self) -> bool:
        return self.status == 413 and self.code not in ("text_too_long", "nested_too_deeply")
