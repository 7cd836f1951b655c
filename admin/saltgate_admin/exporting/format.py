"""An account as an export holds it. docs/export-format.md explains each field."""

from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta

from saltgate_auth import constants as limits
from saltgate_auth.accounts.consents import MOST as MOST_CONSENTS
from saltgate_auth.migration import old_hashes
from saltgate_auth.migration.old_hashes import OldHash
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store import consents, links, users
from saltgate_auth.store.items import new_stamp
from saltgate_auth.store.salts import Salt
from saltgate_auth.store.tokens import UNLISTED

T = TypeVar("T")
Short = Annotated[str, Meta(max_length=2048)]
# Up to the year 6325: every command can print such a time.
Time = Annotated[int, Meta(ge=0, le=2**37)]
FieldId = Annotated[str, Meta(max_length=64)]
Few = Meta(max_length=100)


class _Part(msgspec.Struct, rename="camel", kw_only=True, omit_defaults=True):
    pass


class SignedTime(_Part, kw_only=True, tag="signed-time", tag_field="scheme"):
    salt: str
    kdf: dict[str, int]
    public_key: str


class HmacTime(_Part, kw_only=True, tag="hmac-time", tag_field="scheme"):
    salt: Short
    verifier: Annotated[str, Meta(pattern="^[0-9a-f]{40}$")]


class Device(_Part, kw_only=True):
    id: Short
    created_at: Time
    name: Short | None = None
    logged_in_at: Annotated[float, Meta(ge=0, le=2**37)] = 0
    showed_factor: bool = False
    # It has not logged in since the password changed.
    outdated: bool = False


class Totp(_Part, kw_only=True):
    id: Short
    created_at: Time
    last_used_at: Time | None = None
    secret: Annotated[str, Meta(pattern="^[A-Z2-7]{16,128}={0,6}$")]
    last_step: int = 0


class Passkey(_Part, kw_only=True):
    id: Short
    created_at: Time
    last_used_at: Time | None = None
    credential_id: Short
    public_key: Short
    rp_id: Short
    sign_count: int = 0
    added_by: Short | None = None
    name: Short | None = None


class Link(_Part, kw_only=True):
    id: Short
    provider: Short
    subjects: Annotated[list[tuple[Short, Short]], Meta(min_length=1)]
    created_at: Time
    email: Short | None = None
    added_by: Short | None = None
    revocation_token: Annotated[str, Meta(max_length=8192)] | None = None


class Consent(_Part, kw_only=True):
    client_id: Short
    client_name: Short
    created_at: Time
    returns_to: Short | None = None
    granted: Annotated[dict[Short, Annotated[list[Short], Few]], Few] = {}
    device_id: Short | None = None
    unlisted: bool = False
    # The password or the client has changed since, so the user will be asked again.
    outdated: bool = False


class PastContact(_Part, kw_only=True):
    contact: Short
    replaced_at: Time


class Exported(_Part, kw_only=True):
    user_id: str
    bundle_id: str
    account: str
    created_at: Time
    credential: SignedTime | HmacTime | None = None
    old_hash: OldHash | None = None
    disabled: bool = False
    contact: str | None = None
    past_contacts: Annotated[list[PastContact], Meta(max_length=limits.MAX_PAST_CONTACTS)] = []
    language: Short | None = None
    roles: list[str] = []
    device_lock: bool = False
    devices: Annotated[list[Device], Meta(max_length=limits.MAX_DEVICES)] = []
    totp: Totp | None = None
    passkeys: Annotated[list[Passkey], Few] = []
    lost_factor: bool = False
    recovery_hashes: Annotated[list[Short], Few] = []
    recovery_device: Short | None = None
    recovery_set: Short | None = None
    links: Annotated[list[Link], Meta(max_length=limits.MAX_LINKS)] = []
    profile: Annotated[dict[FieldId, Short | bool], Meta(max_length=150)] = {}
    metadata: dict[str, Any] = {}
    terms_version: Short | None = None
    terms_accepted_at: Time | None = None
    consents: Annotated[list[Consent], Meta(max_length=MOST_CONSENTS)] = []

    @property
    def version(self) -> int:
        """The first that holds all of it."""
        new = (self.links, self.profile, self.metadata, self.terms_version, self.consents)
        return 2 if any(new) or not self.account else 1


