"""The apps' settings, as `saltgate admin apply` stores them: one sealed item in Salts."""

from collections.abc import Mapping
from typing import Any

import msgspec

from ..settings.apps import App
from .items import Key, Record, new_stamp


def _any_value(keys: str) -> dict[str, Any]:
    return dict.fromkeys(keys.split())


# The keys and choices that release 0.2.0 knows, with * for any name. Never add to it.
_MESSAGES = _any_value(
    "register_code contact_code device_code reset_code name_taken names invitation lock_on "
    "lock_off password_changed password_reset new_device contact_replaced recovery_codes_voided "
    "factor_added factor_removed account_deleted"
)
_OLD_APP = _any_value(
    "name language jwt_seconds migration color logo home_url passkey_domain passkey_origins "
    "refuse_names_in_passwords refuse_breached_passwords"
) | {
    "scheme": ("signed-time", "hmac-time"),
    "sign_up": ("open", "verified", "invited"),
    "second_factor": ("optional", "required"),
    "account_kind": ("name", "email", "phone", "contact"),
    "messages": {"*": dict.fromkeys(_MESSAGES, _any_value("subject text"))},
    "cognito": _any_value("region client_id client_secret"),
    "clients": {"*": _any_value("name redirect_uris logout_uris secret_digest")},
}


def _fits(value: Any, known: Any) -> bool:
    if isinstance(known, dict):
        return all(_fits(part, known.get(key, known.get("*", ()))) for key, part in value.items())
    return known is None or value in known


class StoredApps(Record, kw_only=True, forbid_unknown_fields=True):
    """An unknown key may close something, so it is an outage, here and after a rollback."""

    apps: dict[str, App] = msgspec.field(default_factory=dict)
    # By client_id. Its sessions and codes copy the stamp, so a later client of that id gets none
    # of them. It lies beside the apps, where release 0.2.0 passes over it and writes it back.
    client_stamps: dict[str, str] = msgspec.field(default_factory=dict)

    @property
    def format(self) -> str:
        known = {"apps": {"*": _OLD_APP}, "client_stamps": None}
        return "1" if _fits(msgspec.to_builtins(self), known) else "3"

    def replace(self, apps: Mapping[str, App]) -> None:
        """A client stays itself while it keeps its app and `third_party`, and loses no secret."""
        stamps = {}
        for bundle_id, app in apps.items():
            for client_id, client in app.clients.items():
                was = self.apps.get(bundle_id, App()).clients.get(client_id)
                lost_secret = was and was.secret_digest and not client.secret_digest
                if was is None or lost_secret or was.third_party != client.third_party:
                    stamps[client_id] = new_stamp()
                elif client_id in self.client_stamps:
                    stamps[client_id] = self.client_stamps[client_id]
        self.apps, self.client_stamps = dict(apps), stamps


APPS_KEY = Key(StoredApps, "salts", "apps")
