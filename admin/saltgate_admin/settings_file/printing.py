"""Stored settings as the file would give them, less the secrets."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import tomli_w

from saltgate.text import printable
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.schema import Secret, Table

from .declared import fields

Hide = Callable[[Secret, str], tuple[str, Any]]


def as_tables(value: Any, hide: Hide = lambda secret, _: (f"keep_{secret.key}", True)) -> Any:
    """With `keep_secret` in each secret's place, so that applying it again changes nothing."""
    if isinstance(value, dict):
        return {str(key): as_tables(part, hide) for key, part in value.items()}
    if not isinstance(value, Table):
        return value
    return dict(
        hide(one.setting, part)
        if isinstance(one.setting, Secret)
        else (name, as_tables(part, hide))
        for name, one, default in fields(type(value))
        if (part := getattr(value, name)) != default or one.setting.shown
    )


def as_lines(apps: Mapping[str, App], *, ascii_only: bool = False) -> list[str]:
    def escaped(found: re.Match[str]) -> str:
        """What a terminal would act on is spelled out in TOML's way, so that it reads back."""
        letter, number = found[0], ord(found[0])
        if printable(letter) == letter and not ascii_only:
            return letter
        return f"\\u{number:04x}" if number <= 0xFFFF else f"\\U{number:08x}"

    text = tomli_w.dumps({"apps": as_tables(dict(apps))}) if apps else ""
    return re.sub(r"[^\n -~]", escaped, text).splitlines()
