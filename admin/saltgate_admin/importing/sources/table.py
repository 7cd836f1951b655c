"""A home-made system's table, and the operator's --map over any source."""

from collections.abc import Mapping

from ..cells import Cells
from ..problems import BadRow, NotAUser, quoted
from .person import Context, Person, Source

# Each field's usual column names, the likeliest first.
_USUAL = {
    "id": "id user_id uid uuid member_id account_id customer_id pk",
    "account": "",
    "username": "username user_login login login_name account account_name user handle",
    "email": "email email_address user_email mail mail_address primary_email",
    "phone": "phone phone_number mobile mobile_number mobile_phone tel telephone cell",
    "email_verified": "email_verified is_email_verified email_verified_at email_confirmed "
    "email_confirmed_at verified is_verified verified_at confirmed is_confirmed confirmed_at",
    "phone_verified": "phone_verified is_phone_verified phone_verified_at phone_confirmed "
    "phone_confirmed_at phone_number_verified phone_number_confirmed mobile_verified",
    "hash": "password_hash hashed_password password_digest encrypted_password pass_hash pw_hash "
    "pwd_hash passwd_hash user_pass user_password password_md5 hash password passwd pwd pass",
    "salt": "salt password_salt pass_salt pwd_salt user_salt",
    "disabled": "disabled is_disabled blocked is_blocked banned is_banned suspended is_suspended "
    "locked is_locked disabled_at blocked_at banned_at suspended_at",
    "active": "active is_active enabled is_enabled",
    "status": "status account_status",
    "deleted": "deleted is_deleted deleted_at",
    "second_factor": "second_factor mfa mfa_enabled has_mfa two_factor two_factor_enabled 2fa "
    "2fa_enabled totp_enabled otp_enabled otp_required_for_login two_factor_confirmed_at",
    "totp_secret": "totp_secret otp_secret mfa_secret two_factor_secret",
    "roles": "roles",
    "language": "language locale lang",
    "created_at": "created_at created date_joined user_registered registered_at create_time",
}
USUAL = {field: names.split() for field, names in _USUAL.items()}
NAME_FIELDS = ("account", "username", "email", "phone")

_OPEN = {"active", "enabled", "ok", "normal", "approved", "confirmed", "verified", "pending", ""}
_SHUT = {"inactive", "disabled", "blocked", "banned", "suspended", "locked", "deactivated"}


def columns_of(cells: Cells, mapping: Mapping[str, str]) -> dict[str, str]:
    """The column for each field. A field that is mapped to nothing has none."""
    taken = Cells(dict.fromkeys(mapping.values()), typed=True)
    found = {
        field: next((n for n in names if n in cells and (n not in taken or field in SHARED)), "")
        for field, names in USUAL.items()
    }
    if not any(found[field] for field in NAME_FIELDS) and "name" in cells:
        found["username"] = "name"  # Beside an address, it would be the person's full name.
    return {field: column for field, column in {**found, **mapping}.items() if column}


# These keep their usual column even if --map also makes it the account's name or id.
SHARED = ("id", "username", "email", "phone")


def _read(cells: Cells, context: Context) -> Person:
    # Records in JSON need not all have the same fields.
    columns = context.columns or columns_of(cells, context.mapping)
    person = Person(name_order=("username", "email", "phone"))
    fill(person, cells, columns)
    # One flag may hide behind another, and a block must never be missed.
    for field in ("disabled", "second_factor"):
        if field not in context.mapping and any(cells.flag(n) for n in USUAL[field] if n in cells):
            setattr(person, field, True)
    if "second_factor" in columns and not person.second_factor:
        person.totp_secret = ""  # Its set-up was never finished.
    return person


def fill(person: Person, cells: Cells, columns: Mapping[str, str]) -> None:
    """Set the fields that `columns` has a column for."""
    for field, column in columns.items():
        match field:
            case "id" | "account" | "username":
                setattr(person, field, cells.name(column))
            case "email" | "phone" | "totp_secret" | "language":
                setattr(person, field, cells.text(column))
            case "hash":
                person.hash, person.old_hash = cells.text(column), None
            case "salt":
                person.salt = cells.exact(column)
            case "disabled" | "second_factor":
                setattr(person, field, getattr(person, field) or cells.flag(column))
            case "active":
                person.disabled |= not cells.flag(column, default=True)
            case "status":
                person.disabled |= _is_shut(cells, column)
            case "deleted" if cells.flag(column):
                raise NotAUser("it was deleted in the old system")
            case "roles":
                person.roles = cells.texts(column)
            case "created_at":
                person.created_at = cells.time(column)
    for kind in ("email", "phone"):
        if (address := getattr(person, kind)) and f"{kind}_verified" in columns:
            others = [other for other in person.verified if other != address]
            is_verified = cells.flag(columns[f"{kind}_verified"])
            person.verified = [*others, address] if is_verified else others


def _is_shut(cells: Cells, column: str) -> bool:
    word = cells.text(column).lower()
    if word == "deleted":
        raise NotAUser("it was deleted in the old system")
    if word not in _OPEN | _SHUT:
        raise BadRow(
            f"{column} is {quoted(word)}, which may or may not block the account. Say what it "
            f"means with --map active={column} or --map disabled={column}, or add --map status="
        )
    return word in _SHUT


def _recognises(cells: Cells) -> bool:
    return any(name in cells for field in NAME_FIELDS for name in (*USUAL[field], "name"))


SOURCE = Source(
    "a plain table", _recognises, _read, ("name", *(n for names in USUAL.values() for n in names))
)
