"""What the client's methods return. None of these holds a token. Times are epoch seconds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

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
    """The account that is logged in. `amr` says how its session was made (RFC 8176).

    `recovery_codes_id` changes when the set is replaced, and not when a code is used.
    `name_follows_contact` says whether a new contact renames the account.
    """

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
    recovery_codes_id: str | None = field(default=None, compare=False)
    name_follows_contact: bool = field(default=False, compare=False)
    has_password: bool = field(default=True, compare=False)


@dataclass(frozen=True)
class Session:
    """One of the account's sessions. An OpenID Connect client's has a `client_id`."""

    session_id: str
    device_id: str | None
    device_name: str | None
    created_at: int
    current: bool
    client_id: str | None = None


class Sessions(list[Session]):
    """A list of sessions. `more` says that there are older ones."""

    more = False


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
class Removal:
    """Something that a change takes away as a side effect.

    Its `type` is "passkey", "totp" or "recoveryCodes". `keepable` says whether `keep` can spare it.
    """

    id: str
    type: str
    name: str | None
    created_at: int | None
    keepable: bool


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What every change tells. After a lost reply, `removes` may be incomplete."""

    removes: list[Removal] = field(default_factory=list, compare=False)
    recovery_codes_id: str | None = field(default=None, compare=False)  # Of the new codes.
    reply_lost: bool = field(default=False, compare=False)


class RecoveryCodes(list[str]):
    """A list of new recovery codes, with `removes`, `recovery_codes_id` and `reply_lost`."""

    def __init__(self, codes: Iterable[str] = (), outcome: Outcome | None = None) -> None:
        super().__init__(codes)
        outcome = outcome or Outcome()
        self.removes = outcome.removes
        self.recovery_codes_id = outcome.recovery_codes_id
        self.reply_lost = outcome.reply_lost


@dataclass(frozen=True)
class NewFactor(Outcome):
    """A factor that was just added. Show any `recovery_codes` now: they are not given again."""

    factor_id: str
    recovery_codes: list[str] = field(repr=False)


@dataclass(frozen=True)
class RecoveryCodeChange(Outcome):
    """What a request did to the account's recovery codes.

    `voided` is true if the old codes no longer work, and None if a reply was lost and the client
    could not find out. Show any new `recovery_codes` now. If there are none,
    `set_device_lock` makes some.
    """

    recovery_codes: list[str] = field(repr=False)
    voided: bool | None


@dataclass(frozen=True)
class Caller:
    """The user who sent a request to your backend.

    `claims` holds the app's own claims, and `client_id` names the client that holds the token.
    """

    user_id: str
    session_id: str
    roles: list[str] = field(hash=False)
    scopes: list[str] = field(default_factory=list, compare=False)
    claims: dict[str, Any] = field(default_factory=dict, compare=False)
    client_id: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Machine:
    """The program that sent a request to your API, for no user."""

    client_id: str
    scopes: list[str] = field(hash=False)
