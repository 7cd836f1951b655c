"""The Transient table: used proofs, counters, codes, tickets and events. All of it expires."""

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
    asker: str | None = None


class Ticket(Voidable, kw_only=True):
    purpose: str
    device_id: str | None
    by_recovery_code: bool
    by_totp: bool = False

    @property
    def by_mailbox(self) -> bool:
        return not (self.by_recovery_code or self.by_totp)


class PendingTotp(Voidable, kw_only=True):
    secret: str


def proof_key(digest: str) -> Key[Record]:
    return Key(Record, TABLE, digest, "proof")


def address_key(digest: str) -> Key[Record]:
    return Key(Record, TABLE, digest, "address")


def guesses_key(index: str, guesser: str) -> Key[Guesses]:
    return Key(Guesses, TABLE, index, f"guesses#{guesser}")


def times_key(owner: str, what: str, asker: str | None = None) -> Key[Times]:
    return Key(Times, TABLE, owner, f"times#{what}{_of(asker)}")


def code_key(index: str, purpose: str, asker: str | None = None) -> Key[Code]:
    return Key(Code, TABLE, index, f"code#{purpose}{_of(asker)}")


def pending_totp_key(index: str, session_id: str) -> Key[PendingTotp]:
    return Key(PendingTotp, TABLE, index, f"code#totp#{session_id}")


def ticket_key(index: str, digest: str) -> Key[Ticket]:
    return Key(Ticket, TABLE, index, f"ticket#{digest}")


def voidable_key(index: str, sk: str) -> Key[Voidable] | None:
    """The key of an item that a query found, if it is a code or a ticket."""
    return Key(Voidable, TABLE, index, sk) if sk.startswith(("code#", "ticket#")) else None


def _of(asker: str | None) -> str:
    return f"#{asker}" if asker else ""
