"""Every request that proves a password, an imported account's first login included."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from .connection import Connection
from .errors import BadRequest, WrongCredentials
from .migration import SealedPassword
from .passwords import encode_password
from .replies import Data
from .salts import Offer, Salts
from .schemes import Prover, Scheme
from .vault import Vault


class Proofs:
    def __init__(
        self,
        connection: Connection,
        vault: Vault,
        salts: Salts,
        app: str | None,
        scheme: Scheme,
        migrate: bool,
    ) -> None:
        self._connection = connection
        self._vault = vault
        self._salts = salts
        self._app = app
        self._scheme = scheme
        self._migrate = migrate

    def prove(self, account: str, password: bytes, send: Callable[[Prover], Data]) -> Data:
        """Send a proof to a route that also takes the session's token."""
        return self._prove(
            account, None, lambda offer: self._scheme.prover(password, offer.salt), send
        )

    def login(
        self,
        account: str,
        password: str,
        device_name: str | None = None,
        ticket: str | None = None,
        attempt: str | None = None,
    ) -> Data:
        """The reply of /login. The password is as typed, since an old hash was made from that."""
        secret = encode_password(password)
        declined = False

        def prepare(offer: Offer) -> Prover:
            nonlocal declined
            declined = offer.migration_key is not None and not self._may_migrate(account)
            if offer.migration_key and not declined:
                return self._move_in(account, password, offer.migration_key, ticket)
            # If /getSalt had to start, the stack is idle and /login will have to as well.
            with self._connection.waking_login() if offer.was_cold else nullcontext():
                return self._scheme.prover(secret, offer.salt)

        def send(prover: Prover) -> Data:
            body = {"deviceName": device_name, "ticket": ticket, "attempt": attempt}
            return self.send("login", account, body, prover)

        try:
            return self._prove(account, ticket, prepare, send)
        except WrongCredentials as error:
            if not declined:
                raise
            raise self._why_not(account, error) from None

    def send(
        self, route: str, account: str, body: dict[str, Any], prover: Prover | None = None
    ) -> Data:
        """Call a route that names the account, and takes no token."""
        body = {"account": account, "bundleId": self._app, **body}
        return self._connection.send(self._vault.read(), route, body, prover=prover)

    def _prove(
        self,
        account: str,
        ticket: str | None,
        prepare: Callable[[Offer], Prover],
        send: Callable[[Prover], Data],
    ) -> Data:
        """Send a proof, and a second one only if the first was made from stale facts."""
        cached = self._salts.cached(account)
        offer = Offer(cached) if cached else self._salts.fetch(account, ticket)
        prover = None
        try:
            prover = prepare(offer)
            data = send(prover)
        except WrongCredentials:
            wrong_time = prover and prover.depended_on_wrong_time(self._connection.now())
            fresh = self._salts.fetch(account, ticket)
            new_key = self._migrate and fresh.migration_key and not offer.migration_key
            if fresh.salt == offer.salt and not wrong_time and not new_key:
                raise
            data = send(prepare(fresh))
        except BadRequest as error:
            self._salts.rule_out_wrong_scheme(account, error)
            raise
        self._salts.note_use(account)
        return data

    def _may_migrate(self, account: str) -> bool:
        # A server that has been taken over could offer its key to anyone, to collect passwords.
        return self._migrate and not self._vault.read().has_used_signed_time(account)

    def _move_in(self, account: str, password: str, key: Data, ticket: str | None) -> Prover:
        secret, cost = encode_password(password), self._salts.cost_after()
        new = self._scheme.credential(secret, cost, replacing=True)
        self.send("migrate", account, {"ticket": ticket}, SealedPassword(key, password, new.fields))
        self._salts.keep(account, new.salt)
        self._salts.note_use(account)
        assert new.prover  # noqa: S101 (only signed-time is offered a key)
        return new.prover

    def _why_not(self, account: str, error: WrongCredentials) -> WrongCredentials:
        if self._vault.read().has_used_signed_time(account):
            return WrongCredentials(
                "This name has been used on this device before, and the service now asks for the "
                "password itself, as for an imported account. This device never sends it then. "
                "If the password is right, reset it. Or, if you know that the account was moved "
                "here since, log in once from another device.",
                rc=error.rc,
                reason="imported",
            )
        return WrongCredentials(
            f"{error} If the app's team says that its accounts have moved here from another "
            "system, log in once with migration on (migrate=True, or --migrate).",
            rc=error.rc,
        )
