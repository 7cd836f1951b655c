"""The settings that a stack holds, and the rules that they keep with its parameter Apps."""

from collections.abc import Mapping

import msgspec

from saltgate_auth.errors import Outage
from saltgate_auth.services import Services
from saltgate_auth.settings.apps import App
from saltgate_auth.store.apps import APPS_KEY, StoredApps
from saltgate_auth.store.items import Key, Record
from saltgate_auth.store.transaction import Transaction, transact

from . import key_secret
from .errors import DOES_NOT_OPEN, LATER_FORMAT, BadSettings, DamagedData, NotPossible
from .settings_file import rules

# They lie in one item, and DynamoDB takes 400 KB.
MAX_STORED_BYTES = 350 * 1024


def load(services: Services) -> dict[str, App]:
    """The file's apps, as they were last applied."""
    key_secret.check(services)
    stored = transact(services.tables, _read)
    if stored is None:
        raise DamagedData(
            "The stored settings do not open, as they are damaged or a later release stored them. "
            "This release fails every request until you apply the file again."
        )
    return stored.apps


def combined(apps: Mapping[str, App], parameter: Mapping[str, str]) -> dict[str, App]:
    """Every app that the stack serves. `parameter` has the scheme of each app in Apps."""
    plain = {name: msgspec.convert({"scheme": scheme}, App) for name, scheme in parameter.items()}
    return plain | dict(apps)


def save(
    services: Services, apps: Mapping[str, App], over: Mapping[str, App] | None = None
) -> None:
    """With `over`, only if those are still the stored settings."""
    check(apps, services.parameters.apps)

    def write(tx: Transaction) -> None:
        stored = _read(tx) or StoredApps()
        if over is not None and stored.apps != over:
            raise NotPossible(
                "Someone else applied settings just now, and they stay. "
                "Run this again to compare with theirs."
            )
        stored.replace(apps)
        tx.put(APPS_KEY, stored)

    transact(services.tables, write)
    services.app_settings.forget()


def _read(tx: Transaction) -> StoredApps | None:
    """None if they are damaged, or have a key that this release does not know."""
    try:
        return tx.get(APPS_KEY) or StoredApps()
    except Outage as outage:
        if outage.cause == LATER_FORMAT:
            # As a bare record it fails again only if the format itself is unknown.
            tx.get(Key(Record, APPS_KEY.table, APPS_KEY.pk))
        elif outage.cause != DOES_NOT_OPEN:
            raise
        return None


def check(apps: Mapping[str, App], parameter: Mapping[str, str]) -> None:
    mistakes = list(rules.of_the_stack(apps, parameter))
    if (size := len(msgspec.json.encode(dict(apps)))) > MAX_STORED_BYTES:
        mistakes.append(
            f"apps: together they take {size // 1024} KiB, and may take "
            f"{MAX_STORED_BYTES // 1024}. Use smaller logos."
        )
    if mistakes:
        raise BadSettings(mistakes)
