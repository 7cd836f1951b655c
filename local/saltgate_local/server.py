"""Serves a stack over HTTP on loopback, with waitress."""

import logging
import os
import re
import socket
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from http import HTTPStatus
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from waitress import wasyncore
from waitress.server import create_server

from saltgate_local import demo_provider, gateway, site
from saltgate_local.errors import SetupError
from saltgate_local.gateway import Headers, Reply
from saltgate_local.stack import Stack

THREADS = 32
UNLOGGED = ("/local/", "/page/", "/favicon.ico")

log = logging.getLogger(__name__)
# More requests than threads is no fault here, and waitress would warn of each.
logging.getLogger("waitress.queue").setLevel(logging.ERROR)


def running(stack: Stack, port: int = 0) -> AbstractContextManager[str]:
    """Serves `stack` from a thread, and yields the base URL. Port 0 picks a free one."""
    return serving(partial(_application, stack), port)


@contextmanager
def serving(
    application_for: Callable[[int], WSGIApplication], port: int, host: str = "127.0.0.1"
) -> Iterator[str]:
    listener = _listen(host, port)
    port = listener.getsockname()[1]
    channels: dict[int, Any] = {}
    server: Any = create_server(
        application_for(port),
        map=channels,
        sockets=[listener],
        threads=THREADS,
        connection_limit=400,
        max_request_body_size=gateway.MAX_BODY_BYTES,
        max_request_header_size=gateway.MAX_HEAD_BYTES,
        clear_untrusted_proxy_headers=False,  # the gateway passes them on, and nothing trusts them
        asyncore_use_poll=True,
        ident="saltgate",
    )
    thread = threading.Thread(target=server.run, name="saltgate-http", daemon=True)
    thread.start()
    try:
        yield f"http://{host}:{port}"
    finally:
        _stop(server, channels)
        thread.join()


def _stop(server: Any, channels: dict[int, Any]) -> None:
    server.task_dispatcher.shutdown()  # lets the requests in hand finish
    # The loop may wake for another reason, and must not close the trigger while we pull it.
    pulling = threading.Lock()

    def close_channels() -> None:
        with pulling:
            wasyncore.close_all(channels)

    with pulling:
        server.trigger.pull_trigger(close_channels)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise SetupError(
            f"Port {port} cannot be used: {cause}. Choose another with --port."
        ) from error


def _application(stack: Stack, port: int) -> WSGIApplication:
    suffix = "" if port == 80 else f":{port}"
    default_host = f"127.0.0.1{suffix}"
    usual_hosts = {default_host, f"localhost{suffix}"}
    provider = demo_provider.DemoProvider(port)

    def answer(method: str, target: str, environ: WSGIEnvironment) -> Reply:
        path = target.partition("?")[0]
        headers = request_headers(environ)
        host = headers.get("host", "").lower()
        # No DNS server is asked about a name under .localhost, so no other site can take one.
        is_ours = re.fullmatch(rf"([a-z0-9-]+\.)+localhost{suffix}", host)
        own_hosts = usual_hosts | {host} if is_ours else usual_hosts
        if path.startswith(f"{demo_provider.PATH}/") and host in own_hosts:
            return provider.answer(target, environ["wsgi.input"].read())
        if site.owns(path):
            return site.answer(stack, method, path, headers, own_hosts)
        # The domain decides which `htu` is right, so a caller may pick only among our own names.
        domain = host if host in own_hosts else default_host
        body = environ["wsgi.input"].read()
        reply = stack.request(method, target, headers, body, environ["REMOTE_ADDR"], domain)
        return site.with_panel(reply) if host in own_hosts else reply

    def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = time.perf_counter()
        method = environ["REQUEST_METHOD"]
        target = _text(environ["REQUEST_URI"])
        path = target.partition("?")[0]
        # A mistyped URL can hold anything, a password too, so only known routes are named.
        known = stack.route_for(method, path)
        route = f"{method} {known}" if known not in (None, "/{stray+}") else "(no such route)"
        try:
            reply = answer(method, target, environ)
        except Exception:
            log.exception("%s failed", route)
            reply = gateway.refusal(500, "Internal Server Error")
        if not path.startswith(UNLOGGED):
            log.info("%s %d %.0f ms", route, reply.status, (time.perf_counter() - started) * 1000)
        length = [] if reply.status == 204 else [("content-length", str(len(reply.body)))]
        status = f"{reply.status} {HTTPStatus(reply.status).phrase}"
        start_response(status, [*reply.headers.items(), *length])
        return [b"" if method == "HEAD" else reply.body]

    return application


def request_headers(environ: WSGIEnvironment) -> Headers:
    return Headers(
        (name.removeprefix("HTTP_").replace("_", "-"), _text(value))
        for name, value in environ.items()
        if name.startswith("HTTP_") or name in ("CONTENT_TYPE", "CONTENT_LENGTH")
    )


def _text(value: str) -> str:
    """WSGI hands bytes over as Latin-1, and the gateway reads them as UTF-8."""
    return value.encode("latin-1").decode(errors="replace")
