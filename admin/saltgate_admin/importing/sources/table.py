"""A home-made system's table, and the operator's --map over any source."""

import re
from collections.abc import Iterator, Mapping

from ..cells import Cells, column_key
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
    "pwd_hash passwd_hash password_encrypted password_hashed crypted_password user_pass "
    "user_password password_md5 hash password passwd pwd pass",
    "salt": "salt password_salt pass_salt pwd_salt user_salt",
    "disabled": "disabled is_disabled blocked is_blocked banned is_banned suspended is_suspended "
    "locked is_locked is_locked_out disabled_at blocked_at banned_at suspended_at locked_at block "
    "prohibit_login "
    "inactive is_inactive deactivated is_deactivated deactivated_at",
    "disabled_until": "banned_until blocked_until suspended_until disabled_until locked_until "
    "lockout_end lockout_end_date_utc",
    "active": "active is_active enabled is_enabled",
    "status": "status account_status",
    "deleted": "deleted is_deleted deleted_at",
    "second_factor": "second_factor mfa mfa_enabled has_mfa two_factor two_factor_enabled 2fa "
    "2fa_enabled totp_enabled otp_enabled otp_required_for_login two_factor_confirmed_at",
    "totp_secret": "totp_secret otp_secret mfa_secret two_factor_secret otp_key totp_key "
    "authenticator_key",
    "roles": "roles",
    "language": "language locale lang",
    "created_at": "created_at created date_joined user_registered registered_at create_time "
    "register_date",
}
USUAL = {field: names.split() for field, names in _USUAL.items()}
NAME_FIELDS = ("account", "username", "email", "phone")

_OPEN = {"active", "enabled", "ok", "normal", "approved", "confirmed", "verified", "pending", ""}
_SHUT = {"inactive", "disabled", "blocked", "banned", "suspended", "locked", "deactivated"}


# These keep their usual column even if --map also makes it the account's name or id.
_SHARED = ("id", "username", "email", "phone")
# Every column for these counts, in any source: a block must not hide behind another column.
_GUARDS = ("deleted", "disabled", "disabled_until", "active", "status", "second_factor")
_ABOUT_AN_ADDRESS = {"email": re.compile("mail"), "phone": re.compile("phone|mobile|^tel|^cell")}


def columns_of(cells: Cells, mapping: Mapping[str, str]) -> dict[str, str]:
    """The column for each field. A field that is mapped to nothing has none."""
    found = {field: next(_usual(cells, field, mapping), "") for field in USUAL}
    if not any(found[field] for field in NAME_FIELDS) and "name" in cells:
        found["username"] = "name"  # Beside an address, it would be the person's full name.
    for kind in ("email", "phone"):
        column = mapping.get(kind)
        if column and column_key(column) != column_key(found[kind]):
            # The usual flag may be about another column's address.
            if f"{column}_verified" in cells:
                found[f"{kind}_verified"] = f"{column}_verified"
            elif found[kind] or _has_another(cells, kind, column):
                found[f"{kind}_verified"] = ""
    return {field: column for field, column in {**found, **mapping}.items() if column}


def guards_of(cells: Cells, mapping: Mapping[str, str]) -> list[tuple[str, str]]:
    """Each column that may skip, block or lock an account, after its field."""
    return [
        (field, column)
        for field in _GUARDS
        if mapping.get(field) != ""
        for column in filter(None, (mapping.get(field), *_usual(cells, field, mapping)))
    ]


def _usual(cells: Cells, field: str, mapping: Mapping[str, str]) -> Iterator[str]:
    taken = () if field in _SHARED else [column_key(column) for column in mapping.values()]
    return (name for name in USUAL[field] if name in cells and column_key(name) not in taken)


def _has_another(cells: Cells, kind: str, column: str) -> bool:
    others = set(cells) - {column_key(name) for name in (column, *USUAL[f"{kind}_verified"])}
    return any(map(_ABOUT_AN_ADDRESS[kind].search, others))


def has_more_than(cells: Cells, source: Source) -> bool:
    """Whether a plain table would read a column that `source` would pass over."""
    shared = set(map(column_key, source.shares))
    usual = (name for names in USUAL.values() for name in names)
    return any(name in cells and column_key(name) not in shared for name in usual)


def _read(cells: Cells, context: Context) -> Person:
    # Records in JSON need not all have the same fields.
    columns = context.columns or columns_of(cells, context.mapping)
    person = Person(name_order=("username", "email", "phone"))
    _fill(person, cells, columns)
    guard(person, cells, context)
    person.from_wordpress = column_key(columns.get("hash", "")) == "userpass"
    flag = columns.get("second_factor", "")
    if person.totp_secret and flag and not person.second_factor:
        cells.notes.append(f"its authenticator secret is left behind, as {flag} is not set")
        person.totp_secret = ""
    return person


def amend(person: Person, cells: Cells, columns: Mapping[str, str], context: Context) -> None:
    """Add to another source's person: the operator's `columns`, and what a table would heed."""
    for kind in ("email", "phone"):
        if kind in columns and cells.text(columns[kind]) != getattr(person, kind):
            _unverify(person, getattr(person, kind))
    _fill(person, cells, columns)
    guard(person, cells, context)
    if "hash" not in columns and not (person.hash or person.old_hash):
        for column in filter(cells.text, _usual(cells, "hash", columns)):
            raise BadRow(
                f"this format keeps no hash in {column}. Add --map hash={column} or --from table, "
                "or --map hash= for no passwords"
            )
    if not (person.totp_secret or "totp_secret" in columns):
        person.totp_secret = cells.text(next(_usual(cells, "totp_secret", columns), ""))


def guard(person: Person, cells: Cells, context: Context) -> None:
    guards = guards_of(cells, context.mapping) if context.guards is None else context.guards
    for field, column in guards:
        match field:
            case "deleted" if cells.flag(column):
                raise NotAUser("it was deleted in the old system")
            case "disabled":
                person.disabled |= cells.flag(column)
            case "disabled_until":
                person.disabled |= cells.is_future(column, context.now)
            case "active":
                person.disabled |= not cells.flag(column, default=True)
            case "status":
                person.disabled |= _is_shut(cells, column)
            case "second_factor":
                person.second_factor |= cells.flag(column)


def _fill(person: Person, cells: Cells, columns: Mapping[str, str]) -> None:
    """Set the fields that `columns` has a column for, but for the guards."""
    for field, column in columns.items():
        match field:
            case "id" | "username":
                setattr(person, field, cells.name(column))
            case "account" if column:
                person.account = cells.name(column)
            case "email" | "phone" | "totp_secret" | "language":
                setattr(person, field, cells.text(column))
            case "hash":
                person.hash, person.old_hash = cells.text(column), None
            case "salt":
                person.salt = cells.exact(column)
            case "roles":
                person.roles = cells.texts(column)
            case "created_at":
                person.created_at = cells.created(column)
    for kind in ("email", "phone"):
        if (address := getattr(person, kind)) and f"{kind}_verified" in columns:
            _unverify(person, address)
            if cells.confirms(columns[f"{kind}_verified"]):
                person.verified.insert(0 if kind == "email" else len(person.verified), address)


def _unverify(person: Person, address: str) -> None:
    person.verified = [other for other in person.verified if other.lower() != address.lower()]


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
