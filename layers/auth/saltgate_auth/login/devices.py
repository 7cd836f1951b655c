"""An account's known devices: adding one, and making room for it."""

import itertools

from ..accounts import notices
from ..call import Call
from ..constants import MAX_DEVICES
from ..delivery.wording import Kind
from ..store import listing
from ..store.items import new_stamp
from ..store.tokens import session_key
from ..store.users import Device, User, user_key
from . import lock

_MOST_SESSIONS_WEIGHED = 1000


def trust(
    call: Call, account_key: str, user: User, name: str | None, *, showed_factor: bool
) -> Device | None:
    """Note a login of the request's device, if it has one."""
    if call.device_id is None:
        return None
    device = user.device(call.device_id)
    if (
        device
        and device is user.devices[-1]
        and name in (None, device.name)
        and device.password_stamp == user.password_stamp
        and (device.showed_factor or not showed_factor)
    ):
        return device  # The usual login changes nothing, and so never collides with another.
    if device is None:
        device = Device(call.device_id, new_stamp(), int(call.now))
        # An imported account's first device is no news.
        if user.devices and lock.is_on(call.apps[user.bundle_id], user):
            notices.tell(call, user, Kind.NEW_DEVICE)
        if len(user.devices) >= MAX_DEVICES:
            _evict_longest_unused(call, account_key, user)
    if name is not None:
        device.name = name
    device.logged_in_at, device.password_stamp = call.now, user.password_stamp
    device.showed_factor |= showed_factor
    user.devices = [*(other for other in user.devices if other is not device), device]
    call.tx.put(user_key(account_key), user)
    return device


def _evict_longest_unused(call: Call, account_key: str, user: User) -> None:
    """The sessions tell when each device last refreshed, so a refresh writes only its own."""
    tables = call.services.tables
    live = listing.sessions(tables, account_key, user, call.deadline, _MOST_SESSIONS_WEIGHED).live
    # The list is in order of login, and format 1 kept no time but the first.
    logins = itertools.accumulate((one.logged_in_at or one.created_at for one in user.devices), max)
    used = {device.id: time for device, time in zip(user.devices, logins, strict=True)}
    for session in live:
        if session.device_id in used:
            used[session.device_id] = max(
                used[session.device_id], session.created_at, session.refreshed_at
            )
    evicted = min(user.devices, key=lambda device: used[device.id])
    user.devices.remove(evicted)
    ended = [
        session_key(account_key, one.session_id) for one in live if one.device_id == evicted.id
    ]
    call.afterwards_try(lambda: tables.discard(ended, call.deadline))
