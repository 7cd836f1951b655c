"""Trading a code for a ticket, and holding the ticket until it is used."""

from .connection import Connection
from .retries import Retries
from .schemes import read_cost
from .vault import Record, Ticket, Vault

_TOTP_DIGITS = 6


class Tickets:
    def __init__(
        self, connection: Connection, vault: Vault, retries: Retries, app: str | None
    ) -> None:
        self._connection = connection
        self._vault = vault
        self._retries = retries
        self._app = app

    def expect_totp(self, account: str, expected: bool) -> None:
        """Note what the lock asked for, so that the caller need not say what kind a code is."""
        with self._vault.edit() as record:
            record.totp_subject = record.digest("device", account) if expected else None

    def trade(self, account: str, purpose: str, code: str, *, totp: bool = False) -> Ticket:
        record = self._vault.read()
        subject = record.digest(purpose, account)
        totp = totp or (record.totp_subject == subject and len(_bare(code)) == _TOTP_DIGITS)
        body = {"account": account, "bundleId": self._app, "purpose": purpose, "code": code}
        if totp:
            body["method"] = "totp"

        data = self._retries.spend(lambda: self._connection.send(record, "verifyCode", body))
        cost = read_cost(data) if data.optional("kdf", dict) else None
        ticket = Ticket(subject, _code_digest(record, code), data.token("ticket"), cost)
        with self._vault.edit() as record:
            record.keep_ticket(ticket)
        return ticket

    def obtain(
        self, account: str, purpose: str, code: str | None, *, totp: bool = False
    ) -> Ticket | None:
        """The ticket for this code, traded for only once. With no code, the ticket held, if any."""
        record = self._vault.read()
        for held in record.tickets:
            if held.subject_digest == record.digest(purpose, account) and (
                code is None or held.code_digest == _code_digest(record, code)
            ):
                return held
        return None if code is None else self.trade(account, purpose, code, totp=totp)

    def holds(self, account: str, purpose: str, code: str | None) -> bool:
        """Whether this very code has been traded already."""
        held = self.obtain(account, purpose, None)
        return bool(held and code and held.code_digest == _code_digest(self._vault.read(), code))

    def drop(self, ticket: Ticket) -> None:
        with self._vault.edit() as record:
            record.tickets = [held for held in record.tickets if held.value != ticket.value]
            if record.totp_subject == ticket.subject_digest:
                record.totp_subject = None


def _bare(code: str) -> str:
    # Like the server, take a code that is typed again with other spaces or dashes as the same.
    return "".join(filter(str.isalnum, code))


def _code_digest(record: Record, code: str) -> str:
    return record.digest("code", _bare(code))
