"""HTTP to one service. Whatever goes wrong on the way becomes one of our errors."""

import json
import ssl
import threading
from typing import Any

import httpx
import socksio

from . import environment
from .errors import BadRequest, Unavailable
from .text import printable
from .urls import secure_url, without_query


def as_json(fields: dict[str, Any]) -> bytes:
    try:
        return json.dumps(fields, allow_nan=False).encode()
    except (TypeError, ValueError) as error:
        raise BadRequest(f"A value cannot be sent as JSON: {error}.") from None


class Transport:
    def __init__(self, url: str, transport: httpx.BaseTransport | None, seconds: float) -> None:
        self._parsed = secure_url(url)
        self.url = without_query(self._parsed).rstrip("/")
        self._given = transport
        self._timeout = httpx.Timeout(seconds, connect=min(seconds, 5))
        self._http: httpx.Client | None = None
        self._opening = threading.Lock()
        self._through = ""

    def close(self) -> None:
        if self._http:
            self._http.close()

    def request(self, method: str, path: str, **options: Any) -> httpx.Response:
        """`options` are httpx's. Redirects are never followed."""
        try:
            return self._opened().request(method, f"{self.url}/{path}", **options)
        # httpx passes on what socksio raises, and what a host name with an empty label raises.
        except (httpx.RequestError, socksio.SOCKSError, UnicodeError) as error:
            cause = printable(str(error)) or type(error).__name__
            message = f"No reply from {self.url}{self._through} ({cause})."
            if "CERTIFICATE_VERIFY_FAILED" in cause:
                message += " To trust a private authority, name its certificate in SSL_CERT_FILE."
            raise Unavailable(message) from error

    def _opened(self) -> httpx.Client:
        # Not before the first request: a logout must work here even if a variable is wrong.
        with self._opening:
            if self._http is None:
                transport = self._given or self._from_environment()
                self._http = httpx.Client(transport=transport, timeout=self._timeout)
            return self._http

    def _from_environment(self) -> httpx.BaseTransport:
        if self._parsed.scheme == "http":  # Loopback: no certificates need to be loaded.
            return _LocalhostTransport(verify=ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT))
        context, proxy = environment.tls_context(), None
        if found := environment.proxy_for(self._parsed):
            variable, proxy = found
            self._through = f" through the proxy in {variable}"
            if proxy.url.scheme == "https":
                proxy.ssl_context = context
        return _LocalhostTransport(verify=context, proxy=proxy)


class _LocalhostTransport(httpx.HTTPTransport):
    """Takes *.localhost to this machine, as browsers do. Some systems would ask DNS for it."""

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        host = request.url.raw_host.decode().removesuffix(".")
        if host == "localhost" or host.endswith(".localhost"):
            request = httpx.Request(
                request.method,
                request.url.copy_with(host="localhost"),
                headers=request.headers,
                stream=request.stream,
                extensions={**request.extensions, "sni_hostname": host},
            )
        return super().handle_request(request)