def exported(user: users.User, salt: Salt | None, now: float) -> Exported:
    """All but what the account keeps in rows."""
    credential: SignedTime | HmacTime | None = None
    if user.verifier and salt and salt.kdf:
        credential = SignedTime(salt=salt.salt, kdf=salt.kdf, public_key=user.verifier)
    elif user.verifier and salt:
        credential = HmacTime(salt=salt.salt, verifier=user.verifier)
    return Exported(
        user_id=user.user_id,
        bundle_id=user.bundle_id,
        account=user.account,
        created_at=user.created_at,
        credential=credential,
        old_hash=old_hashes.load(user.old_hash) if user.old_hash else None,
        disabled=user.disabled,
        contact=user.contact,
        past_contacts=[_copy(past, PastContact) for past in user.recent_contacts(now)],
        language=user.language,
        roles=user.roles,
        device_lock=user.locked,
        devices=[
            _copy(one, Device, outdated=not user.current_device(one.id)) for one in user.devices
        ],
        totp=_copy(user.totp, Totp) if user.totp else None,
        passkeys=[_copy(passkey, Passkey) for passkey in user.passkeys],
        lost_factor=user.lost_factor,
        recovery_hashes=user.recovery_hashes,
        recovery_device=user.recovery_device,
        recovery_set=user.recovery_set,
        links=[_copy(link, Link) for link in user.links],
        terms_version=user.terms_version,
        terms_accepted_at=user.terms_accepted_at,
    )


def restore(account: Exported, user: users.User) -> None:
    """The parts that need no check beyond their types."""
    user.created_at, user.disabled = account.created_at, account.disabled
    user.language, user.locked = account.language, account.device_lock
    user.past_contacts = [_copy(past, users.PastContact) for past in account.past_contacts]
    user.devices = [
        _copy(one, users.Device, stamp=new_stamp(), password_stamp="old" if one.outdated else "")
        for one in account.devices
    ]
    user.totp = _copy(account.totp, users.Totp) if account.totp else None
    user.passkeys = [_copy(passkey, users.Passkey) for passkey in account.passkeys]
    user.lost_factor = account.lost_factor
    user.recovery_digests = user.recovery_hashes = account.recovery_hashes
    user.recovery_device, user.recovery_set = account.recovery_device, account.recovery_set
    user.links = [_copy(link, links.Link) for link in account.links]
    user.terms_version, user.terms_accepted_at = account.terms_version, account.terms_accepted_at


def exported_consent(consent: consents.Consent, user: users.User, apps: Apps) -> Consent:
    unlisted = consent.client_stamp == UNLISTED
    is_same = unlisted or consent.client_stamp == apps.client_stamps.get(consent.client_id)
    outdated = not is_same or consent.password_stamp != user.password_stamp
    return _copy(consent, Consent, unlisted=unlisted, outdated=outdated)


def restored_consent(consent: Consent, user: users.User, apps: Apps) -> consents.Consent:
    return _copy(
        consent,
        consents.Consent,
        owner_id=user.user_id,
        client_stamp=UNLISTED if consent.unlisted else apps.client_stamps.get(consent.client_id),
        password_stamp="old" if consent.outdated else "",
    )


def _copy(part: msgspec.Struct, shape: type[T], **more: Any) -> T:
    """The stored and the exported parts name their fields alike, but each may change alone."""
    fields = msgspec.structs.asdict(part)
    shared = fields.keys() & shape.__struct_fields__  # type: ignore[attr-defined]
    return shape(**{name: fields[name] for name in shared}, **more)
