"""The stack's apps, from its parameter and its stored settings, read under checked keys."""

from collections.abc import Mapping
from typing import Any, cast

import msgspec

from .clock import Deadline
from .constants import SETTINGS_CACHE_SECONDS
from .errors import BadRequest, Outage, UnknownApp
from .parameters import StackParameters
from .settings.apps import App, SchemeName
from .settings.clients import Client
from .settings.staff import STAFF, STAFF_APP
from .store import key_check
from .store.apps import APPS_KEY
from .store.tables import Stale, Tables
from .store.tokens import UNLISTED, Session
from .store.transaction import Transaction, transact

_KEYS = (APPS_KEY, key_check.CHECK_KEY)


class Apps(dict[str, App]):
    """By bundleId. The staff's app is found by its id, and is neither listed nor counted."""

    client_stamps: Mapping[str, str] = {}

    def __contains__(self, bundle_id: object) -> bool:
        return bundle_id == STAFF or super().__contains__(bundle_id)

    def __missing__(self, bundle_id: str) -> App:
        if bundle_id != STAFF:
            raise KeyError(bundle_id)
        return STAFF_APP

    def get(self, bundle_id: str, default: Any = None) -> Any:
        return self[bundle_id] if bundle_id in self else default  # noqa: SIM401

    def choose(self, bundle_id: str | None) -> tuple[str, App]:
        """The app that a request means."""
        if bundle_id is None:
            bundle_id = self._default()
        if bundle_id not in self:
            raise UnknownApp
        return bundle_id, self[bundle_id]

    def client(self, client_id: str) -> tuple[str, App, Client] | None:
        for bundle_id, app in self.items():
            if client_id in app.clients:
                return bundle_id, app, app.clients[client_id]
        return None

    @property
    def has_open_api(self) -> bool:
        return any(api.open for app in self.values() for api in app.apis.values())

    def honours(self, bundle_id: str, session: Session) -> bool:
        """False for ever, once the client that the session was given to has left the app."""
        api = self[bundle_id].apis.get(session.resource or "")
        if session.resource and api is None:
            return False
        if session.client_stamp == UNLISTED:
            return bool(api and api.open)
        return session.client_id is None or (
            session.client_id in self[bundle_id].clients
            and session.client_stamp == self.client_stamps.get(session.client_id)
        )

    def _default(self) -> str:
        """The only app, or else the only one whose clients may be too old to name it."""
        hmac_time = [bundle_id for bundle_id, app in self.items() if app.scheme == "hmac-time"]
        for candidates in (list(self), hmac_time):
            if len(candidates) == 1:
                return candidates[0]
        if not self:
            raise UnknownApp
        raise BadRequest("bundleId is missing. This service has several apps, so name yours.")


class _Cached(msgspec.Struct, frozen=True):
    apps: Apps
    key_version: int
    fresh_until: float


class SettingsCache:
    """A request starts on the cached apps, and its own first read brings the stored ones along.

    If they differ it runs again, so keeping the cache fresh costs no call.
    """

    def __init__(self, parameters: StackParameters, tables: Tables) -> None:
        self._parameters = parameters
        self._tables = tables
        self._cached: _Cached | None = None
        # Apps that are not stored, and give way to those that are: the local runner's demos.
        self.defaults: dict[str, App] = {}

    def apps(self, deadline: Deadline) -> Apps:
        """For use outside a request's transaction."""
        if cached := self._fresh(self._tables.clock.now()):
            return cached.apps
        return transact(self._tables, lambda tx: self._read(tx, deadline), deadline)

    def assume(self, tx: Transaction, deadline: Deadline) -> Apps:
        cached = self._under_present_keys()
        if cached is None:
            return self._read(tx, deadline)
        if tx.now >= cached.fresh_until:
            tx.load_with_next(*_KEYS)
        return cached.apps

    def confirm(self, tx: Transaction, assumed: Apps, deadline: Deadline) -> None:
        """Before any answer or write that rests on `assume`."""
        cached = self._fresh(tx.now)
        present = cached.apps if cached else self._read(tx, deadline)
        if (present, present.client_stamps) != (assumed, assumed.client_stamps):
            raise Stale([])

    def forget(self) -> None:
        self._cached = None

    def _under_present_keys(self) -> _Cached | None:
        cached, version = self._cached, self._tables.keys.version()
        return cached if cached and cached.key_version == version else None

    def _fresh(self, now: float) -> _Cached | None:
        cached = self._under_present_keys()
        return cached if cached and now < cached.fresh_until else None

    def _read(self, tx: Transaction, deadline: Deadline) -> Apps:
        tables = self._tables
        tx.load(*_KEYS)
        try:
            key_check.verify(tx, tables, deadline)
        except Outage:
            # The next request reads the secret again, and so works as soon as it is put back.
            self.forget()
            tables.keys.expire()
            raise
        named = self._parameters.apps.items()
        apps = Apps({name: App(scheme=cast(SchemeName, scheme)) for name, scheme in named})
        apps.update(self.defaults)
        if stored := tx.get(APPS_KEY):
            apps.update(stored.apps)
            apps.client_stamps = stored.client_stamps
        self._cached = _Cached(apps, tables.keys.version(), tx.now + SETTINGS_CACHE_SECONDS)
        return apps
