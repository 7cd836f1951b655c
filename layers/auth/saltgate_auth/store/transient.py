"""The Transient table: used proofs, counters, codes, tickets and events. All of it expires."""

import msgspec

from .items import Key, Record

TABLE = "transient"


class Guesses(Record, kw_only=True):
    stamp: str
    failures: int
    blocked_until: float


class Times(Record, kw_only=True):
    """When something limited last happened, oldest first."""

    stamp: str
    times: list[float]


class Voidable(Record, kw_only=True):
    """It counts only while the account has this code stamp."""

    stamp: str


class Code(Voidable, kw_only=True):
    digest: str
    contact: str
    # The known device or session that asked for it, which has a copy of its own.
    bucket: str | None = msgspec.field(default=None, name="asker")
    # The code that it replaced, which still works if this one could not be delivered.
    earlier: "Code | None" = None


class Ticket(Voidable, kw_only=True):
    purpose: str
    device_id: str | None
    by_recovery_code: bool
    by_totp: bool = False
    # The forms in which the account may hold the recovery code, which the ticket's use spends.
    recovery_code: list[str] = msgspec.field(default_factory=list)

    @property
    def by_mailbox(self) -> bool:
        return not (self.by_recovery_code or self.by_totp)


class PendingTotp(Voidable, kw_only=True):
    secret: str


def proof_key(digest: str) -> Key[Record]:
    return Key(Record, TABLE, digest, "proof")


def address_key(digest: str, what: str = "address") -> Key[Record]:
    return Key(Record, TABLE, digest, what)


def guesses_key(account_key: str, bucket: str) -> Key[Guesses]:
    return Key(Guesses, TABLE, account_key, f"guesses#{bucket}")


def times_key(owner: str, what: str, bucket: str | None = None) -> Key[Times]:
    return Key(Times, TABLE, owner, f"times#{what}{_of(bucket)}")


def code_key(account_key: str, purpose: str, bucket: str | None = None) -> Key[Code]:
    return Key(Code, TABLE, account_key, f"code#{purpose}{_of(bucket)}")


def pending_totp_key(account_key: str, session_id: str) -> Key[PendingTotp]:
    return Key(PendingTotp, TABLE, account_key, f"code#totp#{session_id}")


def ticket_key(account_key: str, digest: str) -> Key[Ticket]:
    return Key(Ticket, TABLE, account_key, f"ticket#{digest}")


def voidable_key(account_key: str, sk: str) -> Key[Voidable] | None:
    """The key of an item that a query found, if it is a code or a ticket."""
    return Key(Voidable, TABLE, account_key, sk) if sk.startswith(("code#", "ticket#")) else None


def _of(bucket: str | None) -> str:
    return f"#{bucket}" if bucket else ""
