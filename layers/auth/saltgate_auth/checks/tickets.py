"""Tickets: proof, for one device and one purpose, that a code was passed a moment ago."""

import secrets

from ..crypto.encoding import digest
from ..errors import WrongTicket
from ..store.items import Key
from ..store.transient import Ticket, ticket_key
from ..store.users import User
from . import throttle
from .call import Call, Data


def key_of(index: str, text: str) -> Key[Ticket]:
    return ticket_key(index, digest(text))


def issue(call: Call, index: str, user: User, purpose: str, *, by_recovery_code: bool) -> Data:
    text = f"sgt_{secrets.token_urlsafe(32)}"
    ticket = Ticket(
        stamp=user.grant_stamp,
        purpose=purpose,
        device_id=call.device_id,
        by_recovery_code=by_recovery_code,
        expires=int(call.now) + call.settings.code_seconds,
    )
    call.tx.put(key_of(index, text), ticket)
    return {"ticket": text, "expiresAt": ticket.expires}


def check(call: Call, key: Key[Ticket], user: User | None, purpose: str) -> tuple[User, Ticket]:
    ticket = call.tx.get(key)
    if (
        user
        and ticket
        and ticket.stamp == user.grant_stamp
        and ticket.purpose == purpose
        and ticket.device_id in (None, call.device_id)
    ):
        return user, ticket
    raise throttle.counted(call, WrongTicket(), exempt=throttle.knows_device(call, user))
