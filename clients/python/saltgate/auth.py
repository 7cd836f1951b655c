"""Signing requests to the app's own API, as httpx auth objects."""

from collections.abc import AsyncGenerator, Generator, Iterable

import httpx
from anyio import to_thread

from .connection import Connection
from .errors import BadRequest
from .jwts import Jwts
from .replies import LOGGED_OUT, OUTSIDE_TIME_WINDOW, TOKEN_STALE, Reply
from .retries import Retries
from .tokens import Tokens
from .urls import origin, secure_url, without_query
from .vault import TokenPair, Vault

_REFUSALS = (401, 403)
# Only the service may say that a session is over, so on an API's 40003 the refresh asks it.
_WORTH_A_REFRESH = (None, LOGGED_OUT, TOKEN_STALE, OUTSIDE_TIME_WINDOW)

Flow = Generator[httpx.Request, httpx.Response, None]


class _OriginAuth(httpx.Auth):
    """Runs `auth_flow` for the named origins only, for httpx's plain and async clients alike."""

    def __init__(self, urls: Iterable[str]) -> None:
        self._origins = {origin(secure_url(url)) for url in urls}

    def sync_auth_flow(self, request: httpx.Request) -> Flow:
        self._require_origin(request)
        request.read()  # A streamed body could not be sent twice.
        flow = self.auth_flow(request)
        following: httpx.Request | None = next(flow)
        while following is not None:
            response = yield following
            if response.status_code in _REFUSALS:  # Any other reply may be streamed.
                response.read()
            following = _resume(flow, response)

    async def async_auth_flow(
        self, request: httpx.Request
    ) -> AsyncGenerator[httpx.Request, httpx.Response]:
        self._require_origin(request)
        await request.aread()
        flow = self.auth_flow(request)
        # The keyring, the lock and a refresh all block, so they stay off the event loop.
        following: httpx.Request | None = await to_thread.run_sync(flow.__next__)
        while following is not None:
            response = yield following
            if response.status_code not in _REFUSALS:
                return
            await response.aread()
            following = await to_thread.run_sync(_resume, flow, response)

    def _require_origin(self, request: httpx.Request) -> None:
        if origin(request.url) not in self._origins:
            raise BadRequest(
                f"The token is not sent to {origin(request.url)}: "
                "name that origin in auth(), or make the request without auth."
            )

    def _still_ours(self, hop: httpx.Request) -> bool:
        # httpx takes the token off a redirect's last hop if any hop left the origin.
        return "Authorization" in hop.headers and origin(hop.url) in self._origins


class SessionAuth(_OriginAuth):
    """Sends the session's token, with a proof by the device's key."""

    def __init__(
        self,
        urls: Iterable[str],
        connection: Connection,
        vault: Vault,
        tokens: Tokens,
        retries: Retries,
    ) -> None:
        super().__init__(urls)
        self._connection = connection
        self._vault = vault
        self._tokens = tokens
        self._retries = retries

    def auth_flow(self, request: httpx.Request) -> Flow:
        pair = self._retries.repeat(self._tokens.usable)
        renewed = False
        while True:
            response = yield self._signed(request, pair)
            if response.status_code not in _REFUSALS:
                return
            if response.request is not request:
                # httpx followed a redirect with a proof made for the first URL. Only the last
                # hop is signed and sent again: the first has had its effect.
                request = response.request
                if not self._still_ours(request):
                    return
            elif renewed or Reply(response).rc not in _WORTH_A_REFRESH:
                return
            else:
                # This also corrects the clock, which a gateway's refusal says nothing about.
                pair, renewed = self._renew(pair), True

    def _renew(self, pair: TokenPair) -> TokenPair:
        return self._retries.repeat(lambda: self._tokens.renew(pair))

    def _signed(self, request: httpx.Request, pair: TokenPair) -> httpx.Request:
        device, url = self._vault.read().device, without_query(request.url)
        now = self._connection.now()
        request.headers.update(device.dpop_headers(request.method, url, now, pair.token))
        return request


class JwtAuth(_OriginAuth):
    """Sends a JWT as a Bearer token."""

    def __init__(self, urls: Iterable[str], jwts: Jwts) -> None:
        super().__init__(urls)
        self._jwts = jwts

    def auth_flow(self, request: httpx.Request) -> Flow:
        jwt = self._jwts.current()
        request.headers["Authorization"] = f"Bearer {jwt}"
        response = yield request
        # A 403 is the backend's verdict on a JWT that it accepts, so another would not help.
        if response.status_code == 401 and self._still_ours(hop := response.request):
            hop.headers["Authorization"] = f"Bearer {self._jwts.current(refused=jwt)}"
            yield hop


def _resume(flow: Flow, response: httpx.Response) -> httpx.Request | None:
    try:
        return flow.send(response)
    except StopIteration:
        return None
