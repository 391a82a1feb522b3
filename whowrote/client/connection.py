"""Setting up the HTTP connection: the address, the key and any proxy."""

from urllib.request import getproxies, proxy_bypass

import httpx

from whowrote.errors import InvalidError
from whowrote.loopback import is_loopback

_CONNECT_SECONDS = 10
_PROXY_SCHEMES = ("http", "https", "socks5", "socks5h")


def open_connection(
    url: str, key: str | None, timeout: float | None, transport: httpx.BaseTransport | None
) -> httpx.Client:
    """Make an HTTP client for the service at `url`. Nothing is sent yet."""
    address, headers = _address(url), _authorization(key)
    return httpx.Client(
        # httpx would send the address's user and password in the key's place.
        base_url=address.copy_with(userinfo=b"") if headers else address,
        headers=headers,
        timeout=httpx.Timeout(timeout, connect=min(timeout or _CONNECT_SECONDS, _CONNECT_SECONDS)),
        transport=transport or httpx.HTTPTransport(proxy=_proxy_for(address)),
    )


def shown(url: httpx.URL) -> str:
    """Give the address without any password in it."""
    return f"{url.scheme}://{url.netloc.decode()}"


def _parsed(url: str) -> httpx.URL:
    try:
        return httpx.URL(url if "://" in url else f"http://{url}")
    except httpx.InvalidURL, UnicodeError:
        return httpx.URL()


def _address(url: str) -> httpx.URL:
    address = _parsed(url)
    if address.scheme not in ("http", "https") or not address.host or (address.port or 0) > 65535:
        raise InvalidError("bad_url", "The URL should be an address such as http://localhost:8000.")
    return address


def _authorization(key: str | None) -> dict[bytes, bytes]:
    key = (key or "").strip()
    if not key.isprintable():
        raise InvalidError("bad_key", "The key holds a character that cannot be sent.")
    return {b"authorization": f"Bearer {key}".encode()} if key else {}


def _proxy_for(address: httpx.URL) -> httpx.URL | None:
    """Left to itself, httpx sets up every proxy in the environment, and fails on an unused one."""
    proxies = getproxies()
    given = proxies.get(address.scheme) or proxies.get("all")
    if not given or is_loopback(address.host) or proxy_bypass(address.netloc.decode()):
        return None
    proxy = _parsed(given)
    if proxy.scheme == "socks":  # as desktops write it
        proxy = proxy.copy_with(scheme="socks5")
    if proxy.scheme not in _PROXY_SCHEMES or not proxy.host:
        raise InvalidError(
            "bad_proxy",
            "The proxy in the environment is neither HTTP nor SOCKS 5. Change it, or add "
            f"{address.host} to NO_PROXY.",
        )
    return proxy
