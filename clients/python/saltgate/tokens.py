"""The session's tokens: sending, refreshing and dropping them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from .connection import Connection
from .errors import NotLoggedIn, SaltgateError
from .replies import Data, GatewayRefusal, StaleToken
from .schemes import Prover
from .vault import Record, TokenPair, Vault


def read_pair(data: Data) -> TokenPair:
    return TokenPair(
        data.user_id(),
        data.token("sessionId"),
        data.token("token"),
        data.token("refreshToken"),
        data.time("expiresAt"),
    )


class Tokens:
    def __init__(self, connection: Connection, vault: Vault) -> None:
        self._connection = connection
        self._vault = vault

    def stored(self) -> TokenPair:
        return _pair_in(self._vault.read())

    def keep(self, pair: TokenPair) -> TokenPair | None:
        """Store a new session's tokens, and return those that they replace."""
        with self._vault.edit() as record:
            replaced, record.pair = record.pair, pair
        return replaced

    def forget(self, session_id: str) -> TokenPair | None:
        """Take a session's tokens out of the storage, but not those of a login made since."""
        with self._vault.edit() as record:
            pair = record.pair
            if pair is None or pair.session_id != session_id:
                return None
            record.pair = None
        return pair

    def ender(self, pair: TokenPair) -> Callable[[], None]:
        """A call that ends a session which is no longer stored. It may be repeated."""

        def log_out() -> None:
            self._connection.send(self._vault.read(), "logout", token=pair.token)

        def end() -> None:
            nonlocal pair
            with suppress(NotLoggedIn):
                if not self._expired(pair):
                    with suppress(StaleToken, GatewayRefusal):
                        return log_out()
                pair = read_pair(self._refresh(self._vault.read(), pair))
                return log_out()

        return end

    def try_to_end(self, pair: TokenPair | None) -> None:
        """End a session that nobody wants. If that fails, it expires by itself."""
        if pair is not None:
            with suppress(SaltgateError):
                self.ender(pair)()

    def usable(self) -> TokenPair:
        pair = self.stored()
        return self.renew(pair) if self._expired(pair) else pair

    def renew(self, stale: TokenPair) -> TokenPair:
        """Tokens newer than `stale`: those that another thread or process got, or else new ones."""
        pair = self._replace(stale)
        # After a lost reply the server repeats its pair, which may have expired by now.
        return self._replace(pair) if self._expired(pair) else pair

    def refresh_for_jwt(self, user_id: str) -> Data:
        """The reply of a refresh that asks for a JWT."""
        with self._vault.edit() as record:
            _require_user(record, user_id)
            return self._refresh_stored(record, jwt=True)

    def send(
        self, route: str, body: dict[str, Any] | None = None, prover: Prover | None = None
    ) -> Data:
        """Call a route with the token, refreshing it if need be."""
        pair = self.usable()
        try:
            return self._send_with(pair, route, body, prover)
        except (StaleToken, GatewayRefusal):
            return self._send_with(self.renew(pair), route, body, prover)

    def _send_with(
        self, pair: TokenPair, route: str, body: dict[str, Any] | None, prover: Prover | None
    ) -> Data:
        try:
            return self._connection.send(
                self._vault.read(), route, body, token=pair.token, prover=prover
            )
        except NotLoggedIn:
            with self._vault.edit() as record:
                if record.pair == pair:
                    record.pair = None
            raise

    def _replace(self, stale: TokenPair) -> TokenPair:
        with self._vault.edit() as record:
            _require_user(record, stale.user_id)
            if record.pair == stale:
                self._refresh_stored(record)
            return _pair_in(record)

    def _refresh_stored(self, record: Record, *, jwt: bool = False) -> Data:
        # The caller holds the lock: a refresh token that is sent late ends its session.
        try:
            data = self._refresh(record, _pair_in(record), jwt=jwt)
        except NotLoggedIn:
            record.pair = None
            raise
        record.pair = read_pair(data)
        return data

    def _refresh(self, record: Record, pair: TokenPair, *, jwt: bool = False) -> Data:
        body = {"refreshToken": pair.refresh_token, "jwt": jwt or None}
        return self._connection.send(record, "refresh", body)

    def _expired(self, pair: TokenPair) -> bool:
        return pair.expires_at <= self._connection.now()


def _pair_in(record: Record) -> TokenPair:
    if record.pair is None:
        raise NotLoggedIn("Nobody is logged in on this device: log in first.")
    return record.pair


def _require_user(record: Record, user_id: str) -> None:
    if _pair_in(record).user_id != user_id:
        raise NotLoggedIn("Another account has logged in on this device meanwhile.")
