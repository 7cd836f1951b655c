"""/resetPassword."""

from typing import Annotated

from ..accounts import lifecycle, names, notices
from ..call import Call
from ..codes import recovery_codes, tickets
from ..delivery.wording import Kind
from ..errors import DeviceLocked, Disabled, Throttled, UnknownApp, WrongTicket
from ..fields import about, extended
from ..limits import addresses
from ..login import offered, pipeline
from ..login.changes import Change, Sparing
from ..login.methods import password
from ..login.pipeline import Evidence
from ..routes import route
from ..store.items import new_stamp
from ..store.users import Device
from .accounts import PasswordSet


class Reset(Sparing, kw_only=True):
    account: names.Typed
    bundle_id: names.BundleId = None
    ticket: Annotated[str, about("From /verifyCode for the purpose reset, or an invitation.")]
    device_ticket: Annotated[
        str | None, about("For the purpose device, where a sent code alone is not enough.")
    ] = None


@route(
    "resetPassword",
    credential="replacement",
    dry_run=True,
    refusals=(UnknownApp, Throttled, DeviceLocked, WrongTicket, Disabled),
)
def reset_password(call: Call, body: Reset) -> PasswordSet:
    """Set a forgotten password, and shut out every session and every other device."""
    name = names.read(call, body.account, body.bundle_id)
    new = None if body.dry_run else name.scheme.read_credential(call.fields, replacing=True)
    offered.require(name.app, "password")
    call.check_proofs()
    texts = [text for text in (body.ticket, body.device_ticket) if text is not None]
    account = names.locate(call, name, lambda at: [tickets.key_of(at, text) for text in texts])
    at = account.account_key
    user, ticket = tickets.check(call, tickets.key_of(at, body.ticket), account.user, "reset")
    shown = {body.ticket: ticket}
    if body.device_ticket is not None:
        shown[body.device_ticket] = password.device_ticket(call, account, body.device_ticket)
    showed_factor = any(not one.by_mailbox for one in shown.values())
    pipeline.check(call, Evidence(at, user, [], mailbox=True, factor=showed_factor))

    for text, one in shown.items():
        tickets.spend(call, at, user, text, one)
    by_recovery_code = any(one.by_recovery_code for one in shown.values())
    keep = [*body.keep, recovery_codes.id_of(user) if by_recovery_code else None]
    change = Change(call, at, user, keep)
    is_invited = not (user.has_password or user.devices or user.links or by_recovery_code)
    device = user.current_device(call.device_id)
    user.devices = [device] if device else []
    # Whoever turned the lock on may be the intruder that this reset is meant to shut out.
    change.sweep(codes_too=True)
    if device is None and call.device_id:
        device = Device(call.device_id, new_stamp(), int(call.now))
        user.devices = [device]
    if device:
        device.showed_factor |= showed_factor
    user.password_changed_on(device)
    user.end_sessions()
    user.clear_counters()
    if not is_invited:
        notices.tell(call, user, Kind.PASSWORD_RESET if user.has_password else Kind.PASSWORD_SET)
    if new:
        lifecycle.save_credential(call.tx, at, user, new)
    change.leave_a_way_in()
    addresses.welcome(call, user)
    return extended(change.finish(), PasswordSet, salt=new.salt.salt if new else "")
