"""Showing the session to others: the app's own API, and OpenID Connect clients."""

import httpx

from ..auth import JwtAuth, SessionAuth
from ..errors import BadRequest, NotPossible
from ..readers import read_consent
from ..results import Consent
from .base import ClientBase


class BackendCalls(ClientBase):
    def auth(self, *origins: str, jwt: bool = False) -> httpx.Auth:
        """Return an httpx auth object that signs requests to your API, plain or async.

        A request to any other origin raises `BadRequest`, and one with no session `NotLoggedIn`.

        Args:
            origins: Where the token may be sent. The default is the service's own origin.
            jwt: Send `jwt()` as a Bearer token, and not the session's device-bound token.

        Raises:
            BadRequest: An origin is not HTTPS, and not on this machine.
        """
        urls = origins or [self._connection.url]
        if jwt:
            return JwtAuth(urls, self._jwts)
        return SessionAuth(urls, self._connection, self._vault, self._tokens, self._retries)

    def jwt(self) -> str:
        """Return a JWT for your backend that has time left. It is renewed when needed.

        Raises:
            NotLoggedIn: There is no session, or the renewal found it over.
            NotAllowed: The session still needs a second factor, or the stack issues no JWTs.
        """
        return self._jwts.current()

    def approve(self, request: str, *, consent: bool = False) -> str:
        """Log an OpenID Connect client in as this user, and return the URL to send its browser to.

        Approve only a request that the user started: whoever opens that URL may be logged in.

        Args:
            request: The client's /authorize URL, or its query string.
            consent: The user has agreed to what a third party's or unlisted client asks for.

        Raises:
            BadRequest: The request is not valid, or is for another service.
            NotPossible: The client is another app's, or it asks for a newer login. Or the `reason`
                is "consent" or "terms", which the user has yet to give or accept.
        """
        address, mark, query = request.strip().partition("?")
        if not mark or "=" in address:
            query = request.strip()
        elif address not in ("", f"{self._connection.url}/authorize"):
            raise BadRequest(f"The request must start with {self._connection.url}/authorize?")
        body = {"request": query, "consent": consent or None}
        return self._send("approve", body).get("redirectTo", str)

    def consents(self) -> list[Consent]:
        """Return what the user has let other people's clients do, newest first."""
        return [read_consent(item) for item in self._send("GET consents").objects("consents")]

    def remove_consent(self, consent_id: str) -> None:
        """Withdraw a consent from `consents()`, and end that client's sessions.

        Raises:
            NotPossible: The account has no such consent.
        """
        self._end("removeConsent", {"consentId": consent_id}, done_if=NotPossible)
