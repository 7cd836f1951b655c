"""Authorization codes in the Transient table: what a user approved, until a client collects it."""

from .items import Key, Record
from .transient import TABLE


class Authorization(Record, kw_only=True):
    client_id: str
    client_stamp: str | None = None
    redirect_uri: str
    scope: str
    nonce: str | None = None
    code_challenge: str | None = None
    dpop_key: str | None = None
    # Set once the code is used, so that a second use can end that session.
    session_id: str | None = None


def authorization_key(account_key: str, code_digest: str) -> Key[Authorization]:
    return Key(Authorization, TABLE, account_key, f"authorization#{code_digest}")
