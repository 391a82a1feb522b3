"""What running the service in this process needs, for `serve` and for local commands."""

from numba.core import event
from pydantic import ValidationError

from app.cli import terminal
from app.cli.failures import UsageError
from app.config import Config


def read_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        first = error.errors()[0]
        cause = first["msg"].removeprefix("Value error, ")
        raise UsageError(f"WHOWROTE_{str(first['loc'][0]).upper()}: {cause}.") from None


class _CompilerNotice(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, event: object) -> None:
        if not self.said:
            self.said = True
            terminal.note("Compiling for this machine. It takes up to a minute or two, once.")

    def on_end(self, event: object) -> None:
        pass


def announce_compiling() -> None:
    """Says why it is slow if a kernel has to be compiled; one loaded from the cache is silent."""
    event.register("numba:compile", _CompilerNotice())
