"""What the client's methods return. None of these holds a token. Times are epoch seconds."""

from dataclasses import dataclass, field

from .passwords import Cost


@dataclass(frozen=True)
class AppInfo:
    """An app's public settings, as GET /app gives them."""

    bundle_id: str
    name: str
    scheme: str
    sign_up: str
    second_factor: str
    language: str
    migration: bool
    account_kind: str
    channels: list[str]
    color: str | None
    logo_url: str | None
    home_url: str | None
    passkey_domain: str | None
    refuse_names: bool
    refuse_breached: bool


@dataclass(frozen=True)
class Login:
    """A new session.

    With `rotation_due`, the account's cost is below the client's: call `rotate_salt` while the
    password is at hand. With `needs_factor`, the app requires a second factor, and the session
    can do little but set one up.
    """

    user_id: str
    session_id: str
    rotation_due: bool
    needs_factor: bool = False


@dataclass(frozen=True)
class Profile:
    """The account that is logged in. `amr` says how its session was made (RFC 8176)."""

    user_id: str
    account: str
    bundle_id: str
    session_id: str
    device_lock: bool
    contact: str | None
    recovery_codes_left: int
    roles: list[str] = field(default_factory=list, hash=False)
    amr: list[str] = field(default_factory=list, compare=False)
    needs_factor: bool = False


@dataclass(frozen=True)
class Session:
    """One of the account's sessions. An OpenID Connect client's has a `client_id`."""

    session_id: str
    device_id: str | None
    device_name: str | None
    created_at: int
    current: bool
    client_id: str | None = None


@dataclass(frozen=True)
class Device:
    """A device that the account knows."""

    device_id: str
    device_name: str | None
    created_at: int
    current: bool


@dataclass(frozen=True)
class Salt:
    """What a password proof needs: `cost` under signed-time, `utc_offset` under hmac-time."""

    value: str
    cost: Cost | None = None
    utc_offset: str | None = None


@dataclass(frozen=True)
class Factor:
    """A second factor. Its `type` is "totp" or "passkey"."""

    factor_id: str
    type: str
    name: str | None
    created_at: int
    last_used_at: int | None


@dataclass(frozen=True, repr=False)
class TotpSetup:
    """An authenticator app's key: `secret` to type, and `uri` to show as a QR code."""

    secret: str
    uri: str


@dataclass(frozen=True)
class NewFactor:
    """A factor that was just added. Show any `recovery_codes` now: they are not given again."""

    factor_id: str
    recovery_codes: list[str] = field(repr=False)


@dataclass(frozen=True)
class RecoveryCodeChange:
    """What a request did to the account's recovery codes.

    `voided` is true if the old codes no longer work, and None if the reply that said so was lost.
    Show any new `recovery_codes` now. If there are none, `set_device_lock` makes some.
    """

    recovery_codes: list[str] = field(repr=False)
    voided: bool | None


@dataclass(frozen=True)
class Caller:
    """Who sent a request to your backend."""

    user_id: str
    session_id: str
    roles: list[str] = field(hash=False)
