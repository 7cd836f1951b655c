"""What a client has asked for, in the Transient table until it collects the user's answer."""

from .items import Key, Record
from .transient import TABLE


class Requested(Record, kw_only=True):
    client_id: str
    client_stamp: str | None = None
    # Of a client that is not listed.
    client_name: str | None = None
    scope: str
    resource: str | None = None
    nonce: str | None = None
    # The stamp of the user's consent, for a client that needs one.
    consent: str | None = None

    @property
    def format(self) -> str:
        return "3" if self.resource or self.consent else "1"


class Authorization(Requested, kw_only=True):
    redirect_uri: str
    code_challenge: str | None = None
    dpop_key: str | None = None
    # Set once the code is used, so that a second use can end that session.
    session_id: str | None = None


class DeviceRequest(Requested, kw_only=True):
    device_digest: str
    ends_at: int
    polled_at: float = 0
    denied: bool = False
    # The account key and the session id of who said yes.
    approver: tuple[str, str] | None = None


def authorization_key(account_key: str, code_digest: str) -> Key[Authorization]:
    return Key(Authorization, TABLE, account_key, f"authorization#{code_digest}")


def device_request_key(code_digest: str) -> Key[DeviceRequest]:
    return Key(DeviceRequest, TABLE, code_digest, "deviceRequest")
