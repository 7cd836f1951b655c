"""The session's JWT. It is kept in memory only, since a refresh gives another."""

import threading
from dataclasses import dataclass

from .connection import Connection
from .errors import Unavailable
from .retries import Retries
from .tokens import Tokens

_MARGIN_SECONDS = 60  # As far as this device's clock can be wrong without being corrected.


@dataclass(frozen=True, repr=False)
class _Jwt:
    value: str
    session_id: str
    renew_at: int
    expires_at: int


class Jwts:
    def __init__(self, connection: Connection, tokens: Tokens, retries: Retries) -> None:
        self._connection = connection
        self._tokens = tokens
        self._retries = retries
        self._held: _Jwt | None = None
        self._lock = threading.Lock()

    def current(self, refused: str | None = None) -> str:
        """A JWT of the stored session that has time left, and is not the one just refused."""
        with self._lock:
            pair, held = self._tokens.stored(), self._held
            if held and (held.session_id != pair.session_id or held.value == refused):
                held = None
            if held and self._connection.now() < held.renew_at:
                return held.value
            try:
                self._held = held = self._retries.repeat(lambda: self._fetch(pair.user_id))
            except Unavailable:
                if not held or held.expires_at <= self._connection.now():
                    raise
            return held.value

    def drop(self) -> None:
        self._held = None

    def _fetch(self, user_id: str) -> _Jwt:
        data = self._tokens.refresh_for_jwt(user_id)
        expires_at = data.time("jwtExpiresAt")
        margin = min(_MARGIN_SECONDS, max(0, expires_at - self._connection.now()) // 2)
        value = data.matching("jwt", r"[A-Za-z0-9._-]{1,8192}")
        return _Jwt(value, data.token("sessionId"), expires_at - margin, expires_at)
