"""/resetPassword."""

from typing import Annotated

from ..accounts import lifecycle, names, notices
from ..call import Call
from ..codes import recovery_codes, tickets
from ..delivery.wording import Kind
from ..errors import DeviceLocked, Disabled, Throttled, UnknownApp, WrongTicket
from ..fields import about
from ..login import devices, pipeline, sessions
from ..login.methods import password
from ..login.pipeline import Evidence
from ..routes import route
from ..store.items import new_stamp
from ..store.users import Device, User
from .accounts import PasswordSet


class Reset(names.Named, kw_only=True):
    ticket: Annotated[str, about("From /verifyCode, for the purpose reset.")]
    device_ticket: Annotated[
        str | None, about("For the purpose device, where a sent code alone is not enough.")
    ] = None


@route(
    "resetPassword",
    credential="replacement",
    refusals=(UnknownApp, Throttled, DeviceLocked, WrongTicket, Disabled),
)
def reset_password(call: Call, body: Reset) -> PasswordSet:
    """Set a forgotten password, and shut out every session and every other device."""
    name = names.read(call, body.account, body.bundle_id)
    credential = name.scheme.read_credential(call.fields, replacing=True)
    call.check_proofs()
    shown = [text for text in (body.ticket, body.device_ticket) if text is not None]
    account = names.locate(call, name, lambda at: [tickets.key_of(at, text) for text in shown])
    account_key = account.account_key
    user, ticket = tickets.check(
        call, tickets.key_of(account_key, body.ticket), account.user, "reset"
    )
    showed_factor = ticket.by_recovery_code
    if body.device_ticket is not None:
        showed_factor |= not password.device_ticket(call, account, body.device_ticket).by_mailbox
    pipeline.check(call, Evidence(account_key, user, [], mailbox=True, factor=showed_factor))

    for text in shown:
        call.tx.delete(tickets.key_of(account_key, text))
    user.end_sessions()
    user.clear_counters()
    _keep_only_this_device(call, user, showed_factor=showed_factor)
    reply = PasswordSet(credential.salt.salt)
    if not ticket.by_recovery_code:
        # Whoever turned the lock on may be the intruder that this reset is meant to shut out.
        recovery_codes.void(call, user, call.device_id, reply)
    notices.tell(call, user, Kind.PASSWORD_RESET)
    sessions.tidy(call, account_key)
    lifecycle.save_credential(call.tx, account_key, user, credential)
    return reply


def _keep_only_this_device(call: Call, user: User, *, showed_factor: bool) -> None:
    device = user.device(call.device_id)
    if device is None and call.device_id:
        device = Device(call.device_id, new_stamp(), int(call.now))
    if device:
        device.showed_factor |= showed_factor
    # A device that was removed and is now back vouches for no passkey.
    kept = call.device_id if user.device(call.device_id) else None
    suspect = [one for one in user.new_passkeys(call.now) if kept is None or one.added_by != kept]
    devices.remove_passkeys(call, user, suspect)
    user.devices = [device] if device else []
    user.password_changed_on(device)
