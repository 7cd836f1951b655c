"""Tickets: proof, for one device and one purpose, that a code was passed a moment ago."""

import secrets

from ..call import Call
from ..crypto.encoding import digest
from ..errors import WrongTicket
from ..limits import throttle
from ..store.items import Key
from ..store.transient import Ticket, ticket_key
from ..store.users import User


def key_of(account_key: str, text: str) -> Key[Ticket]:
    return ticket_key(account_key, digest(text))


def issue(
    call: Call, account_key: str, user: User, purpose: str, *, by_recovery_code: bool, by_totp: bool
) -> tuple[str, int]:
    """The ticket, and when it expires."""
    text, expires = f"sgt_{secrets.token_urlsafe(32)}", int(call.now) + call.parameters.code_seconds
    ticket = Ticket(
        stamp=user.code_stamp,
        purpose=purpose,
        device_id=call.device_id,
        by_recovery_code=by_recovery_code,
        by_totp=by_totp,
        expires=expires,
    )
    call.tx.put(key_of(account_key, text), ticket)
    return text, expires


def check(
    call: Call, key: Key[Ticket], user: User | None, purpose: str, *, allow_mailbox: bool = True
) -> tuple[User, Ticket]:
    ticket = call.tx.get(key)
    if (
        user
        and ticket
        and ticket.stamp == user.code_stamp
        and ticket.purpose == purpose
        and ticket.device_id in (None, call.device_id)
        and (allow_mailbox or not ticket.by_mailbox)
    ):
        return user, ticket
    raise throttle.charge_address(call, WrongTicket(), exempt=throttle.knows_device(call, user))
