"""Says who wrote a text. Only the names in `__all__` are public.

Each is imported on first use, so that the command and the service start without scikit-learn.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from whowrote.client import Client
    from whowrote.errors import WhowroteError
    from whowrote.estimator import AuthorClassifier
    from whowrote.grouping.library import group_texts
    from whowrote.io.library import read_texts
    from whowrote.verifier import Verifier

__version__ = "1.1.0"

_HOMES: dict[str, str] = {
    "AuthorClassifier": "estimator",
    "Client": "client",
    "Verifier": "verifier",
    "WhowroteError": "errors",
    "group_texts": "grouping.library",
    "read_texts": "io.library",
}
__all__: list[str] = [
    "AuthorClassifier",
    "Client",
    "Verifier",
    "WhowroteError",
    "group_texts",
    "read_texts",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
