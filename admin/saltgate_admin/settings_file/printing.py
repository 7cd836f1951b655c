"""Stored settings as the file would give them, less the secrets."""

import re
from collections.abc import Mapping
from typing import Any

import msgspec
import tomli_w

from saltgate.text import printable
from saltgate_auth.store.apps import App

_ALWAYS_SHOWN = ("scheme", "sign_up", "second_factor", "language", "jwt_seconds", "migration")


def as_tables(app: App) -> dict[str, Any]:
    """With `keep_secret` in each secret's place, so that applying it again changes nothing."""
    given = msgspec.to_builtins(app) | {key: getattr(app, key) for key in _ALWAYS_SHOWN}
    for holder in (given.get("cognito", {}), *given.get("clients", {}).values()):
        if holder.pop("secret_digest", None) or holder.pop("client_secret", None):
            holder["keep_secret"] = True
    return {key: given[key] for key in App.__struct_fields__ if key in given}


def as_lines(apps: Mapping[str, App]) -> list[str]:
    if not apps:
        return []
    text = tomli_w.dumps({"apps": {bundle_id: as_tables(app) for bundle_id, app in apps.items()}})
    return re.sub(r"[^\n -~]", _escaped, text).splitlines()


def _escaped(found: re.Match[str]) -> str:
    """What a terminal would act on is spelled out in TOML's way, so that it reads back."""
    letter = found[0]
    return letter if printable(letter) == letter else f"\\u{ord(letter):04x}"
