"""Fetching an account's salt, and this device's cache of salts."""

from dataclasses import dataclass

from .connection import Connection
from .errors import BadRequest, NewDevice, SaltgateError, WrongCredentials, WrongScheme
from .passwords import Cost, stronger
from .replies import Data
from .results import Salt
from .schemes import HmacTime, Scheme, SignedTime
from .vault import Vault

_INVALID_FIELD = 50001
_COLD_SECONDS = 0.5  # More than a TLS handshake and a warm function take, less than a cold start.


@dataclass(frozen=True)
class Offer:
    """What /getSalt said."""

    salt: Salt
    migration_key: Data | None = None
    was_cold: bool = False


class Salts:
    def __init__(
        self, connection: Connection, vault: Vault, app: str | None, scheme: Scheme, cost: Cost
    ) -> None:
        self._connection = connection
        self._vault = vault
        self._app = app
        self._scheme = scheme
        self._cost = cost

    def fetch(self, account: str, ticket: str | None = None) -> Offer:
        body = {"account": account, "bundleId": self._app, "ticket": ticket}
        record, asked_at = self._vault.read(), self._connection.clock.now()
        try:
            data = self._connection.send(record, "getSalt", body)
        except WrongCredentials:
            self._expect_scheme(HmacTime.name)  # No other scheme admits that an account is missing.
            self.keep(account, None)
            raise
        was_cold = self._connection.clock.now() - asked_at > _COLD_SECONDS
        self._expect_scheme(data.get("scheme", str))
        salt = self._scheme.read_salt(data)
        key = data.optional("migrationKey", dict) if salt.cost else None
        self.keep(account, None if key else salt)  # Beside a key, the salt is a decoy.
        return Offer(salt, Data(key) if key else None, was_cold)

    def cached(self, account: str) -> Salt | None:
        record = self._vault.read()
        return record.salts.get(record.digest(self._scheme.name, account))

    def keep(self, account: str, salt: Salt | None) -> None:
        with self._vault.edit() as record:
            record.keep_salt(record.digest(self._scheme.name, account), salt)

    def note_use(self, account: str) -> None:
        """This device has set or proved the account's password, so it has nothing to migrate."""
        if self._scheme.name == SignedTime.name:
            with self._vault.edit() as record:
                record.note_signed_time(account)

    def rotation_due(self, account: str) -> bool:
        salt = self.cached(account)
        return salt is not None and salt.cost not in (None, self.cost_after(salt.cost))

    def cost_after(self, *old: Cost | None) -> Cost:
        """A client with a low cost never undoes what one with a higher cost has set."""
        return stronger(self._cost, *filter(None, old))

    def is_gone(self, account: str, old: Salt) -> bool:
        """Whether the account that had this salt is no more. A missing one gets a decoy."""
        try:
            return self.fetch(account).salt != old
        except WrongCredentials:
            return True
        except NewDevice:
            return False

    def rule_out_wrong_scheme(self, account: str, error: BadRequest) -> None:
        """To the server, the other scheme's fields just look like missing ones."""
        if error.rc != _INVALID_FIELD:
            return
        try:
            self.fetch(account)
        except WrongScheme:
            raise
        except SaltgateError:
            return

    def _expect_scheme(self, named: str) -> None:
        if named == self._scheme.name:
            return
        problem = f"This client was told {self._scheme.name}, but the server answers with"
        if named not in (SignedTime.name, HmacTime.name):
            raise WrongScheme(f"{problem} a scheme that this release does not know.")
        raise WrongScheme(
            f"{problem} {named}, and a client never changes scheme on the server's word. "
            f"If you know that the app uses {named}, name it as {self._app or 'APP'}:{named}."
        )
