"""Clerk's CSV of users."""

from saltgate_auth.migration.old_hashes import OldHash

from .. import hash_parts, hash_texts
from ..cells import Cells
from ..problems import BadRow
from .person import Context, Person, Source


def _read(cells: Cells, context: Context) -> Person:
    emails, phones = cells.texts("verified_email_addresses"), cells.texts("verified_phone_numbers")
    email = cells.text("primary_email_address") or next(iter(emails), "")
    phone = cells.text("primary_phone_number") or next(iter(phones), "")
    emails.sort(key=lambda one: one.lower() != email.lower())
    phones.sort(key=lambda one: one != phone)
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
    return "password_hasher" in cells or "verified_email_addresses" in cells


SOURCE = Source(
    "Clerk",
    _recognises,
    _read,
    ("primary_email_address", "password_hasher"),
    is_certain=lambda cells: "primary_email_address" in cells,
    shares=("id", "username", "password_digest", "totp_secret", "banned", "created_at"),
)
