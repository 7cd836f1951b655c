"""What applying a file would change, and which of the changes can shut users out."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from saltgate_auth.settings.apps import App

from .place import join
from .printing import as_tables


@dataclass(frozen=True)
class Change:
    """The values are as they may be shown. None is a key that is not there."""

    key: str
    old: str | None
    new: str | None

    def __str__(self) -> str:
        if self.old is None:
            return f"+ {self.key} = {self.new}"
        if self.new is None:
            return f"- {self.key} = {self.old}"
        return f"~ {self.key} = {self.old} -> {self.new}"


def between(old: Mapping[str, App], new: Mapping[str, App]) -> list[Change]:
    before, after = dict(_flat(old)), dict(_flat(new))
    changes = []
    for key in after | before:
        (was, shown_was), (now, shown_now) = (
            side.get(key, (None, None)) for side in (before, after)
        )
        if was != now:
            replaced = shown_was == shown_now
            changes.append(Change(key, shown_was, "(another secret)" if replaced else shown_now))
    return changes


def risks(old: Mapping[str, App], new: Mapping[str, App]) -> list[str]:
    """Both are all the apps that the stack serves, those of the parameter too."""
    found = []
    for bundle_id, was in old.items():
        if (now := new.get(bundle_id)) is None:
            found.append(f"Dropping {bundle_id} shuts out its users. Their accounts are kept.")
            continue
        if now.scheme != was.scheme:
            way_in = "move in" if now.migration and now.scheme == "signed-time" else "reset it"
            found.append(
                f"{bundle_id} changes its scheme from {was.scheme} to {now.scheme}. Its clients "
                f"must change too, and its users' passwords fail until they {way_in}."
            )
        if now.passkey_domain != was.passkey_domain:
            found.append(
                f"{bundle_id} changes its passkey domain. Browsers no longer offer the passkeys "
                f"made for {was.passkey_domain or 'the host of the public URL'}."
            )
        found += [
            f"{bundle_id} loses or replaces its provider {name}. Users with no other way in are "
            "shut out. Their links are kept."
            for name, one in was.providers.items()
            if name not in now.providers or now.providers[name].subject("") != one.subject("")
        ]
    return found


def _flat(apps: Mapping[str, App]) -> Iterator[tuple[str, tuple[Any, str]]]:
    """Each key with its value, and what is shown for it. An app's secrets come last."""
    for bundle_id, app in apps.items():
        # TOML has no bytes, so they mark a secret, and JSON would refuse to show them.
        tables = as_tables(app, lambda secret, value: (secret.key, value.encode()))
        found = _values(tables, "apps", bundle_id)
        yield from sorted(found, key=lambda one: one[0] if type(one[1][0]) is bytes else "")


def _values(value: Any, *path: str) -> Iterator[tuple[str, tuple[Any, str]]]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from _values(part, *path, key)
    elif isinstance(value, bytes):
        yield join(*path), (value, "(a secret)")
    elif image := re.match("data:(image/[a-z+]+);", str(value)):
        yield join(*path), (value, f"({image[1]} {hashlib.sha256(value.encode()).hexdigest()[:8]})")
    else:
        yield join(*path), (value, json.dumps(value, ensure_ascii=False))
