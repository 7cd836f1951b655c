"""Tickets: proof, for one device and one purpose, that a code was passed a moment ago."""

import secrets

from ..call import Call
from ..crypto.encoding import digest
from ..errors import WrongTicket
from ..limits import addresses, throttle
from ..store.items import Key
from ..store.transaction import Transaction
from ..store.transient import Ticket, ticket_key
from ..store.users import User, user_key
from . import recovery_codes


def key_of(account_key: str, text: str) -> Key[Ticket]:
    return ticket_key(account_key, digest(text))


def issue(tx: Transaction, account_key: str, ticket: Ticket) -> str:
    text = f"sgt_{secrets.token_urlsafe(32)}"
    tx.put(key_of(account_key, text), ticket)
    return text


def spend(call: Call, account_key: str, user: User, text: str, ticket: Ticket) -> None:
    """Its recovery code goes with it, and no sooner, so a wrong password costs none."""
    call.tx.delete(key_of(account_key, text))
    if ticket.recovery_code:
        recovery_codes.spend(user, ticket.recovery_code)
        call.tx.put(user_key(account_key), user)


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
        and (not ticket.recovery_code or recovery_codes.is_unused(user, ticket.recovery_code))
    ):
        return user, ticket
    raise addresses.charge(call, WrongTicket(), exempt=throttle.knows_device(call, user))
