"""Options that several commands share. Those that always go together are a dataclass."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, is_dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from typer import Option

if TYPE_CHECKING:
    from app.cli.client import Client

Cues = Annotated[
    Literal["all", "style", "words"] | None,
    Option("--cues", help="`style` is blind to layout, salutations and topic."),
]
Format = Annotated[
    str | None,
    Option("--format", metavar="FORMAT", help="The files' format, if it is not to be detected."),
]
Encoding = Annotated[
    str | None,
    Option("--encoding", metavar="NAME", help="The files' encoding, if it is not to be detected."),
]


@dataclass
class Service:
    """Which corpus of which service a command calls, and how it prints the answer."""

    corpus: Annotated[str, Option(metavar="NAME", help="The corpus to work on.")] = "default"
    url: Annotated[
        str | None,
        Option(
            "--url",
            metavar="URL",
            envvar="WHOWROTE_URL",
            help="A running service. Without it, the local database is used.",
        ),
    ] = None
    key: Annotated[
        str | None, Option("--key", metavar="KEY", envvar="WHOWROTE_KEY", help="The service's key.")
    ] = None
    as_json: Annotated[bool, Option("--json", help="Print JSON instead of tables.")] = False

    def connect(self) -> AbstractContextManager[Client]:
        """Open a client of the service."""
        from app.cli.client import connect

        return connect(self.url, self.key, self.corpus)


@dataclass
class Reading:
    """What overrides the detection of questioned files."""

    format: Format = None
    encoding: Encoding = None


@dataclass
class Background:
    """Where the texts by other people come from."""

    background: Annotated[
        list[Path] | None,
        Option(metavar="PATH", help="Texts by other people, of the questioned kind. Repeat it."),
    ] = None
    background_corpus: Annotated[
        str | None, Option(metavar="NAME", help="A corpus to take such texts from.")
    ] = None
    together: Annotated[
        bool, Option("--together", help="Give each text the others as its background.")
    ] = False


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """Return a command as Typer needs it, with an option for each field of a dataclass.

    `Annotated[Service, "url", "key"]` offers only these fields, in this order.
    """
    parameters, groups = [], {}
    for name, parameter in signature(command).parameters.items():
        kind, *chosen = get_args(parameter.annotation) or [parameter.annotation]
        if isinstance(kind, type) and is_dataclass(kind):
            fields = signature(kind).parameters
            groups[name] = kind, chosen or list(fields)
            parameters += [fields[field] for field in chosen or fields]
        else:
            parameters.append(parameter)

    @wraps(command, assigned=("__name__", "__doc__"))
    def run(**options: Any) -> None:
        for name, (kind, fields) in groups.items():
            options[name] = kind(**{field: options.pop(field) for field in fields})
        command(**options)

    keywords = [parameter.replace(kind=Parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__signature__ = Signature(keywords)  # type: ignore[attr-defined]
    return run
