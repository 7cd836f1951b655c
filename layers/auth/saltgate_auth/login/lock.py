"""Device lock: whether it is on, what passes it, and who is let through to guess a password."""

from typing import Any

import msgspec

from ..accounts.names import Account
from ..call import Call
from ..codes import tickets
from ..errors import DeviceLocked, Replayed
from ..limits import throttle
from ..limits.throttle import FROM_BEFORE, STRANGER
from ..settings.apps import App
from ..store.items import Key
from ..store.transient import Ticket, guesses_key
from ..store.users import User

# An authenticator app gives a ticket every 30 s, so all of its tickets share one count.
_WITH_TOTP = "with-totp"


class Admitted(msgspec.Struct, frozen=True):
    # Whose count of wrong passwords applies.
    bucket: str
    ticket: Ticket | None


def is_on(app: App, user: User) -> bool:
    return user.locked or (app.requires_factor and user.is_enrolled)


def mailbox_suffices(app: App, user: User) -> bool:
    """A mailbox is not two factors: it must not undo the one that the account or app asks for."""
    return not (user.totp or (app.requires_factor and user.is_enrolled))


def refusal(app: App, user: User) -> DeviceLocked:
    ways = {
        "code": user.contact and mailbox_suffices(app, user),
        "totp": user.totp,
        "passkey": user.passkeys,
        "recoveryCode": user.recovery_digests,
    }
    return DeviceLocked(methods=[way for way, there in ways.items() if there])


def keys_read(
    call: Call, account_key: str, ticket: str | None, *, guessing: bool
) -> list[Key[Any]]:
    """What `admit`, and a guess after it, will read."""
    keys: list[Key[Any]] = [throttle.address(call)]
    if ticket is not None:
        keys.append(tickets.key_of(account_key, ticket))
    if guessing:
        buckets = {STRANGER, _own_bucket(call, ticket), FROM_BEFORE if call.device else STRANGER}
        if ticket is not None:
            buckets.add(_WITH_TOTP)
        keys += [guesses_key(account_key, bucket) for bucket in buckets]
    return keys


def admit(call: Call, account: Account, ticket: str | None) -> Admitted:
    user, app = account.user, account.app
    bucket, passed = STRANGER, None
    device = user.device(call.device_id) if user else None
    if ticket is not None:
        bucket, passed = _own_bucket(call, ticket), device_ticket(call, account, ticket)
        if passed.by_totp and bucket != STRANGER:
            bucket = _WITH_TOTP
    elif user and device:
        bucket = throttle.since(user, device.password_stamp, _own_bucket(call, None))
    if bucket == STRANGER:
        # Before the lock, or its answer would let one address probe for accounts without end.
        throttle.check_address(call)
    if user and is_on(app, user):
        if not (passed or device):
            raise throttle.charge_address(call, refusal(app, user), exempt=False)
        if call.device_is_replayed:
            raise Replayed  # A recorded header must not get as far as a guess.
    return Admitted(bucket, passed)


def device_ticket(call: Call, account: Account, text: str) -> Ticket:
    # The app may have come to require factors since the ticket was issued.
    by_mailbox = account.user is None or mailbox_suffices(account.app, account.user)
    key = tickets.key_of(account.account_key, text)
    return tickets.check(call, key, account.user, "device", allow_mailbox=by_mailbox)[1]


def _own_bucket(call: Call, ticket: str | None) -> str:
    """The counter that this request has if its ticket or device turns out to be good."""
    if ticket is not None:
        return throttle.bucket(call, "ticket", ticket)
    return throttle.bucket(call, "device", call.device_id) if call.device_id else STRANGER
