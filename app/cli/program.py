"""The commands, and the one place where a failure becomes a line and an exit code."""

import io
import os
import sys
from typing import Annotated, NoReturn

import typer

from app.cli import terminal
from app.cli.commands import (
    add,
    attribute,
    authors,
    check,
    copy,
    demo,
    evaluate,
    export,
    groups,
    segment,
    serve,
    settings,
    tune,
    verify,
    words,
)
from app.cli.failures import CommandError, ExitCode, command_error
from whowrote import __version__
from whowrote.errors import WhowroteError

program = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    serve.serve,
    demo.demo,
    add.add,
    attribute.attribute,
    verify.verify,
    segment.segment,
    groups.group,
    groups.map,
    authors.authors,
    words.markers,
    words.concordance,
    words.frequencies,
    evaluate.evaluate,
    tune.tune,
    settings.settings,
    export.export,
    copy.copy,
    check.check,
):
    program.command()(command)


@program.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Says who wrote a text. To see it work, run: whowrote demo"""
    if version or context.invoked_subcommand is None:
        print(f"whowrote {__version__}" if version else context.get_help())
        raise typer.Exit


def main() -> NoReturn:
    """Run the command in `sys.argv`, and exit with its code."""
    # BLAS's own threads spin while they wait, and would not give way to requests as ours do.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        exit_code = program(prog_name="whowrote", standalone_mode=False)
        sys.stdout.flush()
    except BrokenPipeError:
        os._exit(ExitCode.REFUSED)
    except Exception as error:
        failure = _failure(error)
        terminal.note(f"error: {failure.detail}")
        sys.exit(failure.exit_code)
    if exit_code == ExitCode.INTERRUPTED:
        # A kernel cannot be interrupted, and an unfinished transaction stores nothing: don't wait.
        os._exit(exit_code)
    sys.exit(exit_code)


def _failure(error: BaseException) -> CommandError:
    match error:
        case CommandError():
            return error
        case ExceptionGroup():
            return _failure(error.exceptions[0])
        case WhowroteError():
            return command_error(error)
        case typer.TyperException():
            return CommandError(f"{error.format_message()} (See --help.)", ExitCode.USAGE)
        case OSError(strerror=str(cause), filename=file):
            return CommandError(f"{file}: {cause}." if file else f"{cause}.")
    # The message of an unforeseen error may quote a text or a password.
    return CommandError(f"An unexpected {type(error).__name__}: this is a fault in whowrote.")
