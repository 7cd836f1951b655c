"""/resetPassword."""

from ..checks import notices, tickets
from ..checks.call import Call, Data
from ..checks.names import Named, locate
from ..delivery.messages import Notice
from ..errors import Disabled
from ..fields import Fields, parse
from ..store.items import new_stamp
from ..store.users import Device, user_key
from . import accounts, sessions


class _ResetBody(Named, kw_only=True):
    ticket: str


def reset_password(call: Call, fields: Fields) -> Data:
    body = parse(fields, _ResetBody)
    account = locate(call, body)
    credential = account.scheme.read_credential(fields, replacing=True)
    call.check_proofs()
    index, ticket_key = account.index, tickets.key_of(account.index, body.ticket)
    call.tx.load(user_key(index), ticket_key)
    user, ticket = tickets.check(call, ticket_key, call.tx.get(user_key(index)), "reset")
    call.audit.user_id = user.user_id
    if user.disabled:
        raise Disabled

    call.tx.delete(ticket_key)
    user.end_sessions()
    user.clear_counters()
    if call.device_id is None:
        user.devices = []
    else:
        new_device = Device(call.device_id, new_stamp(), int(call.now))
        user.devices = [user.device(call.device_id) or new_device]
    if not ticket.by_recovery_code:
        # Whoever turned the lock on may be the intruder that this reset is meant to shut out.
        user.recovery_digests = []
    notices.tell(call, user, Notice.PASSWORD_RESET)
    sessions.tidy(call, index)
    return accounts.save_credential(call, index, user, credential)
