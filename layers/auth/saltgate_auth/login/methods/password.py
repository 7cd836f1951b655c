"""By a password proof. Device lock comes first here, so that it also keeps guesses out."""

from typing import Any

import msgspec

from ...accounts import names
from ...call import Call
from ...codes import tickets
from ...errors import DeviceLocked, Replayed
from ...limits import addresses, throttle
from ...limits.throttle import FROM_BEFORE, STRANGER
from ...store.items import Key
from ...store.transient import Ticket, guesses_key
from ...store.users import User
from .. import lock, offered, pipeline
from ..pipeline import Evidence

# An authenticator app or a recovery code gives tickets without end, so they share one count.
_WITH_TOTP, _WITH_RECOVERY_CODE = "with-totp", "with-recovery-code"


class Admitted(msgspec.Struct, frozen=True):
    # Whose count of wrong passwords applies.
    bucket: str
    ticket: Ticket | None


def prove(call: Call, typed: str, bundle_id: str | None, ticket: str | None) -> Evidence:
    name = names.read(call, typed, bundle_id)
    proof = name.scheme.read_proof(call.fields, call.parameters)
    call.check_proofs(proof)
    account = names.locate(call, name, lambda at: keys_read(call, at, ticket, guessing=True))
    at, admitted = account.account_key, admit(call, account, ticket)
    user = throttle.judge_password(call, at, account.user, name.scheme, proof, admitted.bucket)
    if ticket is not None and admitted.ticket:
        tickets.spend(call, at, user, ticket, admitted.ticket)
    return evidence(at, user, admitted.ticket)


def evidence(account_key: str, user: User, ticket: Ticket | None) -> Evidence:
    if ticket is None:
        return Evidence(account_key, user, ["pwd"], password=True)
    if not ticket.by_mailbox:
        amr, made_by = ["pwd", "otp", "mfa"], user.totp.id if ticket.by_totp and user.totp else None
        return Evidence(account_key, user, amr, password=True, factor=True, made_by=made_by)
    # A second channel, which is not a second factor.
    amr = ["pwd", "mca"] if "@" in (user.contact or "") else ["pwd", "mca", "sms"]
    return Evidence(account_key, user, amr, password=True, mailbox=True)


def keys_read(
    call: Call, account_key: str, ticket: str | None, *, guessing: bool
) -> list[Key[Any]]:
    """What `admit`, and a guess after it, will read."""
    keys: list[Key[Any]] = [addresses.key(call)]
    if ticket is not None:
        keys.append(tickets.key_of(account_key, ticket))
    if guessing:
        buckets = {STRANGER, _own_bucket(call, ticket), FROM_BEFORE if call.device else STRANGER}
        if ticket is not None:
            buckets |= {_WITH_TOTP, _WITH_RECOVERY_CODE}
        keys += [guesses_key(account_key, bucket) for bucket in buckets]
    return keys


def admit(call: Call, account: names.Account, ticket: str | None) -> Admitted:
    user, app = account.user, account.app
    offered.require(app, "password")
    bucket, passed = STRANGER, None
    device = user.device(call.device_id) if user else None
    if ticket is not None:
        bucket, passed = _own_bucket(call, ticket), device_ticket(call, account, ticket)
        if not passed.by_mailbox and bucket != STRANGER:
            bucket = _WITH_TOTP if passed.by_totp else _WITH_RECOVERY_CODE
    elif user and device:
        bucket = throttle.since(user, device.password_stamp, _own_bucket(call, None))
    if throttle.goes_by_address(call, user, bucket):
        # Before the lock, or its answer would let one address probe for accounts without end.
        addresses.check(call)
    if user and lock.is_on(app, user):
        try:
            pipeline.check_lock(call, evidence(account.account_key, user, passed))
        except DeviceLocked as refusal:
            raise addresses.charge(call, refusal) from None
        if call.device_is_replayed:
            raise Replayed  # A recorded header must not get as far as a guess.
    return Admitted(bucket, passed)


def device_ticket(call: Call, account: names.Account, text: str) -> Ticket:
    # The app may have come to require factors since the ticket was issued.
    by_mailbox = account.user is None or lock.mailbox_suffices(account.app, account.user)
    key = tickets.key_of(account.account_key, text)
    return tickets.check(call, key, account.user, "device", allow_mailbox=by_mailbox)[1]


def _own_bucket(call: Call, ticket: str | None) -> str:
    """The counter that this request has if its ticket or device turns out to be good."""
    if ticket is not None:
        return throttle.bucket(call, "ticket", ticket)
    return throttle.bucket(call, "device", call.device_id) if call.device_id else STRANGER
