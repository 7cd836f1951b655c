"""Stored settings as the file would give them, less the secrets."""

import re
from collections.abc import Mapping
from typing import Any

import msgspec
import tomli_w

from saltgate.text import printable
from saltgate_auth.settings.apps import App

_ALWAYS_SHOWN = ("scheme", "sign_up", "second_factor", "language", "jwt_seconds", "migration")


def as_tables(app: App) -> dict[str, Any]:
    """With `keep_secret` in each secret's place, so that applying it again changes nothing."""
    given = msgspec.to_builtins(app) | {key: getattr(app, key) for key in _ALWAYS_SHOWN}
    for holder in (given.get("cognito", {}), *given.get("clients", {}).values()):
        if holder.pop("secret_digest", None) or holder.pop("client_secret", None):
            holder["keep_secret"] = True
    return {key: given[key] for key in App.__struct_fields__ if key in given}


def as_lines(apps: Mapping[str, App], *, ascii_only: bool = False) -> list[str]:
    def escaped(found: re.Match[str]) -> str:
        """What a terminal would act on is spelled out in TOML's way, so that it reads back."""
        letter, number = found[0], ord(found[0])
        if printable(letter) == letter and not ascii_only:
            return letter
        return f"\\u{number:04x}" if number <= 0xFFFF else f"\\U{number:08x}"

    if not apps:
        return []
    text = tomli_w.dumps({"apps": {bundle_id: as_tables(app) for bundle_id, app in apps.items()}})
    return re.sub(r"[^\n -~]", escaped, text).splitlines()
