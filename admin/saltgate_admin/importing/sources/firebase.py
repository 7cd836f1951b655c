"""`firebase auth:export`, as JSON or as CSV."""

import re
from collections.abc import Collection, Iterator

from ...errors import BadRequest
from .. import hash_parts
from ..cells import Cells
from ..problems import BadRow, LostValue, NotAUser
from . import details
from .person import Context, OldLink, Person, Source

_FIRST_COLUMNS = ["localId", "email", "emailVerified", "passwordHash", "salt"]
_LAST_COLUMNS = ["createdAt", "lastSignedInAt", "phoneNumber", "disabled", "customAttributes"]
_PARTS = ("Id", "Email", "DisplayName", "PhotoUrl")
_EARLY = ("google", "facebook", "twitter", "github")
# Only newer releases of firebase-tools write these, after the last columns.
_LATER = ("apple", "microsoft", "gameCenter", "playGames", "linkedin", "yahoo")
_PROVIDERS = [provider + part for provider in _EARLY for part in _PARTS]
_LATER_PROVIDERS = [provider + part for provider in _LATER for part in _PARTS]
_COLUMNS = [*_FIRST_COLUMNS, "displayName", "photoUrl", *_PROVIDERS, *_LAST_COLUMNS]
_MOST_COLUMNS = 64
_SHORTEST_ROW = 24
_NEEDS_KEY = (
    "Firebase's hashes need the project's signer key. Copy it from the console (Authentication, "
    "Users, the menu, Password hash parameters), and give it as --firebase-key. If the file is "
    "not from Firebase, add --from table."
)
_SHIFTED = "the row's cells have shifted. Export JSON"
_REDACTED = (
    "its hash is redacted. Export with the right to read hashes, or add --map hash= to import "
    "with no passwords"
)


def columns_for(row: list[str]) -> list[str] | None:
    """The CSV has no header, so it is known by the shape of a row."""
    if len(row) < _SHORTEST_ROW or not re.fullmatch(r"\S+", row[0].strip()):
        return None
    times = any(re.fullmatch(r"\d{13}|\d[.,]\d+E\+12", cell.strip()) for cell in row[23:25])
    if not (times or row[2].strip().lower() in ("true", "false")):
        return None
    named = [*_COLUMNS, *_LATER_PROVIDERS]
    return [*named, *[""] * (_MOST_COLUMNS - len(named))]


def is_csv(cells: Cells) -> bool:
    return list(cells.as_written)[: len(_COLUMNS)] == _COLUMNS


def _is_late(cells: Cells) -> bool:
    """In early exports, and after an unquoted comma in a name, the last columns stand one later."""
    if not is_csv(cells):
        return False
    last = ",".join(map(cells.text, _LAST_COLUMNS[:-1]))
    return bool(re.fullmatch(r",(\d{13},(\d{13})?|,\d{13}),(\+?\d+)?", last))


def _read(cells: Cells, context: Context) -> Person:
    created, _, phone, disabled = _LAST_COLUMNS[1:] if _is_late(cells) else _LAST_COLUMNS[:-1]
    person = Person(
        id=cells.name("localId"),
        email=cells.text("email"),
        phone=cells.text(phone),
        disabled=cells.flag(disabled),
        second_factor=cells.flag("mfaInfo"),
        created_at=cells.created(created),
        # Firebase stores a number only once its owner has typed a code that was sent to it.
    ).verify(email=cells.confirms("emailVerified"), phone=True)
    ways_in = ("passwordHash", "providerUserInfo", *_PROVIDERS, *_LATER_PROVIDERS)
    given = {name for name, value in cells.as_written.items() if value}
    has_name = person.email or person.phone or context.mapping.keys() & {"account", "username"}
    if not (has_name or given.intersection(ways_in)):
        raise NotAUser("it is an anonymous user, or one of a custom token")
    value = "" if "hash" in context.mapping else cells.text("passwordHash")
    if value.startswith("UkVEQUNURUQ"):
        raise BadRow(_REDACTED)
    if value:
        if (key := context.firebase) is None:
            raise BadRequest(_NEEDS_KEY)
        if not (salt := cells.text("salt")):
            raise BadRow("it has a hash and no salt")
        person.old_hash = hash_parts.firebase(
            value, salt, key.signer_key, key.salt_separator, key.rounds, key.mem_cost
        )
    return person


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    for one in details.listed(cells, "providerUserInfo"):
        person.links.append(OldLink(one.text("providerId"), one.text("rawId"), one.text("email")))
    if is_csv(cells):
        _read_columns(cells, person)
    else:
        details.read_metadata(cells, "customAttributes", person)


def _read_columns(cells: Cells, person: Person) -> None:
    """Not every comma is quoted, so a user's own text can stand in a later column."""
    after_the_times = list(cells.as_written.values())[_COLUMNS.index("phoneNumber") :]
    has_shifted = _is_late(cells) or any(re.fullmatch(r"\d{13}", one) for one in after_the_times)
    problem = _SHIFTED if has_shifted else ""
    claims = cells.raw("customAttributes").strip()
    if not has_shifted:
        details.read_metadata(cells, "customAttributes", person)
    elif any(one.startswith("{") for one in after_the_times):
        cells.notes.append(LostValue(f"its metadata is left behind: {problem}"))
    has_spilled = claims.startswith("{") and not person.metadata and claims != "{}"
    for provider in (*_EARLY, *_LATER):
        user, email, *_ = (cells.raw(provider + part).strip() for part in _PARTS)
        if has_spilled and provider in _LATER:
            # Unquoted claims run on into these columns, and a piece of them is no link.
            user, problem = user if re.fullmatch(r"[\w.-]+", user) else "", _SHIFTED
        if user:
            person.links.append(OldLink(provider, user, email, problem))


def _cautions(columns: Collection[str]) -> Iterator[str]:
    if "mfainfo" not in columns:
        yield (
            "No user in the file has mfaInfo. Firebase's CSV never has it, nor has the JSON of an "
            "older firebase-tools. If your users have second factors, they arrive without them: "
            "export JSON with the latest release, and import it with --update."
        )


SOURCE = Source(
    "Firebase",
    lambda cells: "localId" in cells,
    _read,
    ("localId",),
    is_certain=lambda cells: "providerUserInfo" in cells or is_csv(cells),
    read_details=_read_details,
    cautions=_cautions,
    shares=(*_FIRST_COLUMNS, *_LAST_COLUMNS),
)
