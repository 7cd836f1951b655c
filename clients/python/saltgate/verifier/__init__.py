"""For a backend: who sent this request? Nothing here touches a keyring or a disk."""

from collections.abc import Iterable, Mapping
from typing import Self

import httpx
from anyio import to_thread

from ..clock import Clock, SystemClock
from ..errors import BadRequest, NotLoggedIn
from ..results import Caller, Machine
from ..scopes import scope_list
from ..transport import Transport
from .access_tokens import AccessTokens
from .callers import Claims, machine_in, user_in
from .introspection import Introspection
from .key_set import FetchDue, KeySet
from .request import Request, read_request

_TIMEOUT_SECONDS = 5


class Verifier:
    """Checks the token of a request to your backend. Make one, and share it among threads.

    It checks a JWT by itself, with the service's cached public keys. It sends any other token
    to /introspect, which needs a client with a secret.

    A bound JWT needs a DPoP proof, which this object accepts once. Another process would accept
    the same proof again, for the same method and URL, for up to two minutes.

    Args:
        url: The service's public URL, which is its JWTs' issuer.
        app: The bundleId of the app whose users may call.
        client_id: A client of that app that has a secret, for /introspect.
        client_secret: Its secret.
        audience: An API's key in the app's settings. Then only tokens for that API pass, and the
            app's own do not.
        scopes: Scopes that every token must have.
        introspect_jwts: Send JWTs to /introspect too, so that a logout always counts at once.
        transport: An httpx transport. With one, the proxy and certificate variables are not read.
        clock: An object with `now()`, for tests.

    Raises:
        BadRequest: The URL is not valid, the app or audience is empty, or half a client is given.
    """

    def __init__(
        self,
        url: str,
        app: str,
        client_id: str | None = None,
        client_secret: str | None = None,
        *,
        audience: str | None = None,
        scopes: Iterable[str] = (),
        introspect_jwts: bool = False,
        transport: httpx.BaseTransport | None = None,
        clock: Clock | None = None,
    ) -> None:
        app = (app or "").partition(":")[0].strip()  # Clients may add the scheme.
        if not app:
            raise BadRequest("Name the app whose users may call, by its bundleId.")
        if audience is not None and not audience.strip():  # An unset variable opens nothing.
            raise BadRequest("The audience is empty: give the API's key, or leave it out.")
        if bool(client_id) != bool(client_secret):
            raise BadRequest("Give both client_id and client_secret, or neither.")
        if introspect_jwts and not client_id:
            raise BadRequest("introspect_jwts needs a client_id and a client_secret.")
        self._introspect_jwts = introspect_jwts
        self._scopes = scope_list(scopes)
        clock = clock or SystemClock()
        self._service = service = Transport(url, transport, _TIMEOUT_SECONDS)
        issuers = (service.url, url.strip().rstrip("/"))
        self._jwts = AccessTokens(KeySet(service, clock), issuers, audience or app, clock)
        self._introspection = None
        if client_id and client_secret:
            form = {"client_id": client_id, "client_secret": client_secret}
            form |= {"resource": audience} if audience else {}
            self._introspection = Introspection(service, audience or app, form)

    def close(self) -> None:
        """Close the connections to the service."""
        self._service.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def check(
        self, method: str, url: object, headers: Mapping[str, str], *, scopes: Iterable[str] = ()
    ) -> Caller:
        """Return the user who sent a request. A machine's token does not pass.

        Args:
            method: The request's method.
            url: The URL that the caller used, as text or as your framework's URL object. A proof
                is signed for it, so behind a proxy give the public one.
            headers: The request's headers. Their names may be in any case.
            scopes: Further scopes that this request needs.

        Raises:
            NotLoggedIn: The token is missing, expired, revoked or for another audience. Answer 401.
            NotAllowed: The token lacks a scope. Answer 403.
            Unavailable: The service could not be asked, or refuses the client. Answer 503.
        """
        return user_in(self._claims(read_request(method, url, headers)), self._needed(scopes))

    async def check_async(
        self, method: str, url: object, headers: Mapping[str, str], *, scopes: Iterable[str] = ()
    ) -> Caller:
        """Do as `check` does, with any call to the service on a worker thread.

        Args:
            scopes: Further scopes that this request needs.
        """
        claims = await self._claims_async(read_request(method, url, headers))
        return user_in(claims, self._needed(scopes))

    def check_machine(
        self, method: str, url: object, headers: Mapping[str, str], *, scopes: Iterable[str] = ()
    ) -> Machine:
        """Do as `check` does, but let only a machine pass. This needs an `audience`.

        Args:
            scopes: Further scopes that this request needs.
        """
        return machine_in(self._claims(read_request(method, url, headers)), self._needed(scopes))

    async def check_machine_async(
        self, method: str, url: object, headers: Mapping[str, str], *, scopes: Iterable[str] = ()
    ) -> Machine:
        """Do as `check_machine` does, with any call to the service on a worker thread.

        Args:
            scopes: Further scopes that this request needs.
        """
        claims = await self._claims_async(read_request(method, url, headers))
        return machine_in(claims, self._needed(scopes))

    def _needed(self, scopes: Iterable[str]) -> list[str]:
        return self._scopes + scope_list(scopes)

    async def _claims_async(self, request: Request) -> Claims:
        if request.has_jwt and not self._introspect_jwts:
            try:
                return self._jwts.check(request, may_fetch=False)
            except FetchDue:
                pass
        return await to_thread.run_sync(self._claims, request)

    def _claims(self, request: Request) -> Claims:
        if request.has_jwt and not self._introspect_jwts:
            return self._jwts.check(request, may_fetch=True)
        if self._introspection is None:
            raise NotLoggedIn(
                "The token is not a JWT. Send a JWT, or give Verifier a client_id and a "
                "client_secret to check session tokens too."
            )
        return self._introspection.check(request)
