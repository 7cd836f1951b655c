"""The Users table: one item for each account, under a key that it keeps for life."""

from typing import Any

import msgspec

from ..constants import CONTACT_MEMORY
from .items import Key, Record, Stored, new_stamp
from .links import Link


class Device(Stored):
    id: str
    stamp: str
    created_at: int
    name: str | None = None
    logged_in_at: float = 0
    # The account's, as it was when the device last logged in.
    password_stamp: str = ""
    # Whether it has shown or enrolled a second factor, or shown a recovery code.
    showed_factor: bool = False


class Factor(Stored, kw_only=True):
    id: str
    created_at: int
    last_used_at: int | None = None


class Totp(Factor, kw_only=True):
    # In base 32, as authenticator apps take it.
    secret: str
    last_step: int = 0


class Passkey(Factor, kw_only=True):
    credential_id: str
    # A COSE key, in base64url.
    public_key: str
    rp_id: str
    sign_count: int = 0
    # The device that added it, or has kept it since.
    added_by: str | None = None
    name: str | None = None


class PastContact(Stored):
    contact: str
    replaced_at: int


class User(Record, kw_only=True):
    """Sessions, codes, tickets and counters count only while their stamp is here."""

    user_id: str
    bundle_id: str
    # Empty if it has no name.
    account: str
    scheme: str
    # Empty if the account has no password.
    verifier: str
    created_at: int
    # Within that second, so that the directory has accounts in their order.
    created_ms: int = 0
    session_stamp: str
    code_stamp: str = msgspec.field(name="grant_stamp")
    counter_stamp: str
    password_stamp: str = ""
    spared_session: str | None = None
    # The one longest without a login comes first.
    devices: list[Device] = msgspec.field(default_factory=list)
    locked: bool = False
    recovery_digests: list[str] = msgspec.field(default_factory=list)
    # The same codes under no key of the stack's, so that an export can take them along.
    recovery_hashes: list[str] = msgspec.field(default_factory=list)
    # The device that made or kept them. None for those of format 1, or of an import.
    recovery_device: str | None = None
    # Names the set, however many of it are left.
    recovery_set: str | None = None
    contact: str | None = None
    contact_stamp: str = ""
    past_contacts: list[PastContact] = msgspec.field(default_factory=list)
    disabled: bool = False
    language: str | None = None
    roles: list[str] = msgspec.field(default_factory=list)
    totp: Totp | None = None
    passkeys: list[Passkey] = msgspec.field(default_factory=list)
    links: list[Link] = msgspec.field(default_factory=list)
    # The last factor went with its device, in an app that requires one. The guard stays up.
    lost_factor: bool = False
    # Another system's hash of the password, until the owner has moved in.
    old_hash: dict[str, Any] | None = None
    terms_version: str | None = None
    terms_accepted_at: int | None = None
    # The metadata's values that claims name, as JSON by path. None if it has no metadata.
    claimed: dict[str, str] | None = None
    # Stamps by consentId, oldest first. The consents themselves are rows.
    consents: dict[str, str] = msgspec.field(default_factory=dict)
    has_lookups: bool = False
    # Its key may be the digest of an earlier name, under which older releases would open it.
    renamed: bool = False
    # Set only where the other fields would mislead `is_unclaimed`.
    awaits_login: bool | None = None

    @property
    def format(self) -> str:
        if self.renamed or not self.account or self.links:
            return "3"
        if self.claimed is not None:
            return "2"
        return "2" if self.is_enrolled or self.roles or self.old_hash or not self.verifier else "1"

    @property
    def is_unclaimed(self) -> bool:
        """Nobody has logged in to it here, chosen its password or recovered it."""
        looks_new = not (self.verifier or self.devices)
        awaits = looks_new if self.awaits_login is None else self.awaits_login
        return awaits and not self.password_stamp

    @property
    def has_factor(self) -> bool:
        return self.totp is not None or bool(self.passkeys)

    @property
    def is_enrolled(self) -> bool:
        return self.has_factor or self.lost_factor

    def device(self, device_id: str | None) -> Device | None:
        return next((device for device in self.devices if device.id == device_id), None)

    def current_device(self, device_id: str | None) -> Device | None:
        """One that has not logged in since the password changed is new to all but the password."""
        device = self.device(device_id)
        return device if device and device.password_stamp == self.password_stamp else None

    def has_way_in(self, way_id: str) -> bool:
        ways = (self.totp, *self.passkeys, *self.links)
        return way_id == self.contact_way or any(one and one.id == way_id for one in ways)

    @property
    def contact_way(self) -> str:
        """The present contact's id as a way in."""
        return f"contact#{self.contact_stamp}"

    @property
    def label(self) -> str:
        """What to call it, even with no name."""
        emails = (link.email for link in self.links)
        return next(filter(None, (self.account, self.contact, *emails)), self.user_id[:8])

    @property
    def has_password(self) -> bool:
        return bool(self.verifier) or self.old_hash is not None

    def recent_contacts(self, now: float) -> list[PastContact]:
        return [past for past in self.past_contacts if now < past.replaced_at + CONTACT_MEMORY]

    def end_sessions(self, *, but: str | None = None) -> None:
        self.session_stamp, self.spared_session = new_stamp(), but

    def password_changed_on(self, device: Device | None) -> str:
        """All other devices share one count of wrong guesses until they log in again."""
        self.password_stamp = new_stamp()
        if device:
            device.password_stamp = self.password_stamp
        return self.password_stamp

    def void_codes(self) -> None:
        """Sent codes and tickets. Recovery codes stay."""
        self.code_stamp = new_stamp()

    def void_recovery_codes(self) -> None:
        self.recovery_digests, self.recovery_hashes, self.recovery_device = [], [], None

    def clear_counters(self) -> None:
        self.counter_stamp = new_stamp()

    def lift_lock(self) -> None:
        """The authenticator app goes too: it is only a way through the lock."""
        self.locked, self.totp = False, None
        self.void_recovery_codes()
        self.void_codes()

    def clear_factors(self) -> None:
        self.totp, self.passkeys, self.lost_factor = None, [], False
        for device in self.devices:
            device.showed_factor = False

    def forget_removed_factor(self, by: str | None) -> None:
        """Should the app come to require a factor, one that is gone must not count."""
        self.lost_factor = False
        for device in self.devices:
            device.showed_factor &= self.has_factor and device.id == by


def user_key(account_key: str) -> Key[User]:
    return Key(User, "users", account_key)
