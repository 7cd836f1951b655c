"""/sendCode."""

import secrets
from contextlib import suppress

from ..checks import identity, notices, quotas, throttle
from ..checks.call import Call, Data
from ..checks.names import Named, locate
from ..checks.quotas import Quota
from ..delivery import channels, contacts
from ..delivery.messages import code_message
from ..errors import NotSent, Outage
from ..fields import Body, Fields, parse
from ..settings import CODE_DIGITS, SENT_CODES
from ..store.items import Key
from ..store.transaction import transact
from ..store.transient import Code, Times, code_key, times_key
from ..store.users import User, user_key
from . import codes

# Longer than a usual send, so that the wait does not show whether there was anyone to send to.
_SHORTEST_ANSWER = 0.3
_NO_REPLY = ("ReadTimeoutError", "ConnectionClosedError")


class _ContactBody(Body):
    contact: str


def send_code(call: Call, fields: Fields) -> Data:
    purpose = codes.read_purpose(fields, "contact", "device", "reset")
    if purpose == "contact":
        _to_new_contact(call, fields)
    else:
        _to_confirmed_contact(call, fields, purpose)
    clock = call.services.clock
    call.afterwards.append(lambda: clock.sleep(max(0, call.now + _SHORTEST_ANSWER - clock.now())))
    return {}


def _to_new_contact(call: Call, fields: Fields) -> None:
    contact = contacts.normalize(parse(fields, _ContactBody).contact)
    caller = identity.by_token(call)
    channels.check_reachable(call.settings, contact)
    used = _use_account_quotas(call, caller.index, "contact")
    # Only this count may show. The recipient's total would tell whose contact the address is.
    asked = _recipient_quota(call, contact, "asked")
    asked.check("codes for this contact")
    asked.use()
    if not _send(call, caller.index, caller.user, "contact", contact, [*used, asked.key]):
        call.tx.delete(code_key(caller.index, "contact"))


def _to_confirmed_contact(call: Call, fields: Fields, purpose: str) -> None:
    """Everything that the caller can see here is the same with or without an account."""
    index = locate(call, parse(fields, Named)).index
    call.check_proofs()
    call.tx.load(user_key(index), throttle.address(call), *_account_quota_keys(index, purpose))
    user = call.tx.get(user_key(index))
    if not throttle.knows_device(call, user):
        throttle.count_address(call)
    used = _use_account_quotas(call, index, purpose)
    if user:
        call.audit.user_id = user.user_id
    if user and user.contact and not user.disabled:
        _send(call, index, user, purpose, user.contact, used)


def _account_quota_keys(index: str, purpose: str) -> list[Key[Times]]:
    return [times_key(index, "sent"), _resend_key(index, purpose)]


def _resend_key(index: str, purpose: str) -> Key[Times]:
    return times_key(index, f"sent-{purpose}")


def _use_account_quotas(call: Call, index: str, purpose: str) -> list[Key[Times]]:
    daily, resend = keys = _account_quota_keys(index, purpose)
    call.tx.load(*keys)
    for key, rules in ((daily, SENT_CODES), (resend, ((1, call.settings.code_resend_seconds),))):
        quota = Quota(call.tx, key, rules)
        quota.check("codes for this account")
        quota.use()
    return keys


def _recipient_quota(call: Call, contact: str, what: str) -> Quota:
    return Quota(call.tx, times_key(notices.recipient(call.keys, contact), what), SENT_CODES)


def _send(
    call: Call, index: str, user: User, purpose: str, contact: str, used: list[Key[Times]]
) -> bool:
    """False, with nothing sent, if the recipient has had its codes for the day."""
    recipient = _recipient_quota(call, contact, "sent")
    if recipient.wait():
        return False
    recipient.use()
    digits, seconds = CODE_DIGITS[purpose], call.settings.code_seconds
    code = str(secrets.randbelow(10**digits)).zfill(digits)
    record = Code(
        stamp=user.grant_stamp,
        digest=codes.digest_of(call, user, purpose, code),
        contact=contact,
        expires=int(call.now) + seconds,
    )
    call.tx.put(code_key(index, purpose), record)
    message = code_message(user.bundle_id, purpose, code, seconds)

    def deliver() -> None:
        try:
            channels.send(call.settings, call.services.client, contact, message, call.deadline)
        except NotSent as failure:
            # Our failure must not use up the day's codes, unless the message may have left.
            in_doubt = failure.cause in _NO_REPLY
            unused = [_resend_key(index, purpose)] if in_doubt else [*used, recipient.key]
            with suppress(Outage):
                tables, deadline = call.services.tables, call.deadline
                transact(tables, lambda tx: quotas.give_back(tx, unused, call.now), deadline)
            raise

    call.afterwards.append(deliver)
    return True
