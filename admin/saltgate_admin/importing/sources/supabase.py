"""Supabase's table `auth.users`."""

from collections.abc import Collection, Iterator

from ..cells import Cells
from ..problems import NotAUser
from . import details
from .person import Context, OldLink, Person, Source

_MARKS = ("instance_id", "email_confirmed_at", "raw_app_meta_data", "banned_until")
_ONLY_HERE = ("raw_app_meta_data", "raw_user_meta_data", "is_sso_user")
_SHARED = (
    *("id", "email", "phone", "encrypted_password", "has_mfa", "totp_secret", "banned_until"),
    *("email_confirmed_at", "phone_confirmed_at", "confirmed_at", "created_at", "deleted_at"),
)


def _read(cells: Cells, context: Context) -> Person:
    if cells.flag("deleted_at"):
        raise NotAUser("it was deleted in the old system")
    if cells.flag("is_anonymous"):
        raise NotAUser("it is an anonymous user")
    phone, raw = cells.text("phone"), cells.raw("encrypted_password")
    return Person(
        id=cells.name("id"),
        email=cells.text("email"),
        # Supabase stores E.164 without its plus.
        phone=f"+{phone}" if phone.isdigit() else phone,
        # In JSON, an encrypted one may stand as an object.
        hash=str(raw) if isinstance(raw, dict) else cells.text("encrypted_password"),
        disabled=cells.is_future("banned_until", context.now),
        # Neither is in auth.users: the guide's query adds them.
        second_factor=cells.flag("has_mfa"),
        totp_secret=cells.text("totp_secret"),
        created_at=cells.created("created_at"),
    ).verify(email=cells.confirms("email_confirmed_at"), phone=cells.confirms("phone_confirmed_at"))


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    details.read_metadata(cells, "raw_app_meta_data", person)
    for supabases_own in ("provider", "providers"):
        person.metadata.pop(supabases_own, None)
    # This has a provider's id too, but its user could have put anyone's there.
    with details.noting(cells):
        if isinstance(own := details.nested(cells, "raw_user_meta_data"), dict):
            details.read_profile(cells.beside(own, is_record=False), person)
    for one in details.listed(cells, "identities"):
        provider, claims = one.text("provider"), one.inner("identity_data")
        user = one.text("provider_id") or claims.text("sub")
        if provider == "azure" and (oid := claims.text("custom_claims.oid")):
            user = f"{claims.text('custom_claims.tid')}:{oid}"
        person.links.append(OldLink(provider.removeprefix("custom:"), user, claims.text("email")))


def _cautions(columns: Collection[str]) -> Iterator[str]:
    yield (
        "Supabase gives a random password to users who log in by a link or a code, and the file "
        "does not show who they are. They count as having one, and must set their own by a reset."
    )
    if "hasmfa" not in columns:
        yield "The file has no column has_mfa, so any user with a second factor arrives without it."
    if "identities" not in columns:
        yield "The file has no column identities, so no link to a provider comes in."


def _recognises(cells: Cells) -> bool:
    return "encrypted_password" in cells and any(mark in cells for mark in _MARKS)


SOURCE = Source(
    "Supabase",
    _recognises,
    _read,
    ("encrypted_password", *_MARKS),
    is_certain=lambda cells: any(mark in cells for mark in _ONLY_HERE),
    shares=_SHARED,
    read_details=_read_details,
    cautions=_cautions,
)
