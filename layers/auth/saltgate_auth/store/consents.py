"""What a user has allowed someone else's client: a row for each client."""

import msgspec

from .items import Key
from .rows import Row, row_key


class Consent(Row, kw_only=True):
    client_id: str
    client_stamp: str | None = None
    client_name: str
    returns_to: str | None = None
    # Scopes by resource. "" stands for none.
    granted: dict[str, list[str]] = msgspec.field(default_factory=dict)
    created_at: int
    # Who gave it: the device, and the account's password stamp at the time.
    device_id: str | None = None
    password_stamp: str = ""


def consent_key(account_key: str, consent_id: str) -> Key[Consent]:
    return row_key(Consent, account_key, f"consent#{consent_id}")
