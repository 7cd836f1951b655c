"""What stands in for a proof where an account has no password: a code or a provider, just now."""

import secrets

from ..call import Call
from ..constants import CONFIRMATION_SECONDS
from ..crypto.encoding import digest
from ..errors import WrongCode, WrongState
from ..store.attempts import Confirmation, confirmation_key
from . import callers, offered
from .callers import Caller


def caller_of(call: Call) -> Caller:
    """A mailbox or a provider must not stand in for a password that the account has."""
    caller = callers.by_token(call, callers.Access.SET_UP)
    if offered.has_password(caller.app, caller.user):
        raise WrongState("This account has a password. Send its proof.", reason="hasPassword")
    return caller


def issue(call: Call, caller: Caller, link_id: str | None) -> tuple[str, int]:
    """The confirmation, and when it expires."""
    text, expires = f"sgf_{secrets.token_urlsafe(32)}", int(call.now) + CONFIRMATION_SECONDS
    confirmation = Confirmation(
        stamp=caller.user.code_stamp,
        session_id=caller.session.session_id,
        link_id=link_id,
        expires=expires,
    )
    call.tx.put(confirmation_key(caller.account_key, digest(text)), confirmation)
    return text, expires


def spend(call: Call, caller: Caller, text: str | None) -> str | None:
    """Gives the id of the way in that confirmed. A login a moment ago is as good."""
    session = caller.session
    if text is None:
        if call.now < session.auth_time + CONFIRMATION_SECONDS:
            return session.made_by
        advice = "This account has no password. Send a confirmation from /confirm, or a passkey."
        raise WrongState(advice, reason="confirm")
    key = confirmation_key(caller.account_key, digest(text))
    found = call.tx.get(key)
    if not found or (found.stamp, found.session_id) != (caller.user.code_stamp, session.session_id):
        advice = "The confirmation is wrong, expired, used or another session's. Confirm again."
        raise WrongCode(advice, reason="confirmation")
    call.tx.delete(key)
    return found.link_id
