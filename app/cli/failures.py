"""Why a command stopped, and the exit code that tells a script."""

from enum import IntEnum

from whowrote.errors import ServiceError, StorageFullError, UnavailableError, WhowroteError

# The client's refusals of its own arguments, in the words of the command line.
_USAGE = {
    "bad_url": "--url takes an address such as http://localhost:8000.",
    "bad_option": "An option is not in this terminal's encoding.",
    "bad_key": None,
    "bad_proxy": None,
}


class ExitCode(IntEnum):
    """What the process returns when a command fails."""

    REFUSED = 1
    USAGE = 2
    UNAVAILABLE = 3
    DENIED = 4
    INTERRUPTED = 130


class CommandError(Exception):
    """A failure that is printed as one line."""

    def __init__(self, detail: str, exit_code: ExitCode = ExitCode.REFUSED) -> None:
        super().__init__(detail)
        self.detail = detail
        self.exit_code = exit_code


class UsageError(CommandError):
    """The command line itself is wrong."""

    def __init__(self, detail: str) -> None:
        super().__init__(detail, ExitCode.USAGE)


def command_error(error: WhowroteError) -> CommandError:
    """Give an error of the library or the client its line and its exit code."""
    if isinstance(error, ServiceError):
        if error.status in (401, 403):
            advice = " (The command takes a key as --key or WHOWROTE_KEY.)"
            return CommandError(error.detail + advice, ExitCode.DENIED)
        advice = " (Only `whowrote serve` keeps a log.)" * (error.status == 500)
        code = ExitCode.UNAVAILABLE if error.status > 500 else ExitCode.REFUSED
        return CommandError(error.detail + advice, code)
    if error.code in _USAGE:
        return UsageError(_USAGE[error.code] or error.detail)
    if isinstance(error, UnavailableError | StorageFullError):
        advice = " Check --url." if error.code == "not_whowrote" else ""
        return CommandError(error.detail + advice, ExitCode.UNAVAILABLE)
    return CommandError(error.detail)
