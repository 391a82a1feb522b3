"""Who may do what: keys, or without keys the Host and the Origin of a request."""

import hashlib
import hmac

from starlette.datastructures import Headers, QueryParams
from starlette.types import Scope

from app.api import verdicts
from app.config import Config
from app.permissions import EVERYTHING, Grant, check_corpus, granted
from whowrote.errors import ForbiddenError, UnauthenticatedError
from whowrote.names import corpus_name

_PUBLIC = {"/health", "/", "/docs", "/openapi.json", "/favicon.ico"}
_FOR_READERS = {
    ("POST", "/attribute"),
    ("POST", "/attribute/batch"),
    ("POST", "/verify"),
    ("POST", "/verify/batch"),
    ("POST", "/segment"),
    ("POST", "/group"),
    ("POST", "/page/answer"),
    ("POST", "/page/class"),
    ("GET", "/authors"),
    ("GET", "/corpora"),
    ("GET", "/settings"),
    ("GET", "/metrics"),
}


def route_of(scope: Scope) -> tuple[str, str]:
    """Return a request's method, and its path within the service."""
    return scope["method"], scope["path"].removeprefix(scope.get("root_path", ""))


def asks_for_part(scope: Scope) -> bool:
    """Whether the path is /authors/{name}/markers or the like, and not a name that ends so."""
    raw: bytes = scope.get("raw_path") or scope["path"].encode()
    return raw.partition(b"/authors/")[2].endswith((b"/markers", b"/growth"))


class Access:
    """The service's keys, and the hosts that it answers for when it has none."""

    def __init__(self, config: Config) -> None:
        self._has_keys = config.has_keys
        self._hosts = {host.lower() for host in config.allowed_hosts}
        grants = dict.fromkeys(config.read_keys, Grant("read"))
        grants |= dict.fromkeys(config.api_keys, EVERYTHING)
        for entry in config.limited_keys:
            corpora = frozenset(map(corpus_name, entry.corpora)) if entry.corpora else None
            grants[entry.key] = Grant(entry.kind, corpora)
        self._grants = [(_digest(key.encode()), grant) for key, grant in grants.items()]

    def check(self, scope: Scope, headers: Headers) -> Grant:
        """Return what the request may do, or refuse it."""
        _, path = route_of(scope)
        if not self._has_keys:
            # A load balancer or a container checks the health by an address, and learns nothing.
            if path != "/health":
                self._check_host(headers.get("host", "").lower())
            _check_origin(scope, headers)
            return EVERYTHING
        if path in _PUBLIC or path.startswith("/static/") or _is_manual(path):
            return EVERYTHING
        grant = self._grant_of(headers.get("authorization", ""))
        _check_kind(grant, scope)
        if grant.corpora is not None:
            if path == "/metrics":
                detail = "The metrics count all corpora, and this key is bound to some."
                raise ForbiddenError("corpus_not_allowed", detail)
            # Opening the corpus would refuse it too, but only after a long body has been read.
            with granted(grant):
                for name in QueryParams(scope["query_string"]).getlist("corpus"):
                    check_corpus(corpus_name(name))
        return grant

    def _grant_of(self, authorization: str) -> Grant:
        scheme, _, key = authorization.partition(" ")
        given = _digest(key.strip().encode("latin-1") if scheme.lower() == "bearer" else b"")
        found = [grant for digest, grant in self._grants if hmac.compare_digest(given, digest)]
        if not found:
            code, fault = ("invalid_key", "not known") if key else ("missing_key", "missing")
            detail = f"The key is {fault}. Send one as `Authorization: Bearer KEY`."
            raise UnauthenticatedError(code, detail)
        return found[0]

    def _check_host(self, host: str) -> None:
        """A page whose own name was pointed at this machine still sends that name."""
        name = host if host.endswith("]") else host.rsplit(":", 1)[0]
        if self._hosts.isdisjoint((host, name, name.strip("[]"), "*")):
            raise ForbiddenError(
                "host_not_allowed",
                "With no key set, only the Host names in WHOWROTE_ALLOWED_HOSTS are answered. "
                "Add this one there, or set WHOWROTE_API_KEYS.",
            )


def _check_kind(grant: Grant, scope: Scope) -> None:
    route = method, path = route_of(scope)
    if grant.kind == "verdict" and route not in verdicts.ANSWERS:
        raise ForbiddenError("verdict_only_key", "This key may only attribute and verify texts.")
    if grant.kind == "verdict" and "output" in QueryParams(scope["query_string"]):
        raise ForbiddenError("verdict_only_key", "This key may not set `output`.")
    one_author = method == "GET" and path.startswith("/authors/") and not asks_for_part(scope)
    if grant.kind == "read" and not (one_author or route in _FOR_READERS):
        raise ForbiddenError(
            "read_only_key",
            "This key may only attribute, verify, segment and group texts that it sends, and read "
            "authors, corpora, settings and metrics.",
        )


def _check_origin(scope: Scope, headers: Headers) -> None:
    origin, host = headers.get("origin"), headers.get("host", "").lower()
    foreign = origin is not None and origin.partition("://")[2].lower() != host
    # An image or a script tag sends no Origin. A link to the page is harmless.
    embedded = headers.get("sec-fetch-site") in ("cross-site", "same-site")
    path = scope["path"]
    if foreign or (embedded and not (path in ("/", "/docs") or _is_manual(path))):
        raise ForbiddenError(
            "origin_not_allowed", "With no key set, pages of other sites may not call this service."
        )


def _is_manual(path: str) -> bool:
    return path == "/manual" or path.startswith("/manual/")


def _digest(key: bytes) -> bytes:
    """Digests are of one length, so comparing them shows nothing of a key's."""
    return hashlib.sha256(key).digest()
