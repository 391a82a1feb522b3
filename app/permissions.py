"""What the key of the request under way may do.

A corpus can be named in a query, a form, a body or a job. So the key's grant travels with the
request as a context variable, and is checked where a corpus is opened. Work that no request does,
such as a job, has every right.
"""

from contextvars import ContextVar, Token
from typing import Literal, NamedTuple

from whowrote.errors import ForbiddenError
from whowrote.names import quoted

KeyKind = Literal["full", "read", "verdict"]


class Grant(NamedTuple):
    """A key's kind, and the corpora that it is bound to, or None for all."""

    kind: KeyKind = "full"
    corpora: frozenset[str] | None = None


EVERYTHING = Grant()
_grant = ContextVar("grant", default=EVERYTHING)


def granted(grant: Grant) -> Token[Grant]:
    """Return a context manager that holds what is done inside to this grant."""
    return _grant.set(grant)


def current_grant() -> Grant:
    """Return the grant of the request under way."""
    return _grant.get()


def may_use(corpus: str) -> bool:
    """Tell whether the request under way may use this corpus."""
    corpora = _grant.get().corpora
    return corpora is None or corpus in corpora


def check_corpus(corpus: str) -> None:
    """Refuse a corpus that the key is not bound to, in the same words whether or not it exists."""
    if not may_use(corpus):
        detail = f"This key may not use the corpus {quoted(corpus)}. Name its own with `corpus`."
        raise ForbiddenError("corpus_not_allowed", detail)
