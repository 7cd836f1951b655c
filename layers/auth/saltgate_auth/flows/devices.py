"""/setDeviceLock, /devices and /removeDevice."""

from ..accounts import notices
from ..call import Call
from ..codes import recovery_codes
from ..codes.recovery_codes import CodesChanged, NewCodes
from ..delivery.wording import Kind
from ..errors import Forbidden, WrongState
from ..fields import Body, Reply
from ..login import callers, devices, lock, reauthentication, sessions
from ..routes import route
from ..store.users import user_key


class LockChange(Body):
    enabled: bool


class LockSet(Reply):
    recovery_codes: NewCodes = None


class KnownDevice(Reply):
    device_id: str
    device_name: str | None
    created_at: int
    current: bool


class DeviceList(Reply):
    devices: list[KnownDevice]


class DeviceRemoval(Body):
    device_id: str


@route("setDeviceLock", token=True, proof=True, refusals=(WrongState,))
def set_device_lock(call: Call, body: LockChange) -> LockSet:
    """Turn device lock on, with new recovery codes, or off."""
    caller = reauthentication.require(call)
    user = caller.user
    if body.enabled:
        codes = devices.turn_lock_on(call, caller, caller.device("Device lock"))
        notices.tell(call, user, Kind.LOCK_ON)
        return LockSet(codes)
    if caller.app.requires_factor:
        raise Forbidden('This app has second_factor = "required", so device lock stays on.')
    if user.locked:
        had_totp = user.totp is not None
        user.lift_lock()
        if had_totp:
            user.forget_removed_factor(by=caller.session.device_id)
            notices.tell(call, user, Kind.FACTOR_REMOVED)
        call.tx.put(user_key(caller.account_key), user)
        notices.tell(call, user, Kind.LOCK_OFF)
    return LockSet()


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


@route("removeDevice", token=True, proof=True, refusals=(WrongState,))
def remove_device(call: Call, body: DeviceRemoval) -> CodesChanged:
    """Forget a device, with its sessions and what it could come back by."""
    caller = reauthentication.require(call)
    user, reply = caller.user, CodesChanged()
    device = user.device(body.device_id)
    if device is None:
        raise WrongState("deviceId is not a device of this account. See /devices.")
    if lock.is_on(caller.app, user) and len(user.devices) == 1:
        raise WrongState("The last device stays while device lock is on. Turn the lock off first.")
    user.devices.remove(device)
    # It may hold a spare ticket with which to come straight back.
    user.void_codes()
    its_passkeys = [
        one
        for one in user.new_passkeys(call.now)
        if device.id in (one.added_by, one.left_by) and not user.device(one.added_by)
    ]
    devices.remove_passkeys(call, user, its_passkeys)
    if its_passkeys and not caller.app.requires_factor:
        user.forget_removed_factor(by=caller.session.device_id)
    # Format 1 did not note which device made the codes, so any may have.
    if user.recovery_device in (None, device.id):
        # A device that removes itself leaves any new codes with no known maker.
        maker = user.device(caller.session.device_id)
        recovery_codes.void_as_suspect(call, user, maker.id if maker else None, reply)
    call.tx.put(user_key(caller.account_key), user)
    sessions.tidy(call, caller.account_key)
    return reply
