"""An account as an export holds it. docs/export-format.md explains each field."""

from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta

from saltgate_auth import constants as limits
from saltgate_auth.migration import old_hashes
from saltgate_auth.migration.old_hashes import OldHash
from saltgate_auth.store import users
from saltgate_auth.store.items import new_stamp
from saltgate_auth.store.salts import Salt

T = TypeVar("T")
Short = Annotated[str, Meta(max_length=2048)]
# Up to the year 6325: every command can print such a time.
Time = Annotated[int, Meta(ge=0, le=2**37)]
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


def exported(user: users.User, salt: Salt | None, now: float) -> Exported:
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


def _copy(part: msgspec.Struct, shape: type[T], **more: Any) -> T:
    """The stored and the exported parts name their fields alike, but each may change alone."""
    fields = msgspec.structs.asdict(part)
    shared = fields.keys() & shape.__struct_fields__  # type: ignore[attr-defined]
    return shape(**{name: fields[name] for name in shared}, **more)
