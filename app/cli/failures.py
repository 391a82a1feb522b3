"""Why a command stopped, and the exit code that tells a script."""

from enum import IntEnum

from typer import TyperException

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


class UsageError(CommandError):
    """The command line itself is wrong."""


def failure_of(error: BaseException) -> tuple[str, ExitCode]:
    """Give an error its line and its exit code."""
    match error:
        case ExceptionGroup():
            return failure_of(error.exceptions[0])
        case UsageError():
            return str(error), ExitCode.USAGE
        case TyperException():
            return f"{error.format_message()} (See --help.)", ExitCode.USAGE
        case ServiceError(status=401 | 403):
            return f"{error} (The command takes a key as --key or WHOWROTE_KEY.)", ExitCode.DENIED
        case ServiceError(status=500):
            return f"{error} (Only `whowrote serve` keeps a log.)", ExitCode.REFUSED
        case ServiceError():
            return str(error), ExitCode.UNAVAILABLE if error.status > 500 else ExitCode.REFUSED
        case WhowroteError() if error.code in _USAGE:
            return _USAGE[error.code] or str(error), ExitCode.USAGE
        case UnavailableError() | StorageFullError():
            advice = " Check --url." if error.code == "not_whowrote" else ""
            return f"{error}{advice}", ExitCode.UNAVAILABLE
        case CommandError() | WhowroteError():
            return str(error), ExitCode.REFUSED
        case OSError(strerror=str(cause), filename=file):
            return f"{file}: {cause}." if file else f"{cause}.", ExitCode.REFUSED
    # The message of an unforeseen error may quote a text or a password.
    return f"An unexpected {type(error).__name__}: this is a fault in whowrote.", ExitCode.REFUSED
