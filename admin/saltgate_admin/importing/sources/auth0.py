"""Auth0's export of password hashes, and its bulk export of users."""

from collections.abc import Collection, Iterator

from ..cells import Cells
from ..problems import BadRow
from . import details
from .person import Context, OldLink, Person, Source


def _recognises(cells: Cells) -> bool:
    if "connection" in cells and ("_id" in cells or "passwordHash" in cells):
        return True
    return "identifiers" in cells or "alt_id" in cells or "|" in str(cells.raw("user_id"))


def _read(cells: Cells, context: Context) -> Person:
    if "custom_password_hash" in cells:
        raise BadRow("custom_password_hash is for importing into Auth0. Use Auth0's hash export")
    own_id = cells.name("alt_id") or cells.name("_id")
    person = Person(
        id=cells.name("user_id") or (own_id and f"auth0|{own_id}"),
        username=cells.name("username"),
        email=cells.text("email"),
        phone=cells.text("phone_number"),
        hash=cells.text("passwordHash"),
        disabled=cells.flag("blocked"),
        second_factor=bool(cells.texts("multifactor") or cells.each("mfa_factors")),
        created_at=cells.created("created_at"),
    ).verify(email=cells.confirms("email_verified"), phone=cells.confirms("phone_verified"))
    for identifier in cells.each("identifiers"):
        kind, value = identifier.text("type").removesuffix("_number"), identifier.name("value")
        if kind in ("email", "phone", "username") and not getattr(person, kind):
            setattr(person, kind, value)
        said_above = kind == "email" and value == person.email and cells.confirms("email_verified")
        if kind in ("email", "phone") and (identifier.confirms("verified") or said_above):
            person.verified.append(value)
    for factor in cells.each("mfa_factors"):
        person.add_factor(factor.inner("totp").text("secret"), cells.notes, other="second factor")
    return person


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    details.read_metadata(cells, "app_metadata", person)
    # In CSV, each value has a column of its own.
    paths = [name.strip("'") for name in cells.as_written if "app_metadata." in name[:14]]
    details.read_mapped(cells, person, {path.removeprefix("app_"): path for path in paths})
    # The user's id is that of its first identity, whose claims stand in the record itself.
    provider, bar, user = person.id.partition("|")
    identities = [(provider, user, cells)] if bar and "user_id" in cells else []
    for one in details.listed(cells, "identities"):
        if f"{one.text('provider')}|{one.text('user_id')}" != person.id:
            identities.append((one.text("provider"), one.text("user_id"), one.inner("profileData")))
    for provider, user, claims in identities:
        if provider in ("oidc", "okta"):
            provider, _, user = user.partition("|")  # The connection's name comes first.
        elif provider == "waad" and claims.text("oid"):
            user = f"{claims.text('tenantid')}:{claims.text('oid')}"
        person.links.append(OldLink(provider, user, claims.text("email")))


def _cautions(columns: Collection[str]) -> Iterator[str]:
    if not {"blocked", "multifactor", "mfafactors"} & set(columns):
        yield (
            "The file does not say who is blocked or has a second factor. If anyone is or has, "
            "import Auth0's bulk user export, with `blocked` and `multifactor`, with --update."
        )


def _is_certain(cells: Cells) -> bool:
    has_own_id = "connection" in cells and isinstance(cells.raw("_id"), dict)
    return has_own_id or str(cells.raw("user_id")).startswith(("auth0|", "google-oauth2|"))


SOURCE = Source(
    "Auth0",
    _recognises,
    _read,
    is_certain=_is_certain,
    read_details=_read_details,
    cautions=_cautions,
    shares=(
        *("user_id", "_id", "username", "email", "email_verified", "phone_number"),
        *("phone_verified", "passwordHash", "blocked", "created_at", "locale"),
    ),
)
