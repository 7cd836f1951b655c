"""Reads TOML's tables as the settings' types declare them. A refused value is None."""

import re
from dataclasses import replace
from typing import Any

from msgspec import NODEFAULT

from saltgate_auth.settings.schema import Secret, Table

from . import rules, secrets, values
from .declared import Declared, fields, keys_of, spellings
from .place import Mistake, Place, join, nearest, suggestion


def table(kind: type[Table], at: Place) -> Any:
    keys = keys_of(kind)
    unknown = [key for key in at.given if key not in keys]
    for key in unknown:
        (at / key).refuse(f"unknown key. {rules.advice(kind, key) or suggestion(key, keys)}")
    at.has_unknown_keys = bool(unknown)
    found, whole = {}, True
    for name, one, default in fields(kind):
        here, spelt = at / name, spellings(name, one.setting)
        if isinstance(one.setting, Secret):
            value = secrets.read(one.setting, at, here.present)
        elif name in at.given:
            value = _value(one, here)
        else:
            value = here.present if one.setting.stays else None
        # A default is not stored, so that spelling it out needs no later format.
        if value not in (None, default):
            found[name] = value
        elif default is NODEFAULT:
            whole = False
            if at.lacks(*spelt):
                (at / spelt[0]).refuse("is missing.")
    return rules.checked(kind(**found), at) if whole else None


def _value(one: Declared, at: Place, which: str = "") -> Any:
    try:
        if issubclass(one.kind, Table):
            values.typed(at.given, dict)
            return table(one.kind, at)
        if one.kind is dict:
            return _named(one.parts[0], one.parts[1], at)
        return _list(one, at) if one.parts else values.read(one, at)
    except Mistake as mistake:
        at.refuse(f"{which}{mistake}")
        return None


def _list(one: Declared, at: Place) -> Any:
    """With no repeats. One text counts as a list of one."""
    given = [at.given] if isinstance(at.given, str) else values.typed(at.given, list)
    if len(given) > one.setting.most:
        raise Mistake(f"has {len(given)} entries, and may have {one.setting.most}.")
    found = (
        _value(one.parts[0], replace(at, given=v), f"entry {n} ") for n, v in enumerate(given, 1)
    )
    return one.kind(entry for entry in dict.fromkeys(found) if entry is not None)


def _named(name: Declared, entry: Declared, at: Place) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for typed in values.typed(at.given, dict):
        here = at / typed
        try:
            key = _name(name, entry, here)
        except Mistake as mistake:
            here.refuse(mistake)
            continue
        if key in found:
            here.refuse(f"is the {name.setting.about} {key} a second time.")
        found[key] = _value(entry, here)
    return {key: value for key, value in found.items() if value not in (None, {})}


def _name(name: Declared, entry: Declared, at: Place) -> str:
    typed, setting = at.path[-1], name.setting
    if name.choices and typed not in name.choices:
        raise Mistake(f"unknown {setting.about}. {suggestion(typed, name.choices)}")
    if setting.pattern and not re.fullmatch(setting.pattern, typed, re.ASCII):
        raise Mistake(f"a {setting.about} is {setting.form}")
    if setting.pattern and issubclass(entry.kind, Table):
        _check_heading(keys_of(entry.kind), at)
    return str(values.named_check(setting, typed, at))


def _check_heading(keys: list[str], at: Place) -> None:
    """TOML reads the heading [apps.com.example] as a table `example` inside `com`."""
    parts, inner = [at.path[-1]], at.given
    if type(inner) is not dict:
        if parts[0] in keys and at.path[:-1] == ("apps",):
            raise Mistake(f"is not an app. {rules.UNDER_AN_APP}")
        return
    while inner and all(type(v) is dict and not nearest(k, keys, 0.8) for k, v in inner.items()):
        part, inner = next(iter(inner.items()))
        parts.append(part)
    if parts[1:]:
        heading = join(*at.path[:-1], ".".join(parts))
        raise Mistake(f"a name with dots needs quotes. Did you mean [{heading}]?")
