"""One signed request to the service, on the service's clock."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import httpx

from .clock import Clock
from .errors import BadRequest, SaltgateError
from .replies import OUTSIDE_TIME_WINDOW, Data, Reply
from .schemes import Prover
from .transport import Transport, as_json
from .vault import Record

_TIMEOUT_SECONDS = 30  # API Gateway itself gives up after that.
_WAKE_TIMEOUT_SECONDS = 3
# A language tag, or a POSIX locale such as zh_CN.UTF-8.
_LANGUAGE = re.compile(r"([A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{1,8}){0,3})(?:[.@][\w@-]{1,30})?")


class Connection:
    def __init__(
        self, url: str, transport: httpx.BaseTransport | None, clock: Clock, language: str | None
    ) -> None:
        self._transport = Transport(url, transport, _TIMEOUT_SECONDS)
        self.url = self._transport.url
        self.clock = clock
        self._clock_error = 0.0
        self._headers = {"Accept-Language": _language_tag(language)} if language else {}

    def close(self) -> None:
        self._transport.close()

    def now(self) -> int:
        """The server's time, as far as it is known."""
        return int(self.clock.now() + self._clock_error)

    def get_public(self, route: str, query: dict[str, str]) -> Data:
        """Call a route that needs no device."""
        return Reply(self._transport.request("GET", route, params=query)).result()

    def send(
        self,
        record: Record,
        route: str,
        body: dict[str, Any] | None = None,
        *,
        token: str | None = None,
        prover: Prover | None = None,
    ) -> Data:
        """Call a route, such as "logout" or "GET me", as the record's device.

        Only a wrong clock is retried here.
        """
        fields = {name: value for name, value in (body or {}).items() if value is not None}
        reply = self._exchange(record, route, fields, token, prover)
        if reply.rc == OUTSIDE_TIME_WINDOW:
            reply = self._exchange(record, route, fields, token, prover)
        return reply.result()

    @contextmanager
    def waking_login(self) -> Iterator[None]:
        """Have the login function start while the block runs. The request names nobody."""

        def wake() -> None:
            with suppress(SaltgateError):
                self._transport.request("GET", "login", timeout=_WAKE_TIMEOUT_SECONDS)

        thread = threading.Thread(target=wake, daemon=True)
        thread.start()
        yield
        thread.join()  # A request that overtook it would start a second cold function.

    def _exchange(
        self,
        record: Record,
        route: str,
        body: dict[str, Any],
        token: str | None,
        prover: Prover | None,
    ) -> Reply:
        method, route = ("GET" if route.startswith("GET ") else "POST"), route.removeprefix("GET ")
        url, now, device = f"{self.url}/{route}", self.now(), record.device
        headers = self._headers | device.dpop_headers(method, url, now, token)
        options: dict[str, Any] = {"params": body or None}
        if method == "POST":
            proof = prover.prove(url, now, device.thumbprint, body) if prover else {}
            options = {"content": as_json({**body, **proof})}
            headers["Content-Type"] = "application/json"
        reply = Reply(self._transport.request(method, route, headers=headers, **options))
        if reply.data.optional("serverTime", int) is not None:
            self._clock_error = reply.data.time("serverTime") + 0.5 - self.clock.now()
        return reply


def _language_tag(language: str) -> str:
    if found := _LANGUAGE.fullmatch(language.strip()):
        return found[1].replace("_", "-")
    raise BadRequest("The language must be a tag such as en or zh-CN.")
