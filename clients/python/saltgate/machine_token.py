"""A token for a program that acts for no user (RFC 6749 §4.4)."""

import json
import threading
from collections.abc import Iterable
from typing import NamedTuple, Self

import httpx

from .clock import Clock, SystemClock
from .errors import NotAllowed, ProtocolError, Unavailable
from .replies import Data, Reply
from .retries import Retries
from .scopes import scope_list
from .text import printable
from .transport import Transport

_TIMEOUT_SECONDS = 10
_MARGIN_SECONDS = 60


class _Held(NamedTuple):
    value: str
    renew_at: float
    expires_at: float


class MachineToken:
    """Fetches a machine's token, and renews it in time. Make one, and share it among threads.

    Args:
        url: The service.
        client_id: A client that has the grant client_credentials.
        client_secret: Its secret.
        resource: The API that the token is for. Without it, the scopes choose the API.
        scopes: What to ask for. The default is all that the client may have there.
        transport: An httpx transport. With one, the proxy and certificate variables are not read.
        clock: An object with `now()` and `sleep(seconds)`, for tests.

    Raises:
        BadRequest: The URL is not valid.
    """

    def __init__(
        self,
        url: str,
        client_id: str,
        client_secret: str,
        *,
        resource: str | None = None,
        scopes: Iterable[str] = (),
        transport: httpx.BaseTransport | None = None,
        clock: Clock | None = None,
    ) -> None:
        self._service = Transport(url, transport, _TIMEOUT_SECONDS)
        self._clock = clock or SystemClock()
        form = {
            "grant_type": "client_credentials",
            "client_id": client_id,
            "client_secret": client_secret,
            "resource": resource,
            "scope": " ".join(scope_list(scopes)),
        }
        self._form = {name: value for name, value in form.items() if value}
        self._held: _Held | None = None
        self._lock = threading.Lock()

    def close(self) -> None:
        """Close the connections to the service."""
        self._service.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def get(self, *, refused: str | None = None) -> str:
        """Return a JWT that has time left, to send as a Bearer token.

        Args:
            refused: A token that the API has just refused. It is not given again.

        Raises:
            NotAllowed: The service refuses the client. `reason` is OAuth's word for why.
            Unavailable: The service gave no answer, and the last token has run out.
        """
        with self._lock:
            held = self._held if self._held and self._held.value != refused else None
            now = self._clock.now()
            if held is None or held.expires_at <= now:
                held = Retries(self._clock).repeat(self._fetch)
            elif held.renew_at <= now:
                try:
                    held = self._fetch()
                except Unavailable:
                    if held.expires_at <= self._clock.now():
                        raise
                    # So that not every call waits for a service that is down.
                    held = held._replace(renew_at=self._clock.now() + _TIMEOUT_SECONDS)
            self._held = held
            return held.value

    def _fetch(self) -> _Held:
        asked_at = self._clock.now()
        response = self._service.request("POST", "token", data=self._form)
        try:
            data = Data(json.loads(response.content))
        except (ValueError, RecursionError):
            data = Data(None)
        if response.status_code == 200:
            value = data.matching("access_token", r"[A-Za-z0-9._-]{1,8192}")
            seconds = data.time("expires_in")
            expires_at = asked_at + seconds
            return _Held(value, expires_at - min(_MARGIN_SECONDS, seconds / 2), expires_at)
        if response.status_code in (400, 401) and (error := data.optional("error", str)):
            why = printable(f"({error}). {data.optional('error_description', str) or ''}")
            raise NotAllowed(f"The service gives this client no token {why.strip()}", reason=error)
        Reply(response).result()
        raise ProtocolError("The reply of /token is not OAuth's: check the URL.")
