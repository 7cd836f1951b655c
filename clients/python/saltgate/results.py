"""What the client's methods return. None of these holds a token. Times are epoch seconds."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .passwords import Cost


@dataclass(frozen=True)
class Login:
    """A new session.

    With `rotation_due`, the account's cost is below the client's: call `rotate_salt` while the
    password is at hand. With `needs_factor`, the app requires a second factor, and the session
    can do little but set one up. `created` says that this login made the account.
    """

    user_id: str
    session_id: str
    rotation_due: bool
    needs_factor: bool = False
    created: bool = False


@dataclass(frozen=True)
class Profile:
    """The account that is logged in. `amr` says how its session was made (RFC 8176).

    `recovery_codes_id` changes when the set is replaced, and not when a code is used.
    `name_follows_contact` says whether a new contact renames the account. `account` is "" if it
    has no name. With `needs_terms`, show the app's terms and call `accept_terms`.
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
    needs_terms: bool = field(default=False, compare=False)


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


@dataclass(frozen=True)
class Link:
    """An account at a provider that opens this one. `name` is the provider's, to show."""

    link_id: str
    provider: str
    name: str
    email: str | None  # As the provider gave it. It proves nothing.
    created_at: int


@dataclass(frozen=True)
class Consent:
    """What the user has let another's client do. An `unlisted` one chose its name itself."""

    consent_id: str
    client_id: str
    client_name: str
    unlisted: bool
    client_host: str | None
    returns_to: str | None
    created_at: int
    scopes: list[str]
    resources: list[str]


@dataclass(frozen=True)
class HistoryEntry:
    """Something that happened `count` times on one day, last at `time`. `text` says it in words.

    `by` is "user", "stranger", "staff", "client" or "operator". Only `Management` learns which one.
    """

    time: int
    count: int
    event: str
    outcome: str
    reason: str | None
    text: str
    by: str
    by_id: str | None
    by_name: str | None
    method: str | None
    device: str | None
    client: str | None


@dataclass(frozen=True, repr=False)
class TotpSetup:
    """An authenticator app's key: `secret` to type, and `uri` to show as a QR code."""

    secret: str
    uri: str


@dataclass(frozen=True)
class Removal:
    """Something that a change takes away as a side effect.

    Its `type` is "passkey", "totp", "link" or "recoveryCodes". `keep` can spare it if `keepable`.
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
