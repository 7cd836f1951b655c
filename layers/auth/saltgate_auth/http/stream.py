"""Sends the events that transactions have left in Transient, and then deletes them.

Deleting comes last, so a crash at any point means that an event is sent again, never lost.
"""

import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from .. import aws, services
from ..audit import Audit
from ..clock import Deadline
from ..constants import EVENT_SECONDS
from ..errors import ApiError, Outage
from ..services import Services
from ..settings.apps import App
from ..settings_cache import Apps
from ..store import transient
from ..store.events import SORT_KEY, Event, event_key
from ..store.items import to_record
from .outcome import audited

SOURCE = "saltgate"

_LASTING = ("ItemDoesNotOpen", "UnknownItemFormat")
_PUT_ENTRIES = 10  # the most that PutEvents takes
_READ_KEYS = 100  # and BatchGetItem
# With the last call on top, this is inside the function's time-out.
_SECONDS = 45
# A resend starts no page after this, so that it has the time to finish each.
_LAST_PAGE_SECONDS = 25


class ResendFailed(Exception):
    """Shows the operator, who called the function by hand, that it did not work."""


def event_sender() -> Callable[[dict[str, Any], Any], dict[str, Any]]:
    services.warm_up()
    return _handle


def _handle(event: dict[str, Any], context: Any) -> dict[str, Any]:
    if event.get("resend"):
        resend = partial(_resend, after=event.get("after"))
        result = audited("events", context, resend, read_only=True)
        if isinstance(result, ApiError):
            raise ResendFailed(str(result))
        return result

    changes = (record["dynamodb"] for record in event["Records"])
    ids = {change["SequenceNumber"]: change["Keys"]["pk"]["S"] for change in changes}
    done: set[str] = set()

    def work(stack: Services, audit: Audit) -> None:
        _send(
            stack, audit, list(dict.fromkeys(ids.values())), done, Deadline(stack.clock, _SECONDS)
        )

    audited("events", context, work, read_only=True)
    # Lambda starts again from the first of these.
    failed = [
        {"itemIdentifier": number} for number, event_id in ids.items() if event_id not in done
    ]
    return {"batchItemFailures": failed}


def _resend(stack: Services, audit: Audit, after: Any) -> dict[str, Any]:
    """For events that the stream has forgotten."""
    deadline, sent = Deadline(stack.clock, _SECONDS), 0
    last_page = Deadline(stack.clock, _LAST_PAGE_SECONDS)
    while True:
        ids, after = stack.tables.partitions_with(transient.TABLE, SORT_KEY, after, deadline)
        done: set[str] = set()
        for first in range(0, len(ids), _READ_KEYS):
            sent += _send(stack, audit, ids[first : first + _READ_KEYS], done, deadline)
        if len(done) < len(ids):
            raise Outage("EventsNotSent", "Some events were not sent. The function log says why.")
        if not after:
            return {"sent": sent}
        if last_page.passed():
            return {"sent": sent, "after": after}


def _send(
    stack: Services, audit: Audit, ids: Sequence[str], done: set[str], deadline: Deadline
) -> int:
    """Counts those sent. Adds to `done` as it goes, so that an outage repeats only the rest."""
    apps = stack.app_settings.apps(deadline)  # also checks the keys
    waiting: list[tuple[str, Event]] = []
    for key, item in stack.tables.read([event_key(id_) for id_ in ids], deadline).items():
        try:
            event = item and to_record(stack.keys, key, item, stack.clock.now())
        except Outage as outage:
            if outage.cause not in _LASTING:
                raise
            # A retry would hold up every later event. The item stays, and the alarm goes off.
            audit.failure("Bugs", f"{outage.cause} in event {key.pk}")
            event = None
        if event:
            waiting.append((key.pk, event))
        else:
            done.add(key.pk)  # damaged, or sent by an earlier try

    if logouts := [one for one in waiting if one[1].ended]:
        _to_clients(stack, apps, logouts, deadline)
        done.update(event_id for event_id, _ in logouts)
    public = [one for one in waiting if not one[1].ended]
    for first in range(0, len(public), _PUT_ENTRIES):
        batch = public[first : first + _PUT_ENTRIES]
        entries = [_entry(event_id, event) for event_id, event in batch]
        # PutEvents succeeds as a call even when it refuses entries.
        results = aws.call(stack.client("events").put_events, deadline, Entries=entries)["Entries"]
        accepted = []
        for (event_id, _), result in zip(batch, results, strict=True):
            if result.get("ErrorCode") or not result.get("EventId"):
                audit.failure("Outages", f"PutEvents:{result.get('ErrorCode')}")
            else:
                accepted.append(event_id)
        _to_webhooks(stack, apps, [one for one in batch if one[0] in accepted], deadline)
        stack.tables.discard([event_key(event_id) for event_id in accepted], deadline)
        done.update(accepted)
    return sum(event_id in done for event_id, _ in waiting)


def _to_webhooks(
    stack: Services, apps: Apps, batch: list[tuple[str, Event]], deadline: Deadline
) -> None:
    """Only as far as the queue, so that no endpoint can hold up the stream."""
    hooked = {bundle_id for bundle_id, app in apps.items() if app.webhooks}
    if not (batch := [one for one in batch if one[1].bundle_id in hooked]):
        return
    from ..hooks import deliveries, webhooks  # Other apps do not pay for loading it.

    new = []
    for event_id, event in batch:
        happened_at = (event.expires or 0) - EVENT_SECONDS
        app = apps[event.bundle_id]
        new += webhooks.of_event(app, event.type, happened_at, _detail(event_id, event))
    queue = stack.parameters.delivery_queue
    deliveries.start(stack.tables, stack.client("sqs"), queue, new, deadline)


def _to_clients(
    stack: Services, apps: Apps, logouts: list[tuple[str, Event]], deadline: Deadline
) -> None:
    from ..hooks import deliveries
    from ..oauth import backchannel

    new = []
    for event_id, event in logouts:
        new += backchannel.of_event(apps.get(event.bundle_id, App()), event_id, event)
    queue = stack.parameters.delivery_queue
    deliveries.start(stack.tables, stack.client("sqs"), queue, new, deadline)
    stack.tables.discard([event_key(event_id) for event_id, _ in logouts], deadline)


def _detail(event_id: str, event: Event) -> dict[str, str]:
    return {"eventId": event_id, "userId": event.user_id, "bundleId": event.bundle_id}


def _entry(event_id: str, event: Event) -> dict[str, str]:
    detail = json.dumps(_detail(event_id, event))
    return {"Source": SOURCE, "DetailType": event.type, "Detail": detail}
