"""How a request becomes an entry. A flow only says whose account it concerns."""

from collections.abc import Callable
from typing import TypeVar

from .. import errors
from ..call import Call
from ..store.tokens import UNLISTED
from ..store.transaction import Transaction
from ..store.users import User
from . import entries
from .entries import Entry, Maker, Outcome

T = TypeVar("T")

# Each route's event. Its function needs the template's KeepRecordsPolicy.
EVENTS = dict.fromkeys(["getSalt", "login", "token"], "login") | {
    name: name
    for name in (
        *("register", "migrate", "logout", "verifyCode", "changePassword", "resetPassword"),
        *("setContact", "setProfile", "acceptTerms", "setDeviceLock", "removeDevice"),
        *("setTotp", "addPasskey", "removeFactor", "addLink", "removeLink", "removeConsent"),
    )
}
_REASONS = (
    (errors.WrongPasskey, "wrongPasskey"),
    (errors.WrongPassword, "wrongPassword"),
    (errors.WrongCode, "wrongCode"),
    (errors.Throttled, "waiting"),
    (errors.DeviceLocked, "newDevice"),
    (errors.Disabled, "disabled"),
)
_METHODS = {"fed": "provider", "pwd": "password", "hwk": "passkey", "swk": "passkey", "otp": "code"}


def recorded(call: Call, route: str, flow: Callable[[], T]) -> T:
    """An entry only joins a write that is made anyway, and so never costs a call."""
    if (event := EVENTS.get(route)) is None:
        return flow()
    try:
        reply = flow()
    except errors.Refusal as refusal:
        reason = _reason(refusal, call.subject.user if call.subject else None)
        if reason and call.tx.has_writes(refused=True) and not call.is_dry_run:
            _add(call, call.tx, event, "refused", reason)
        raise
    if call.tx.has_writes(refused=False) and (event != "login" or call.new_session):
        _add(call, call.tx, event, "ok", None)
    return reply


def not_delivered(call: Call, tx: Transaction) -> None:
    _add(call, tx, "sendCode", "failed", "notDelivered")


def _add(call: Call, tx: Transaction, event: str, outcome: Outcome, reason: str | None) -> None:
    if call.subject is None or call.tx.replayed:
        return
    user, session = call.subject.user, call.new_session or call.subject.session
    # Nothing that a stranger chooses gets into an entry, or they could make new ones without end.
    known = session or (user and user.device(call.device_id))
    entry = Entry(event=event, outcome=outcome, reason=reason, by=Maker("stranger"))
    if known or outcome == "ok":
        entry.by = Maker("user")
    if session:
        entry.device = session.device_name
        found = call.apps.client(session.client_id or "")
        entry.client = (found and found[2].name) or session.client_id
        if session.client_stamp == UNLISTED:  # Its id is no name, and may fill a page.
            entry.client = session.device_name
    elif user and (device := user.device(call.device_id)):
        entry.device = device.name
    if call.new_session:
        amr = call.new_session.amr
        entry.method = next((name for value, name in _METHODS.items() if value in amr), None)
    entries.add(tx, call.subject.account_key, user, entry)


def _reason(refusal: errors.Refusal, user: User | None) -> str | None:
    if refusal.data.get("reason") == "refused":
        return "refusedByApp"
    if refusal.data.get("step") == "factor":
        return "newDevice"
    reason = next((name for kind, name in _REASONS if isinstance(refusal, kind)), None)
    if reason == "wrongPassword" and user and not user.verifier:
        return "notMoved" if user.has_password else "noPassword"
    return reason
