"""The proxy and certificate variables.

httpx reads them too, but it fails on forms that curl takes, and its errors name no variable.
"""

import ipaddress
import os
import re
import ssl
import urllib.request

import httpx

from .errors import BadRequest
from .text import printable
from .urls import is_loopback

_DEFAULT_PORTS = {"http": 80, "https": 443}
_HOST_AND_PORT = re.compile(r"(?:\w+://)?(\[.*\]|[^:/]*)(?::([0-9]{1,5}))?/?")


def proxy_for(url: httpx.URL) -> tuple[str, httpx.Proxy] | None:
    """The proxy that the environment names for the URL, after the name of its variable."""
    proxies = urllib.request.getproxies()
    kind = next((kind for kind in (url.scheme, "all") if proxies.get(kind, "").strip()), None)
    exempt = re.split(r"[,;\s]+", proxies.get("no", "").lower())
    # A proxy would carry plain http off this machine, and its loopback is not ours.
    if kind is None or is_loopback(url) or any(_covers(entry, url) for entry in exempt):
        return None
    variable = f"{kind}_proxy" if os.environ.get(f"{kind}_proxy") else f"{kind.upper()}_PROXY"
    address = re.sub("^socks://", "socks5://", proxies[kind].strip())  # As GNOME sets it.
    try:
        proxy = httpx.Proxy(address if "://" in address else f"http://{address}")
        if proxy.url.host and 0 <= (proxy.url.port or 0) < 65536:
            return variable, proxy
    except (httpx.InvalidURL, ValueError):
        pass  # Their messages would show the proxy's password.
    raise BadRequest(
        f"{variable} is not a proxy's URL. Write it as http://host:port or socks5://host:port, "
        f"or add {url.host} to NO_PROXY."
    )


def _covers(entry: str, url: httpx.URL) -> bool:
    """Whether an entry of NO_PROXY names the URL. One that makes no sense names nothing."""
    if entry == "*":
        return True
    host = url.raw_host.decode().rstrip(".")
    if parts := _HOST_AND_PORT.fullmatch(entry):
        entry, port = parts.groups()
        if port and int(port) != (url.port or _DEFAULT_PORTS[url.scheme]):
            return False
    try:
        network = ipaddress.ip_network(re.sub(r"[\[\]]", "", entry), strict=False)
        return ipaddress.ip_address(host) in network
    except ValueError:
        domain = entry.removeprefix("*").strip(".")
        return bool(domain) and any(f".{name}".endswith(f".{domain}") for name in (host, url.host))


def tls_context() -> ssl.SSLContext:
    """Trusts SSL_CERT_FILE, or else SSL_CERT_DIR, or else the usual authorities."""
    file, folders = os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR")
    if not file and folders and not any(map(os.path.isdir, folders.split(os.pathsep))):
        raise _unusable("SSL_CERT_DIR", "it is not a directory")
    try:
        return httpx.create_ssl_context()
    except OSError as error:
        if error.filename and error.filename == os.environ.get("SSLKEYLOGFILE"):
            raise _unusable("SSLKEYLOGFILE", error.strerror) from None
        if not file:
            raise
        cause = "it holds no PEM certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise _unusable("SSL_CERT_FILE", cause) from None


def _unusable(variable: str, cause: str | None) -> BadRequest:
    path = printable(os.environ[variable])
    return BadRequest(f"{variable} names {path}, which cannot be used: {cause}.")
