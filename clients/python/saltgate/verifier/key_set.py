"""The service's public keys, cached."""

import threading
from contextlib import suppress

from joserfc.errors import JoseError
from joserfc.jwk import RSAKey

from ..clock import Clock
from ..errors import BadRequest, Unavailable
from ..transport import Transport

_MAX_AGE_SECONDS = 300  # So long may a key that was withdrawn still be trusted.
_UNKNOWN_KEY_PAUSE_SECONDS = 5  # Anyone can send a key id that we do not know.
_OUTAGE_PAUSE_SECONDS = 30
_PATH = ".well-known/jwks.json"


class FetchDue(Exception):
    """The answer needs the network, and the caller must not block."""


class KeySet:
    def __init__(self, service: Transport, clock: Clock) -> None:
        self._service = service
        self._clock = clock
        self._keys: dict[str, RSAKey] = {}
        self._tried_at = float("-inf")
        self._problem: str | None = None
        self._fetching = threading.Lock()

    def find(self, key_id: str, *, may_fetch: bool) -> RSAKey | None:
        """The key, or None if the service has none by that id."""
        known = key_id in self._keys
        if self._is_due(key_id):
            if not may_fetch:
                raise FetchDue
            # While one thread fetches, those that have their key go on with it.
            if self._fetching.acquire(blocking=not known):
                try:
                    if self._is_due(key_id):
                        self._fetch()
                finally:
                    self._fetching.release()
        key = self._keys.get(key_id)
        if key is None and self._problem:
            raise Unavailable(f"The keys for checking a JWT could not be fetched. {self._problem}")
        return key

    def _is_due(self, key_id: str) -> bool:
        pause = _UNKNOWN_KEY_PAUSE_SECONDS
        if key_id in self._keys:
            pause = _OUTAGE_PAUSE_SECONDS if self._problem else _MAX_AGE_SECONDS
        return not 0 <= self._clock.now() - self._tried_at < pause

    def _fetch(self) -> None:
        try:
            self._keys, self._problem = self._download(), None
        except (Unavailable, BadRequest) as error:
            self._problem = str(error)  # The keys that we have stay in use.
        self._tried_at = self._clock.now()

    def _download(self) -> dict[str, RSAKey]:
        response = self._service.request("GET", _PATH)
        if response.status_code == 200:
            with suppress(JoseError, ValueError, LookupError, TypeError, RecursionError):
                return {
                    jwk["kid"]: RSAKey.import_key({"kty": "RSA", "n": jwk["n"], "e": jwk["e"]})
                    for jwk in response.json()["keys"]
                    if jwk["kty"] == "RSA"
                }
        raise Unavailable(
            f"{self._service.url}/{_PATH} gave no key set (HTTP {response.status_code})."
        )
