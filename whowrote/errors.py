"""What can go wrong, in words for the user, and the HTTP status of each kind."""

from dataclasses import dataclass
from http import HTTPStatus
from typing import Any


class WhowroteError(Exception):
    """The base of every error that the library, the client and the service raise.

    `code` is stable, so match on it. `detail` names the cause and the way out, and never quotes
    a text.
    """

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail

    def __reduce__(self) -> tuple[Any, ...]:
        # So that the error survives the way back from a worker process, as in `GridSearchCV`.
        return _blank, (type(self), *self.args), vars(self)


def _blank(kind: type[WhowroteError], *args: object) -> WhowroteError:
    return kind.__new__(kind, *args)


class ServiceError(WhowroteError):
    """A problem that a running service answered to the client, with its HTTP `status`."""

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem["code"], problem["detail"])
        self.status: int = problem["status"]
        self.problem = problem

    @property
    def may_fit_in_parts(self) -> bool:
        """Whether the same texts might be taken in several smaller requests."""
        return self.status == 413 and self.code not in ("text_too_long", "nested_too_deeply")


class InvalidError(WhowroteError):
    """The input is broken, ambiguous or incomplete."""


class ArgumentError(InvalidError, ValueError):
    """An argument of the library or the client is wrong. scikit-learn expects a `ValueError`."""

    def __init__(self, detail: str) -> None:
        super().__init__("invalid_request", detail)


class UnsupportedError(WhowroteError):
    """The input is of a kind that holds no text we can read."""


class TooLargeError(WhowroteError):
    """The input is past a configured limit."""


class NotFoundError(WhowroteError):
    """The corpus, author, text or job does not exist."""


class ConflictError(WhowroteError):
    """The request is sound but does not fit what is stored."""


class UnauthenticatedError(WhowroteError):
    """The key is missing or wrong."""


class ForbiddenError(WhowroteError):
    """The caller may not do this."""


class UnavailableError(WhowroteError):
    """The service is overloaded or its database is away: the same request may work later."""


class StorageFullError(WhowroteError):
    """There is no room on a disk that the service writes to."""


class StalledError(WhowroteError):
    """The client went silent in the middle of its request."""


_STATUSES: dict[type[WhowroteError], int] = {
    UnauthenticatedError: 401,
    ForbiddenError: 403,
    NotFoundError: 404,
    StalledError: 408,
    ConflictError: 409,
    TooLargeError: 413,
    UnsupportedError: 415,
    InvalidError: 422,
    UnavailableError: 503,
    StorageFullError: 507,
}


def problem(error: WhowroteError, status: int | None = None) -> dict[str, Any]:
    """Return an error as an answer gives it, in the form of RFC 9457."""
    kinds = type(error).__mro__
    status = status or next((_STATUSES[kind] for kind in kinds if kind in _STATUSES), 500)
    # A file's name may hold half a surrogate pair, which JSON cannot.
    detail, title = error.detail.encode(errors="replace").decode(), HTTPStatus(status).phrase
    return {"status": status, "title": title, "code": error.code, "detail": detail}


@dataclass(frozen=True, slots=True)
class Notice:
    """A warning: the work was done, but the user should know this."""

    code: str
    detail: str
