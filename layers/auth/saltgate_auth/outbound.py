"""An HTTP request to a server that is not AWS's: one try, no redirect, bounded in time and size."""

import functools
import ipaddress
import socket
import ssl
import threading
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import closing, suppress
from http.client import HTTPException
from typing import Literal

import msgspec
from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError
from urllib3.util import Url, parse_url

from .errors import Outage

LOOPBACK = ("127.0.0.1", "localhost", "[::1]")

# Where a URL may lead. Give a stranger's or a customer's `Services.strangers_reach`.
Reach = Literal["any", "public", "local"]
_PUBLIC_IPV6 = ipaddress.ip_network("2000::/3")
# Older versions of Python call parts of these global. The IPv6 ones can wrap an IPv4 address.
_SPECIAL = [ipaddress.ip_network(it) for it in ("192.0.0.0/24", "2001::/23", "2002::/16")]


class NoAnswer(Outage):
    """`cause` is TimedOut, TooLarge, NotHttps, NotPublic, or the class of the network's error."""

    advice = "A server that this request depends on gave no usable answer. Try again in a moment."


class Answer(msgspec.Struct, frozen=True):
    status: int
    # Names are in lower case.
    headers: dict[str, str]
    body: bytes

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300


def request(
    method: str,
    url: str,
    *,
    headers: Mapping[str, str] | None = None,
    body: bytes | None = None,
    seconds: float = 3,
    most_bytes: int | None = 64 * 1024,
    reach: Reach = "any",
) -> Answer:
    """Any status is an answer, a redirect too. With `most_bytes=None` the body is left unread.

    A socket's time-out starts again with each byte, and a name look-up has none. So the exchange
    runs in a thread, which is cut off when `seconds` have passed in all.
    """
    try:
        target = parse_url(url)
    except HTTPError as error:
        raise NoAnswer(type(error).__name__) from None
    is_plain = target.scheme == "http" and target.host in LOOPBACK and reach != "public"
    if not (is_plain or (target.scheme == "https" and target.host)):
        raise NoAnswer("NotHttps")
    outcome: Future[Answer] = Future()
    given_up, sockets = threading.Event(), list[socket.socket]()

    def exchange(connection: HTTPConnection) -> Answer:
        connection.connect()
        sockets.append(connection.sock)
        if given_up.is_set():
            raise TimeoutError
        sent = {"Host": target.netloc or "", "User-Agent": "saltgate", **(headers or {})}
        connection.request(
            method, target.request_uri, body, sent, preload_content=False, decode_content=False
        )
        with closing(connection.getresponse()) as response:
            content = b"" if most_bytes is None else response.read(most_bytes)
            # Only this second read notices a body that was cut short.
            if most_bytes is not None and response.read(1):
                raise NoAnswer("TooLarge")
            named = {name.lower(): value for name, value in response.headers.items()}
            return Answer(response.status, named, content)

    def run() -> None:
        try:
            with closing(_connection(target, seconds, reach)) as connection:
                outcome.set_result(exchange(connection))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    try:
        return outcome.result(seconds)
    except TimeoutError:
        given_up.set()
        for one in sockets:
            with suppress(OSError):
                one.shutdown(socket.SHUT_RDWR)
        raise NoAnswer("TimedOut") from None
    except (HTTPError, HTTPException, OSError, ValueError) as error:
        raise NoAnswer(type(error).__name__) from None


def resolve(host: str, port: int) -> list[str]:
    return [str(found[4][0]) for found in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]


def _connection(target: Url, seconds: float, reach: Reach) -> HTTPConnection:
    host = (target.host or "").strip("[]")
    port = target.port or (443 if target.scheme == "https" else 80)
    # To the address that was checked: a second look-up of the name could give another.
    address = host if reach == "any" else _checked(resolve(host, port), reach)
    # Longer than the wait for the thread, so that a slow server always gives the same cause.
    patience = seconds + 1
    if target.scheme == "http":
        return HTTPConnection(address, port, timeout=patience)
    return HTTPSConnection(
        address, port, timeout=patience, ssl_context=_tls(), server_hostname=host
    )


def _checked(addresses: list[str], reach: Reach) -> str:
    for address in map(ipaddress.ip_address, addresses):
        is_special = address.is_multicast or any(address in network for network in _SPECIAL)
        is_routed = address.version == 4 or address in _PUBLIC_IPV6
        is_public = address.is_global and is_routed and not is_special
        if not (is_public or (reach == "local" and address.is_loopback)):
            raise NoAnswer("NotPublic")
    # IPv4 first, as Lambda has no other way out.
    return min(addresses, key=lambda address: ":" in address)


@functools.cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
