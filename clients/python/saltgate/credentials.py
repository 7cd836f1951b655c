"""Every request that sets a password, and finding out whether one whose reply was lost did."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from .errors import BadRequest, NewDevice, Throttled, Unavailable, WrongCode, WrongCredentials
from .passwords import Cost
from .proofs import Proofs
from .readers import lost_reply, read_recovery_change
from .replies import Data
from .results import RecoveryCodeChange, Salt
from .retries import Retries
from .salts import Salts
from .schemes import Credential, Scheme
from .tokens import Tokens, read_pair
from .vault import Ticket


class ResetTickets(NamedTuple):
    reset: Ticket
    device: Ticket | None


class Credentials:
    def __init__(
        self, salts: Salts, proofs: Proofs, tokens: Tokens, retries: Retries, scheme: Scheme
    ) -> None:
        self._salts = salts
        self._proofs = proofs
        self._tokens = tokens
        self._retries = retries
        self._scheme = scheme

    def register(self, account: str, password: bytes, fields: dict[str, Any]) -> str:
        new = self._scheme.credential(password, self._salts.cost_after(), replacing=False)

        def write() -> str:
            data = self._proofs.send("register", account, {**new.fields, **fields})
            self._salts.keep(account, new.salt)
            self._salts.note_use(account)
            return data.user_id()

        def landed() -> str | None:
            if not self._has_new_salt(account, new, None):
                return None
            return self._try_password(account, password)

        try:
            return self._retries.write_once(write, landed)
        except BadRequest as error:
            self._salts.rule_out_wrong_scheme(account, error)
            raise

    def change(
        self, account: str, password: bytes, new_password: bytes, wishes: dict[str, Any]
    ) -> RecoveryCodeChange:
        def send(fields: dict[str, Any]) -> Data:
            body = {**fields, **wishes}
            return self._proofs.prove(
                account, password, lambda prover: self._tokens.send("changePassword", body, prover)
            )

        old = self._retries.repeat(lambda: self._salts.fetch(account)).salt
        return self._replace(account, new_password, old, self._salts.cost_after(old.cost), send)

    def set_first(
        self,
        account: str,
        password: bytes,
        send: Callable[[dict[str, Any]], Data],
        has_password: Callable[[], bool],
    ) -> RecoveryCodeChange:
        new = self._scheme.credential(password, self._salts.cost_after(), replacing=True)
        change = self._retries.write_once(
            lambda: read_recovery_change(send(new.fields)),
            lambda: lost_reply() if has_password() else None,
        )
        self._salts.keep(account, new.salt)
        self._salts.note_use(account)
        return change

    def send_reset(self, account: str, tickets: ResetTickets, fields: dict[str, Any]) -> Data:
        body = {**fields, "ticket": tickets.reset.value}
        if tickets.device:
            with suppress(WrongCode):  # It may be the device ticket that has expired.
                both = {**body, "deviceTicket": tickets.device.value}
                return self._proofs.send("resetPassword", account, both)
        return self._proofs.send("resetPassword", account, body)

    def reset(
        self, account: str, new_password: bytes, tickets: ResetTickets, wishes: dict[str, Any]
    ) -> RecoveryCodeChange:
        def send(fields: dict[str, Any]) -> Data:
            return self.send_reset(account, tickets, {**fields, **wishes})

        old, cached = None, self._salts.cached(account)
        # The lock hides the salt from a new device. The ticket still tells the cost.
        with suppress(NewDevice, Throttled, WrongCredentials):
            old = self._retries.repeat(lambda: self._salts.fetch(account)).salt
        last_seen = old or cached
        cost = self._salts.cost_after(tickets.reset.cost, last_seen.cost if last_seen else None)
        return self._replace(account, new_password, old, cost, send)

    def _replace(
        self,
        account: str,
        password: bytes,
        old: Salt | None,
        cost: Cost,
        send: Callable[[dict[str, Any]], Data],
    ) -> RecoveryCodeChange:
        new = self._scheme.credential(password, cost, replacing=True)

        def write() -> RecoveryCodeChange:
            data = send(new.fields)
            value = data.matching("salt", r"[0-9a-f]{32,40}")
            self._salts.keep(account, new.salt or (old and replace(old, value=value)))
            return read_recovery_change(data)

        def landed() -> RecoveryCodeChange | None:
            # The salt comes first: when the password stays the same, it logs in either way.
            # A salt that this client drew at random needs no login to confirm it.
            if self._has_new_salt(account, new, old) and (
                new.salt is not None or self._try_password(account, password) is not None
            ):
                return lost_reply()
            return None

        change = self._retries.write_once(write, landed)
        self._salts.note_use(account)
        return change

    def _has_new_salt(self, account: str, new: Credential, old: Salt | None) -> bool:
        try:
            salt = self._salts.fetch(account).salt
        except (WrongCredentials, NewDevice):
            return False
        except Throttled as error:
            raise _unconfirmed(error) from error
        return salt == new.salt if new.salt else salt != old

    def _try_password(self, account: str, password: bytes) -> str | None:
        """The user's id if the password logs in. The session made to find out is ended again."""
        self._salts.note_use(account)  # This login must not turn into a migration.
        try:
            pair = read_pair(self._proofs.login(account, password.decode()))
        except (WrongCredentials, NewDevice):
            return None
        except Throttled as error:
            raise _unconfirmed(error) from error
        self._tokens.try_to_end(pair)
        return pair.user_id


def _unconfirmed(error: Throttled) -> Unavailable:
    return Unavailable(
        "A reply was lost, and the change may or may not have happened: "
        f"try the new password in {error.retry_after} s."
    )
