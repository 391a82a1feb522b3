"""The commands, and the one place where a failure is printed."""

import io
import os
import sys
from typing import Annotated, NoReturn

import typer

from app.cli import terminal
from app.cli.commands import (
    add,
    attribute,
    copy,
    corpus,
    evaluate,
    groups,
    local,
    segment,
    tune,
    verify,
    words,
)
from app.cli.failures import ExitCode, failure_of
from app.cli.options import flattened
from whowrote import __version__

program = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for command in (
    local.serve,
    attribute.demo,
    add.add,
    attribute.attribute,
    verify.verify,
    segment.segment,
    groups.group,
    groups.map,
    corpus.authors,
    words.markers,
    words.concordance,
    words.frequencies,
    evaluate.evaluate,
    tune.tune,
    corpus.settings,
    corpus.export,
    copy.copy,
    local.check,
):
    program.command()(flattened(command))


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
        line, exit_code = failure_of(error)
        terminal.note(f"error: {line}")
    if exit_code == ExitCode.INTERRUPTED:
        # A kernel cannot be interrupted, and an unfinished transaction stores nothing: don't wait.
        os._exit(exit_code)
    sys.exit(exit_code)
