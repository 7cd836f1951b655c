"""The settings that a stack holds, and the rules that they keep with its parameter Apps."""

from collections.abc import Mapping

import msgspec

from saltgate_auth.errors import Outage
from saltgate_auth.services import Services
from saltgate_auth.settings.apps import App
from saltgate_auth.store.apps import APPS_KEY, StoredApps
from saltgate_auth.store.transaction import Transaction, transact

from . import key_secret
from .errors import DOES_NOT_OPEN, BadSettings, DamagedData, NotPossible
from .settings_file.table import join

# They lie in one item, and DynamoDB takes 400 KB.
MAX_STORED_BYTES = 350 * 1024


def load(services: Services) -> dict[str, App]:
    """The file's apps, as they were last applied."""
    key_secret.check(services)
    stored = transact(services.tables, _read)
    if stored is None:
        raise DamagedData(
            "The stored settings do not open, so every request fails. Apply the file again."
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
        stored.apps = dict(apps)
        tx.put(APPS_KEY, stored)

    transact(services.tables, write)
    services.app_settings.forget()


def _read(tx: Transaction) -> StoredApps | None:
    """None if they are damaged."""
    try:
        return tx.get(APPS_KEY) or StoredApps()
    except Outage as outage:
        if outage.cause != DOES_NOT_OPEN:
            raise
        return None


def check(apps: Mapping[str, App], parameter: Mapping[str, str]) -> None:
    mistakes = []
    owners: dict[str, str] = {}
    for bundle_id, app in apps.items():
        path = join("apps", bundle_id)
        if app.is_restricted and bundle_id in parameter:
            mistakes.append(_also_in_apps(bundle_id, app, parameter))
        for client_id in app.clients:
            client = join(f"{path}.clients", client_id)
            # A token's audience is one or the other, and must not be taken for both.
            if client_id in apps or client_id in parameter:
                mistakes.append(f"{client}: a client_id may not be a bundleId. Rename the client.")
            elif owners.setdefault(client_id, bundle_id) != bundle_id:
                mistakes.append(
                    f"{client}: {owners[client_id]} has this client_id too. Rename one."
                )
    if (size := len(msgspec.json.encode(dict(apps)))) > MAX_STORED_BYTES:
        mistakes.append(
            f"apps: together they take {size // 1024} KiB, and may take "
            f"{MAX_STORED_BYTES // 1024}. Use smaller logos."
        )
    if mistakes:
        raise BadSettings(mistakes)


def _also_in_apps(bundle_id: str, app: App, parameter: Mapping[str, str]) -> str:
    key = "second_factor" if app.sign_up == "open" else "sign_up"
    others = ",".join(
        name if scheme == "signed-time" else f"{name}:{scheme}"
        for name, scheme in parameter.items()
        if name != bundle_id
    )
    return (
        f'{join("apps", bundle_id)}.{key}: an app that is "{getattr(app, key)}" may not also be '
        "in the parameter Apps, as a rollback would open it. To move it with no outage: "
        "(1) apply the file with this app in it, but with no sign_up or second_factor; "
        f'(2) a minute later, run `make deploy PARAMETERS="Apps={others}"`; '
        "(3) put those keys back, and apply again."
    )
