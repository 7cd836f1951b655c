"""What Transient holds for logins that pause, logins by a sent code, and confirmations."""

from typing import Literal

import msgspec

from .items import Key, Record
from .links import Identity
from .transient import TABLE, Voidable

Step = Literal["factor", "contact", "link", "account", "signUp"]


class Attempt(Record, kw_only=True):
    """All that a login has shown so far."""

    bundle_id: str
    device_id: str | None
    step: Step | None = None
    identity: Identity | None = None
    # An address that the caller has shown to be theirs.
    contact: str | None = None
    # Whether that was in a way that opens the address's accounts.
    opens: bool = False
    skipped_contact: bool = False
    account_key: str | None = None
    # The code stamps of the accounts that it may end in, by key. A change to any voids it.
    stamps: dict[str, str] = msgspec.field(default_factory=dict)
    # As in `Evidence`.
    amr: list[str]
    mailbox: bool = False
    factor: bool = False


class LoginCodes(Record, kw_only=True):
    """A new code does not replace an earlier one, so that no stranger's request can."""

    # Expiries, by keyed digest.
    codes: dict[str, int]


class Confirmation(Voidable, kw_only=True):
    session_id: str
    link_id: str | None = None


def attempt_key(digest: str) -> Key[Attempt]:
    return Key(Attempt, TABLE, digest, "attempt")


def login_codes_key(address_digest: str, bucket: str) -> Key[LoginCodes]:
    return Key(LoginCodes, TABLE, address_digest, f"login#{bucket}")


def confirmation_key(account_key: str, digest: str) -> Key[Confirmation]:
    return Key(Confirmation, TABLE, account_key, f"ticket#confirm#{digest}")
