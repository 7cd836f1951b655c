"""Keycloak's export of a realm, or of its users."""

import base64

from saltgate_auth.migration.old_hashes import OldHash

from .. import hash_parts, hash_texts
from ..cells import Cells
from ..problems import BadRow, NotAUser, quoted
from . import details
from .person import Context, OldLink, Person, Source

# Any other kind, an extension's too, may have been a second factor.
_NO_SECOND_FACTORS = ("password-history", "kerberos")
_TOTP = {"subType": "totp", "digits": "6", "period": "30", "algorithm": "HmacSHA1"}
_MARKS = ("disableableCredentialTypes", "realmRoles", "createdTimestamp", "requiredActions")


def _read(cells: Cells, context: Context) -> Person:
    if cells.text("serviceAccountClientId"):
        raise NotAUser("it is a service account")
    person = Person(
        id=cells.name("id"),
        username=cells.name("username"),
        email=cells.text("email"),
        name_order=("username", "email"),
        disabled=not cells.flag("enabled", default=True),
        second_factor=cells.flag("totp"),
        created_at=cells.created("createdTimestamp"),
    ).verify(email=cells.confirms("emailVerified"))
    for credential in cells.each("credentials"):
        kind = credential.text("type").lower()
        secret, about = credential.inner("secretData"), credential.inner("credentialData")
        if kind == "password":
            person.old_hash = None if "hash" in context.mapping else _hash(secret, about)
        elif kind == "otp":
            other = "authenticator app, which is not TOTP with SHA-1, 6 digits and 30 s,"
            person.add_factor(_totp_secret(secret, about), cells.notes, other=other)
        elif kind == "webauthn-passwordless":
            cells.notes.append("its passkey does not come in")
        elif kind not in _NO_SECOND_FACTORS:
            person.add_factor("", cells.notes, other=f"credential of type {quoted(kind)}")
    return person


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    details.read_profile(cells.inner("attributes"), person)
    for one in details.listed(cells, "federatedIdentities"):
        link = OldLink(one.text("identityProvider"), one.text("userId"), one.text("userName"))
        person.links.append(link)


def _totp_secret(secret: Cells, about: Cells) -> str:
    if any(about.text(name) != usual for name, usual in _TOTP.items()):
        return ""
    key, is_base32 = secret.exact("value"), about.text("secretEncoding").upper() == "BASE32"
    return key if is_base32 else base64.b32encode(key.encode()).decode()


def _hash(secret: Cells, about: Cells) -> OldHash:
    algorithm, rounds = about.text("algorithm").lower(), about.text("hashIterations")
    if not secret.text("value"):
        raise BadRow("its password has no secretData. Export with `kc.sh export`")
    if algorithm == "bcrypt" and (old := hash_texts.read(secret.text("value"))):
        return old
    value, salt = (hash_parts.from_base64(secret.text(name)) for name in ("value", "salt"))
    if algorithm.startswith("pbkdf2"):
        return hash_parts.pbkdf2(algorithm.partition("-")[2] or "sha1", rounds, salt, value)
    more = about.inner("additionalParameters")
    if algorithm != "argon2" or more.texts("version") not in (["1.3"], []):
        raise BadRow(f"the hash is of a kind that saltgate cannot check. {hash_texts.NO_PASSWORD}")
    return hash_parts.build(
        algorithm=f"argon2{''.join(more.texts('type')) or 'id'}",
        cost=rounds,
        memory_kib="".join(more.texts("memory")),
        lanes="".join(more.texts("parallelism")),
        salt=salt,
        value=value,
    )


def _recognises(cells: Cells) -> bool:
    return isinstance(cells.raw("credentials"), list) or any(mark in cells for mark in _MARKS)


def _is_certain(cells: Cells) -> bool:
    return "disableableCredentialTypes" in cells or "secretData" in str(cells.raw("credentials"))


SOURCE = Source(
    "Keycloak",
    _recognises,
    _read,
    is_certain=_is_certain,
    read_details=_read_details,
    shares=("id", "username", "email", "emailVerified", "enabled"),
)
