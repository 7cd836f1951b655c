"""An account's known devices: adding one, making room for it, and keeping only one."""

import itertools

from ..accounts import notices
from ..call import Call
from ..codes import recovery_codes
from ..constants import MAX_DEVICES
from ..delivery.wording import Kind
from ..store import listing
from ..store.items import new_stamp
from ..store.tokens import session_key
from ..store.users import Device, Passkey, User, user_key
from . import callers, lock, sessions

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
        if lock.is_on(call.apps[user.bundle_id], user):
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


def turn_lock_on(call: Call, caller: callers.Caller, device: Device) -> list[str]:
    """Only the caller's device and session stay. Gives the new recovery codes."""
    user = caller.user
    user.locked = True
    user.drop_devices([other for other in user.devices if other is not device], by=device.id)
    user.end_sessions(but=caller.session.session_id)
    # A ticket from before the lock may be bound to no key.
    user.void_codes()
    codes = recovery_codes.replace(call, user, device.id)
    call.tx.put(user_key(caller.account_key), user)
    sessions.tidy(call, caller.account_key)
    return codes


def remove_passkeys(call: Call, user: User, unwanted: list[Passkey]) -> None:
    if unwanted:
        user.passkeys = [one for one in user.passkeys if one not in unwanted]
        if call.apps[user.bundle_id].requires_factor and not user.has_factor:
            user.lost_factor = user.locked = True
        notices.tell(call, user, Kind.FACTOR_REMOVED)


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
    user.drop_devices([evicted], by=call.device_id)
    ended = [
        session_key(account_key, one.session_id) for one in live if one.device_id == evicted.id
    ]
    call.afterwards_try(lambda: tables.discard(ended, call.deadline))
