"""What the console shows of an app as a whole. None of it changes anything."""

import re
import time
from collections import Counter
from typing import Annotated, Any, get_args

import msgspec

from ..call import Call
from ..clock import Deadline
from ..constants import DAY
from ..crypto import cursors
from ..errors import Forbidden
from ..fields import Cursor, Reply, about
from ..hooks import deliveries
from ..operator import webhooks
from ..routes import route
from ..settings.hooks import Hook
from ..settings.schema import Secret, Table
from ..store import directory
from ..store.staff import StaffRole
from .access import InApp, Manager, identify, managed

_DAYS = 30
_COUNTING_SECONDS, _SEARCHING_SECONDS = 5, 1


class ManagedApp(Reply):
    bundle_id: str
    name: str
    role: Annotated[StaffRole | None, about("Null for a client.")]
    scopes: list[str]


class Managing(Reply):
    type: Annotated[str, about("staff or client.")]
    id: str | None
    name: str | None
    apps: list[ManagedApp]


class SignUps(Reply):
    day: Annotated[str, about("In UTC, as 2026-12-25.")]
    count: int


class Overview(Reply):
    users: int
    sign_ups: Annotated[list[SignUps], about("Of accounts that still exist, oldest day first.")]
    at_least: Annotated[bool, about("There was no time to count them all.")] = False
    incomplete: Annotated[bool, about("As for the list of users.")] = False


class AppSettings(Reply):
    bundle_id: str
    settings: Annotated[dict[str, Any], about("As in saltgate.toml. A secret is true if set.")]


class WebhookQuery(InApp):
    cursor: Cursor = None


class FailedWebhook(Reply):
    id: str
    webhook: str
    type: str
    since: int
    tries: int
    cause: str | None
    given_up: bool


class FailedWebhooks(Reply):
    failed: list[FailedWebhook]
    cursor: Annotated[str | None, about("A page may be empty. Go on until this is null.")]


@route(
    "manager",
    at="GET /manage/me",
    dialect="rest",
    token=True,
    read_only=True,
    refusals=(Forbidden,),
)
def me(call: Call, body: InApp) -> Managing:
    """Who is calling, and which apps they may manage."""
    who = identify(call, None)
    apps = [
        ManagedApp(bundle_id, call.apps[bundle_id].name or bundle_id, role, who.scopes)
        for bundle_id, role in who.roles.items()
    ]
    return Managing(who.maker.type, who.maker.id, who.maker.name, apps)


@managed("overview", "GET /manage/overview", "users:read")
def overview(manager: Manager, body: InApp) -> Overview:
    """The number of accounts, and how many were made on each of the last 30 days."""
    tables, total, at_least = manager.services.tables, Counter[int | None](), False
    first = int(tables.clock.now()) // DAY - _DAYS + 1
    budget = Deadline(tables.clock, _COUNTING_SECONDS)
    for counts in directory.counts(tables, manager.bundle_id, first * DAY, manager.deadline()):
        total += counts
        if at_least := budget.passed():
            break
    days = [
        SignUps(time.strftime("%Y-%m-%d", time.gmtime(day * DAY)), total[day])
        for day in range(first, first + _DAYS)
    ]
    return Overview(total.total(), days, at_least, not manager.transact(directory.is_complete))


@managed("appSettings", "GET /manage/app", None)
def settings(manager: Manager, body: InApp) -> AppSettings:
    """The app's settings and clients, for staff."""
    return AppSettings(manager.bundle_id, _without_secrets(manager.app(manager.bundle_id)))


@managed("failedWebhooks", "GET /manage/webhooks", None)
def failed_webhooks(manager: Manager, body: WebhookQuery) -> FailedWebhooks:
    """Those that are still being tried, and those that were given up, for staff."""
    tables, of = manager.services.tables, ("webhooks", manager.bundle_id)
    position = cursors.read(tables.keys, body.cursor, *of)
    if not manager.app(manager.bundle_id).webhooks:
        return FailedWebhooks([], None)
    after, found = position and msgspec.json.decode(position), []
    budget = Deadline(tables.clock, _SEARCHING_SECONDS)
    while True:
        page, after = deliveries.page(tables, after or None, manager.deadline())
        found += webhooks.failed_among(manager, page, manager.bundle_id, None)
        if not after or budget.passed() or len(found) >= 100:
            break
    failed = [
        FailedWebhook(
            one.message_id, one.target, one.type, one.since, one.tries, one.cause, one.given_up
        )
        for one in found
    ]
    rest = msgspec.json.encode(after).decode() if after else None
    return FailedWebhooks(failed, cursors.make(tables.keys, rest, *of))


def _without_secrets(value: Any) -> Any:
    if isinstance(value, dict):
        return {str(key): _without_secrets(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return [_without_secrets(part) for part in value]
    if not isinstance(value, Table):
        return value
    shown: dict[str, Any] = {}
    for field in msgspec.structs.fields(value):
        part, secret = getattr(value, field.name), _secret_in(field.type)
        shown[secret.key if secret else field.name] = (
            bool(part) if secret else _without_secrets(part)
        )
    if isinstance(value, Hook):  # Many receivers take their key in the query.
        shown["url"] = re.sub(r"\?.+", "?...", value.url)
    return shown


def _secret_in(hint: Any) -> Secret | None:
    found = (part if isinstance(part, Secret) else _secret_in(part) for part in get_args(hint))
    return next(filter(None, found), None)


ROUTES = (me, overview, settings, failed_webhooks)
