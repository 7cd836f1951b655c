"""The keys of the settings file, from their types."""

import inspect
import json
from collections.abc import Iterator
from typing import Any

from msgspec import NODEFAULT

from saltgate_admin.settings_file.declared import Declared, fields, spellings
from saltgate_admin.settings_file.values import TYPE_WORDS
from saltgate_auth.settings.apps import File
from saltgate_auth.settings.schema import Secret, Table

from .markdown import table


def page() -> Iterator[str]:
    yield "# The keys of the settings file\n\n[App settings](../settings.md) has the rules."
    for name, one, _ in fields(File):
        yield from _sections(one, name, [])


def _sections(one: Declared, path: str, names: list[str]) -> Iterator[str]:
    if one.kind is dict:
        name = one.parts[0].setting
        rule = [f"A `{name.about}` is {name.form}"] if name.form else []
        yield from _sections(one.parts[1], f"{path}.<{name.about}>", names + rule)
    elif issubclass(one.kind, Table):
        yield from (f"## `[{path}]`", " ".join([inspect.getdoc(one.kind) or "", *names]))
        if rows := [_row(*field) for field in fields(one.kind) if not _is_table(field[1])]:
            yield table(["Key", "Value", "Default", "Meaning"], rows)
        for key, part, _ in fields(one.kind):
            yield from _sections(part, f"{path}.{key}", [])


def _is_table(one: Declared) -> bool:
    return _is_table(one.parts[1]) if one.kind is dict else issubclass(one.kind, Table)


def _row(name: str, one: Declared, default: Any) -> list[str]:
    keys = " or ".join(f"`{key}`" for key in spellings(name, one.setting))
    usual = "required" if default is NODEFAULT else ""
    if default not in (NODEFAULT, None, "", [], (), {}):
        usual = f"`{json.dumps(default)}`"
    return [
        keys,
        _takes(one),
        "the present one, or " * one.setting.stays + usual,
        one.setting.about,
    ]


def _takes(one: Declared) -> str:
    setting = one.setting
    if isinstance(setting, Secret):
        size = f"{max(setting.least, 1)} to {setting.most} characters of {setting.form or 'ASCII'}"
        return f"a secret: {size}, stored {'as a keyed hash' if setting.digest else 'encrypted'}"
    if one.choices:
        return ", ".join(f'`"{choice}"`' for choice in one.choices)
    if one.kind in (list, tuple):
        entry = one.parts[0]
        what = f"of {_takes(entry)}" if entry.choices else f"{entry.setting.about or 'text'}s"
        return f"a list of {'any' if entry.choices else f'up to {setting.most}'} {what}"
    if one.kind is int:
        return f"{setting.least} to {setting.most}"
    if one.kind is str:
        return setting.form or ("text" if setting.check else f"up to {setting.most} characters")
    return TYPE_WORDS[one.kind]
