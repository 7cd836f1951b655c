"""The Tokens table: one item for each session, under its account's key."""

import secrets
from typing import Literal

import msgspec

from .items import Key, Record, Stored
from .users import User

TABLE = "tokens"
# The stamp of every client that is not in the settings.
UNLISTED = "unlisted"


class Backchannel(Stored):
    """For the logout token, which may have to be made once the account is gone."""

    issuer: str
    bundle_id: str
    user_id: str


class Session(Record, kw_only=True):
    session_id: str
    stamp: str
    created_at: int
    device_id: str | None = None
    device_stamp: str | None = None
    device_name: str | None = None
    generation: int = 0
    token_digest: str = ""
    token_expires: int = 0
    refresh_digest: str = ""
    # With the refresh token just replaced, these give the current pair again.
    refresh_nonce: str = ""
    refreshed_at: float = 0
    # How the user proved who they are (RFC 8176).
    amr: list[str] = msgspec.field(default_factory=lambda: ["pwd"])
    # The id of the factor that made it. It ends when that is removed.
    made_by: str | None = None
    # The account's, as it was when this session last knew the password.
    password_stamp: str = ""
    # An OpenID Connect client's session has these. Its device is the one that approved it,
    # and it inherits the time of that device's login.
    client_id: str | None = None
    client_stamp: str | None = None
    scope: str = ""
    bound_key: str | None = None
    inherited_auth_time: int | None = None
    # The API that its tokens are for, and the stamp of the consent that it rests on.
    resource: str | None = None
    consent: str | None = None
    backchannel: Backchannel | None = None
    # What the hook before_token last gave, as JSON.
    claims: str = ""

    @property
    def format(self) -> str:
        """Older code would give such a session tokens for the whole app."""
        return "3" if self.resource or self.consent else "1"

    @property
    def auth_time(self) -> int:
        """The login's time, from which the session's longest life counts."""
        return self.inherited_auth_time or self.created_at

    @property
    def key_id(self) -> str | None:
        """The thumbprint of the key that its tokens are bound to."""
        return self.device_id if self.client_id is None else self.bound_key

    @property
    def token_type(self) -> Literal["Bearer", "DPoP"]:
        return "Bearer" if self.key_id is None else "DPoP"

    def roles(self, user: User) -> list[str] | None:
        """Someone else's client is told of none."""
        return None if self.consent else user.roles

    def is_live(self, user: User) -> bool:
        """Once false it stays false, so deleting the item is only tidying."""
        if self.stamp != user.session_stamp and self.session_id != user.spared_session:
            return False
        if self.made_by and not user.has_way_in(self.made_by):
            return False
        if self.consent and self.consent not in user.consents.values():
            return False
        if self.device_id is None:
            return True
        device = user.device(self.device_id)
        return device is not None and device.stamp == self.device_stamp


def new_session_id(now: float) -> str:
    """The time leads, so that a query finds the newest sessions first."""
    return f"{int(now * 1000):012x}{secrets.token_hex(10)}"


def session_key(account_key: str, session_id: str) -> Key[Session]:
    return Key(Session, TABLE, account_key, session_id)
