"""What the settings' annotations say."""

from enum import EnumType
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin

import msgspec

from saltgate_auth.settings.schema import Secret, Setting, Table


class Declared(NamedTuple):
    """`kind` is a plain class, with `parts` for a list or a dict and `choices` for a text."""

    kind: Any
    setting: Setting
    parts: list["Declared"]
    choices: list[str]


def declared(hint: Any) -> Declared:
    origin, given, plain = get_origin(hint), get_args(hint), Setting("")
    if origin is Annotated:
        return declared(given[0])._replace(setting=given[-1])
    if origin in (Union, UnionType):
        return declared(given[0])
    if origin is Literal or isinstance(hint, EnumType):
        return Declared(str, plain, [], [str(choice) for choice in given or hint])
    return Declared(origin or hint, plain, [declared(part) for part in given if part != ...], [])


@cache
def fields(table: type[Table]) -> list[tuple[str, Declared, Any]]:
    """Each with its default, or NODEFAULT."""
    return [
        (
            one.name,
            declared(one.type),
            one.default_factory() if callable(one.default_factory) else one.default,
        )
        for one in msgspec.structs.fields(table)
    ]


def spellings(name: str, setting: Setting) -> list[str]:
    """The keys that stand for a field in the file."""
    return [f"{setting.key}_env", f"keep_{setting.key}"] if isinstance(setting, Secret) else [name]


def keys_of(table: type[Table]) -> list[str]:
    return [key for name, one, _ in fields(table) for key in spellings(name, one.setting)]
