"""Which addresses may be sent a secret."""

import ipaddress

import httpx

from .errors import BadRequest


def is_loopback(url: httpx.URL) -> bool:
    if f".{url.host}".removesuffix(".").endswith(".localhost"):  # RFC 6761 §6.3
        return True
    try:
        return ipaddress.ip_address(url.host).is_loopback
    except ValueError:
        return False


def secure_url(text: str) -> httpx.URL:
    """Parse a service's address, which must be HTTPS unless it is on this machine."""
    try:
        url = httpx.URL(text.strip())
        host = url.host
    except (httpx.InvalidURL, ValueError):
        raise BadRequest("The URL is not valid: write it as https://host/path.") from None
    if url.scheme not in ("http", "https") or not host:
        raise BadRequest("The URL must start with https://, or with http:// for this machine.")
    if url.port is not None and not 0 < url.port < 65536:
        raise BadRequest("The URL's port must be from 1 to 65535.")
    if url.userinfo or url.query or url.fragment:
        raise BadRequest("The URL cannot have a user name, a query or a fragment.")
    if url.scheme == "http" and not is_loopback(url):
        raise BadRequest(f"Plain http is only for this machine: use https:// for {host}.")
    return url


def origin(url: httpx.URL) -> str:
    return f"{url.scheme}://{url.netloc.decode()}"


def without_query(url: httpx.URL) -> str:
    """The URL as a proof's `htu` names it (RFC 9449 §4.2)."""
    return origin(url) + url.raw_path.decode().partition("?")[0]
