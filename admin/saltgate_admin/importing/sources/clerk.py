"""Clerk's CSV of users, and its Backend API's JSON, which has links and no hashes."""

from collections.abc import Collection, Iterator

from saltgate_auth.migration.old_hashes import OldHash

from .. import hash_parts, hash_texts
from ..cells import Cells
from ..problems import BadRow
from . import details
from .person import Context, OldLink, Person, Source

# They look like a block or a second factor, and are none.
_HARMLESS = (
    "delete_self_enabled",
    "mfa_enabled_at",
    "mfa_disabled_at",
    "lockout_expires_in_seconds",
)


def _addresses(cells: Cells, kind: str, plural: str) -> tuple[str, list[str]]:
    """The primary one, and those that are verified."""
    primary, verified = cells.text(f"primary_{kind}"), cells.texts(f"verified_{plural}")
    for one in cells.each(plural) if "external_accounts" in cells else ():
        if one.text("id") == cells.text(f"primary_{kind}_id"):
            primary = one.text(kind)
        if one.text("verification.status") == "verified":
            verified.append(one.text(kind))
    verified.sort(key=lambda one: one.lower() != primary.lower())
    return primary or next(iter(verified), ""), verified


def _read(cells: Cells, context: Context) -> Person:
    email, emails = _addresses(cells, "email_address", "email_addresses")
    phone, phones = _addresses(cells, "phone_number", "phone_numbers")
    for column in _HARMLESS:
        cells.raw(column)
    digest = "" if "hash" in context.mapping else cells.text("password_digest")
    old_hash = _by_hasher(cells.text("password_hasher").lower(), digest) if digest else None
    return Person(
        id=cells.name("id"),
        username=cells.name("username"),
        email=email,
        phone=phone,
        verified=emails + phones,
        hash="" if old_hash else digest,
        old_hash=old_hash,
        disabled=cells.flag("banned"),
        totp_secret=cells.text("totp_secret"),
        created_at=cells.created("created_at"),
    )


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    if cells.raw("has_image") is False:  # It is Clerk's placeholder.
        person.profile.pop("picture", None)
    for column in ("public_metadata", "private_metadata"):
        details.read_metadata(cells, column, person)
    for one in details.listed(cells, "external_accounts"):
        # Google's and Facebook's have an older shape too.
        provider = one.text("provider") or one.text("object").removesuffix("_account")
        provider = provider.removeprefix("oauth_").removeprefix("custom_")
        user = one.text("provider_user_id") or one.text(f"{provider}_id")
        is_proved = one.text("verification.status") in ("verified", "")
        problem = "" if is_proved else "Clerk had not verified it"
        person.links.append(OldLink(provider, user, one.text("email_address"), problem))


def _cautions(columns: Collection[str]) -> Iterator[str]:
    if "externalaccounts" not in columns:
        yield "Clerk's CSV has no links. Import its Backend API's list of users with --update."
    if "privatemetadata" in columns:
        yield "Users can download their metadata, and so what was in private_metadata."


def _by_hasher(hasher: str, digest: str) -> OldHash | None:
    """For the digests that do not say all about themselves."""
    parts = digest.split("$")
    if hasher in ("md5", "sha256"):
        return hash_parts.by_recipe(f"{hasher}(password)", digest, b"")
    if hasher == "pbkdf2_sha256" and len(parts) == 4:
        # It looks like Django's, but here the salt is in base64.
        salt, value = map(hash_parts.from_base64, parts[2:])
        return hash_parts.pbkdf2("sha256", parts[1], salt, value)
    if hasher == "scrypt_firebase" and len(parts) == 6:
        return hash_parts.firebase(*parts)
    if hasher in ("bcrypt_peppered", "pbkdf2_sha1", "pbkdf2_sha512"):
        raise BadRow(f"saltgate cannot check Clerk's {hasher}. {hash_texts.NO_PASSWORD}")
    return None


def _recognises(cells: Cells) -> bool:
    marks = ("password_hasher", "verified_email_addresses", "primary_email_address_id")
    return any(mark in cells for mark in marks)


SOURCE = Source(
    "Clerk",
    _recognises,
    _read,
    ("primary_email_address", "password_hasher"),
    is_certain=lambda cells: "primary_email_address" in cells or "external_accounts" in cells,
    read_details=_read_details,
    cautions=_cautions,
    shares=("id", "username", "password_digest", "totp_secret", "banned", "created_at"),
)
