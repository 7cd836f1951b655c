"""/getSalt and /login, and the device lock that stands before both."""

from typing import Any

from ..checks import notices, throttle, tickets
from ..checks.call import Call, Data
from ..checks.names import Named, locate
from ..checks.throttle import STRANGER
from ..delivery.messages import Notice
from ..errors import BadRequest, DeviceLocked, Disabled, NoSuchAccount, Replayed
from ..fields import Fields, parse
from ..settings import MAX_DEVICE_NAME_LENGTH, MAX_DEVICES
from ..store.items import Key, new_stamp
from ..store.salts import salt_key
from ..store.transient import guesses_key
from ..store.users import Device, User, user_key
from . import sessions


class _SaltBody(Named):
    ticket: str | None = None


class _LoginBody(_SaltBody):
    device_name: str | None = None


def get_salt(call: Call, fields: Fields) -> Data:
    body = parse(fields, _SaltBody)
    account = locate(call, body)
    call.check_proofs()
    _, who = _admit(call, account.index, body.ticket, salt_key(account.index))
    salt = call.tx.get(salt_key(account.index))
    if salt is None or salt.scheme != account.scheme.name:
        salt = account.scheme.decoy_salt(call.keys.digest("decoy", account.index))
    if salt is None:
        raise throttle.counted(call, NoSuchAccount(), exempt=who != STRANGER)
    return account.scheme.describe(salt, call.settings)


def log_in(call: Call, fields: Fields) -> Data:
    call.spend_offered_proof(fields)
    body = parse(fields, _LoginBody)
    if len(body.device_name or "") > MAX_DEVICE_NAME_LENGTH:
        raise BadRequest(f"deviceName must be at most {MAX_DEVICE_NAME_LENGTH} characters.")
    account = locate(call, body)
    index = account.index
    proof = account.scheme.read_proof(fields, call.settings)
    call.check_proofs(proof)

    counters = {STRANGER, _as_insider(call, body.ticket)}
    user, who = _admit(call, index, body.ticket, *(guesses_key(index, one) for one in counters))
    user = throttle.judge_password(call, index, user, account.scheme, proof, who)
    if user.disabled:
        raise Disabled

    call.tx.hold(user_key(index))
    if body.ticket is not None:
        call.tx.delete(tickets.key_of(index, body.ticket))
    device = _trust_device(call, index, user, body.device_name)
    return sessions.start(call, index, user, device, device.name if device else body.device_name)


def _admit(
    call: Call, index: str, ticket: str | None, *also_needed: Key[Any]
) -> tuple[User | None, str]:
    """Pass the lock. Gives the account, if there is one, and whose counter applies."""
    ticket_key = None if ticket is None else tickets.key_of(index, ticket)
    call.tx.load(user_key(index), throttle.address(call), ticket_key, *also_needed)
    user = call.tx.get(user_key(index))
    if user:
        call.audit.user_id = user.user_id
    if ticket_key:
        tickets.check(call, ticket_key, user, "device")
    trusted = ticket_key or (user and user.device(call.device_id))
    who = _as_insider(call, ticket) if trusted else STRANGER
    if who == STRANGER:
        # Before the lock, or its answer would let one address probe for accounts without end.
        throttle.check_address(call)
    if user and user.locked:
        if not trusted:
            raise throttle.counted(call, DeviceLocked(), exempt=False)
        if call.device_is_replayed:
            raise Replayed  # A recorded header must not get as far as a guess.
    return user, who


def _as_insider(call: Call, ticket: str | None) -> str:
    """The counter that this request has if its ticket or device turns out to be good."""
    if ticket is not None:
        return throttle.guesser(call, "ticket", ticket)
    return throttle.guesser(call, "device", call.device_id) if call.device_id else STRANGER


def _trust_device(call: Call, index: str, user: User, name: str | None) -> Device | None:
    if call.device_id is None:
        return None
    device = user.device(call.device_id)
    if device and device is user.devices[-1] and name in (None, device.name):
        return device  # The usual login changes nothing, and so never collides with another.
    if device is None:
        device = Device(call.device_id, new_stamp(), int(call.now))
        if user.locked:
            notices.tell(call, user, Notice.NEW_DEVICE)
    if name is not None:
        device.name = name
    others = [other for other in user.devices if other is not device]
    user.devices = [*others, device][-MAX_DEVICES:]
    call.tx.put(user_key(index), user)
    return device
