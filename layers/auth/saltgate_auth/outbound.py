"""An HTTP request to a server that is not AWS's: one try, no redirect, bounded in time and size."""

import functools
import socket
import ssl
import threading
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import closing, suppress
from http.client import HTTPException

import msgspec
from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError
from urllib3.util import Url, parse_url

from .errors import Outage

LOOPBACK = ("127.0.0.1", "localhost", "[::1]")


class NoAnswer(Outage):
    """`cause` is TimedOut, TooLarge, NotHttps, or the class of the network's error."""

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
) -> Answer:
    """Any status is an answer, a redirect too. With `most_bytes=None` the body is left unread.

    A socket's time-out starts again with each byte, and a name look-up has none. So the exchange
    runs in a thread, which is cut off when `seconds` have passed in all.
    """
    try:
        target = parse_url(url)
        connection = _connection(target, seconds)
    except HTTPError as error:
        raise NoAnswer(type(error).__name__) from None
    outcome: Future[Answer] = Future()
    given_up, sockets = threading.Event(), list[socket.socket]()

    def exchange() -> Answer:
        connection.connect()
        sockets.append(connection.sock)
        if given_up.is_set():
            raise TimeoutError
        sent = {"User-Agent": "saltgate", **(headers or {})}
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
            with closing(connection):
                outcome.set_result(exchange())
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


def _connection(target: Url, seconds: float) -> HTTPConnection:
    host = (target.host or "").strip("[]")
    # Longer than the wait for the thread, so that a slow server always gives the same cause.
    patience = seconds + 1
    if target.scheme == "https" and host:
        return HTTPSConnection(host, target.port or 443, timeout=patience, ssl_context=_tls())
    if target.scheme == "http" and target.host in LOOPBACK:
        return HTTPConnection(host, target.port or 80, timeout=patience)
    raise NoAnswer("NotHttps")


@functools.cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
