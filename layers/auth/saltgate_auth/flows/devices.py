"""/setDeviceLock, /devices and /removeDevice."""

from ..accounts import notices
from ..call import Call
from ..delivery.wording import Kind
from ..errors import Forbidden, WrongState
from ..fields import Body, Reply
from ..login import callers, lock, reauthentication
from ..login.changes import Change, Changed, Sparing
from ..routes import route


class LockChange(Sparing, kw_only=True):
    enabled: bool


class KnownDevice(Reply):
    device_id: str
    device_name: str | None
    created_at: int
    current: bool


class DeviceList(Reply):
    devices: list[KnownDevice]


class DeviceRemoval(Sparing, kw_only=True):
    device_id: str


@route("setDeviceLock", token=True, proof=True, dry_run=True, refusals=(WrongState,))
def set_device_lock(call: Call, body: LockChange) -> Changed:
    """Turn device lock on, with new recovery codes, or off."""
    caller = reauthentication.require(call)
    change, was_on = Change.by(call, caller, body), lock.is_on(caller.app, caller.user)
    if body.enabled:
        caller.device("Device lock")
        change.lock_on()
        reply = change.finish()
        if reply.recovery_codes or not was_on:
            notices.tell(call, caller.user, Kind.NEW_RECOVERY_CODES if was_on else Kind.LOCK_ON)
        return reply
    if caller.app.requires_factor:
        raise Forbidden('This app has second_factor = "required", so device lock stays on.')
    if was_on:
        change.lock_off()
        notices.tell(call, caller.user, Kind.LOCK_OFF)
    return change.finish()


@route("devices", token=True, read_only=True)
def list_devices(call: Call, body: Body) -> DeviceList:
    """The known devices, the latest login first."""
    caller = callers.by_token(call)
    return DeviceList(
        [
            KnownDevice(one.id, one.name, one.created_at, one.id == caller.session.device_id)
            for one in reversed(caller.user.devices)
        ]
    )


@route("removeDevice", token=True, proof=True, dry_run=True, refusals=(WrongState,))
def remove_device(call: Call, body: DeviceRemoval) -> Changed:
    """Forget a device, with its sessions and what it could come back by."""
    caller = reauthentication.require(call)
    user, change = caller.user, Change.by(call, caller, body)
    device = user.device(body.device_id)
    if device is None:
        raise WrongState("deviceId is not a device of this account. See /devices.")
    user.devices.remove(device)
    # It may hold a spare ticket with which to come straight back.
    user.void_codes()
    change.sweep()
    change.refuse_lock_out()
    if lock.is_on(caller.app, user) and not user.devices:
        advice = "The last device stays while device lock is on. Turn the lock off first."
        raise WrongState(advice, reason="lastDevice")
    return change.finish()
