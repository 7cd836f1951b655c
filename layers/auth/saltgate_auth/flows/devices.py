"""/setDeviceLock, /devices and /removeDevice."""

from ..checks import identity, notices, recovery_codes
from ..checks.call import Call, Data
from ..delivery.messages import Notice
from ..errors import WrongState
from ..fields import Body, Fields, parse
from ..store.users import user_key
from . import sessions


class _LockBody(Body):
    enabled: bool


class _RemoveBody(Body):
    device_id: str


def set_device_lock(call: Call, fields: Fields) -> Data:
    call.spend_offered_proof(fields)
    body = parse(fields, _LockBody)
    caller = identity.by_token_and_password(call, fields)
    index, user, session = caller.index, caller.user, caller.session
    if not body.enabled:
        if user.locked:
            user.lift_lock()
            call.tx.put(user_key(index), user)
            notices.tell(call, user, Notice.LOCK_OFF)
        return {}

    device = user.device(session.device_id)
    if device is None:
        raise WrongState("Device lock needs a device-bound token. Log in with a DPoP header.")
    user.locked, user.devices = True, [device]
    user.end_sessions(but=session.session_id)
    # A ticket from before the lock may be bound to no key.
    user.void_grants()
    codes = recovery_codes.replace(call, user)
    call.tx.put(user_key(index), user)
    notices.tell(call, user, Notice.LOCK_ON)
    sessions.tidy(call, index)
    return {"recoveryCodes": codes}


def list_devices(call: Call, fields: Fields) -> Data:
    caller = identity.by_token(call)
    return {
        "devices": [
            {
                "deviceId": device.id,
                "deviceName": device.name,
                "createdAt": device.created_at,
                "current": device.id == caller.session.device_id,
            }
            for device in reversed(caller.user.devices)
        ]
    }


def remove_device(call: Call, fields: Fields) -> Data:
    call.spend_offered_proof(fields)
    body = parse(fields, _RemoveBody)
    caller = identity.by_token_and_password(call, fields)
    user = caller.user
    device = user.device(body.device_id)
    if device is None:
        raise WrongState("deviceId is not a device of this account. See /devices.")
    if user.locked and len(user.devices) == 1:
        raise WrongState("The last device stays while device lock is on. Turn the lock off first.")
    user.devices.remove(device)
    # It may hold a spare ticket with which to come straight back.
    user.void_grants()
    call.tx.put(user_key(caller.index), user)
    sessions.tidy(call, caller.index)
    return {}
