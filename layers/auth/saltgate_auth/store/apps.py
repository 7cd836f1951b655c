"""The apps' settings, as `saltgate admin apply` stores them: one sealed item in Salts."""

import msgspec

from ..settings.apps import App
from .items import Key, Record


class StoredApps(Record, kw_only=True):
    apps: dict[str, App] = msgspec.field(default_factory=dict)


APPS_KEY = Key(StoredApps, "salts", "apps")
