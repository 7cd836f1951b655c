"""A person's profile, metadata and links. No fault in one of them keeps the account out."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from decimal import Decimal
from typing import Any

from .. import limits
from ..cells import Cells, Number
from ..problems import BadRow, LostLink, LostValue
from .person import OldLink, Person

# As --map names them.
FIELD = re.compile(r"(profile|link)\.[\w-]{1,64}|metadata(\.[\w:@/-]{1,64}){0,8}")
# Claims come from the metadata, so nothing that a user could write may reach it.
USERS_OWN = re.compile(r"(user|unsafe)[\W_]*meta", re.I)

_USUAL = {
    "name": "display_name full_name name",
    "givenName": "given_name first_name",
    "familyName": "family_name last_name surname",
    "picture": "picture photo_url avatar_url image_url profile_image_url",
    "locale": "locale",
}


@contextmanager
def noting(cells: Cells, kind: type[LostLink | LostValue] = LostValue) -> Iterator[None]:
    try:
        yield
    except BadRow as bad:
        cells.notes.append(kind(f"a {kind.what} is left behind: {bad}"))


def read_profile(cells: Cells, person: Person) -> None:
    """Fill what is empty from the columns that most systems have."""
    logins = (person.account, person.username, person.email, person.phone)
    for field, columns in _USUAL.items():
        for column in columns.split():
            if field not in person.profile and column in cells:
                with noting(cells):
                    text = _single(cells, column)
                    # Auth0 puts the address there, and in some tables it is the login name.
                    if text and not (column == "name" and text in logins):
                        person.profile[field] = text


def read_metadata(cells: Cells, column: str, person: Person) -> None:
    """Only for a column that the old system let no user write."""
    with noting(cells):
        if not isinstance(values := nested(cells, column) or {}, dict):
            raise BadRow(f"{column} is not a JSON object")
        if any(person.metadata.get(name, value) != value for name, value in values.items()):
            cells.notes.append(LostValue(f"{column} replaces a value of the same name"))
        person.metadata |= values


def listed(cells: Cells, column: str) -> list[Cells]:
    """A list of links, or a text of JSON that holds one."""
    with noting(cells, LostLink):
        return cells.beside({column: nested(cells, column)}, is_record=False).each(column)
    return []


def nested(cells: Cells, column: str) -> Any:
    value = cells.raw(column)
    if isinstance(value, str):
        if value.strip().lower() in ("", "null", "\\n"):
            return None
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            raise BadRow(f"{column} is not valid JSON") from None
        if limits.is_too_deep(value):
            raise BadRow(f"{column} is nested past the limit of {limits.DEPTH} levels")
    return _with_floats(value)


def holder_of(cells: Cells, column: str) -> tuple[Cells, str]:
    """In CSV, the object that a path leads into is a text."""
    outer, dot, rest = column.partition(".")
    if dot and column not in cells and isinstance(cells.raw(outer), str):
        with suppress(BadRow):
            if isinstance(inside := nested(cells, outer), dict):
                return cells.beside(inside, is_record=False), rest
    cells.raw(outer)  # So that it counts as read.
    return cells, column


def read_mapped(record: Cells, person: Person, mapping: Mapping[str, str]) -> None:
    """A field that is mapped has that column's value or none, whatever the source found."""
    for field, path in sorted(mapping.items()):
        kind, _, name = field.partition(".")
        cells, column = holder_of(record, path)
        with noting(cells, LostLink if kind == "link" else LostValue):
            if kind == "link":
                if user := cells.text(column):
                    person.links.append(OldLink(name, user, is_mapped=True))
            elif kind == "profile":
                person.profile.pop(name, None)
                if text := _single(cells, column):
                    person.profile[name] = text
            elif name:
                _place(person.metadata, name.split("."), _value(cells, column))
            else:
                person.metadata = {}
                read_metadata(cells, column, person)


def _single(cells: Cells, column: str) -> str:
    """Keycloak keeps each attribute in a list."""
    if isinstance(value := cells.raw(column), list) and len(value) == 1:
        cells = cells.beside({column: value[0]}, is_record=False)
    return cells.name(column)


def _value(cells: Cells, column: str) -> Any:
    if not isinstance(value := cells.raw(column), str) or isinstance(value, Number):
        return _with_floats(value)
    text = cells.name(column)
    # As a text, "false" would be a claim that most code takes for true.
    return {"": None, "true": True, "false": False}.get(text.lower(), text)


def _place(metadata: dict[str, Any], path: list[str], value: Any) -> None:
    name, *rest = path
    if rest:
        if value is not None and not isinstance(metadata.get(name), dict):
            metadata[name] = {}
        if isinstance(metadata.get(name), dict):
            _place(metadata[name], rest, value)
    elif value is None:
        metadata.pop(name, None)
    else:
        metadata[name] = value


def _with_floats(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _with_floats(inner) for name, inner in value.items()}
    if isinstance(value, list):
        return [_with_floats(inner) for inner in value]
    return float(value) if isinstance(value, Number | Decimal) else value
