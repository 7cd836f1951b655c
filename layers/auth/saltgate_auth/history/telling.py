"""Entries as a reply has them, with a sentence for each."""

from typing import Annotated

from ..clock import Deadline
from ..crypto import cursors
from ..fields import Reply, about
from ..store.tables import Tables
from ..store.users import User
from . import entries
from .entries import Entry, MakerType, Outcome

# What happened, and what was tried if it did not.
_EVENTS = {
    "login": ("Logged in", "A login"),
    "register": ("Signed up", "A sign-up"),
    "migrate": ("Moved in with the password from before", "A first login"),
    "logout": ("Logged out", "A logout"),
    "sendCode": ("A code was sent", "Sending a code"),
    "verifyCode": ("Entered a right code", "A code"),
    "changePassword": ("Changed the password", "A change of password"),
    "resetPassword": ("Set a new password", "A password reset"),
    "setContact": ("Confirmed a contact", "A new contact"),
    "setProfile": ("Changed the profile", "A change to the profile"),
    "acceptTerms": ("Accepted the terms", "Accepting the terms"),
    "setDeviceLock": ("Changed device lock or its recovery codes", "A change to device lock"),
    "removeDevice": ("Removed a device", "Removing a device"),
    "setTotp": ("Set up an authenticator app", "A new authenticator app"),
    "addPasskey": ("Added a passkey", "A new passkey"),
    "removeFactor": ("Removed a passkey or authenticator app", "Removing a factor"),
    "addLink": ("Linked a provider", "A link to a provider"),
    "removeLink": ("Unlinked a provider", "Removing a link"),
    "removeConsent": ("Withdrew a client's access", ""),
    "adminCreate": ("The account was made", ""),
    "adminInvite": ("The account was invited", ""),
    "adminUpdate": ("The profile or metadata was changed", ""),
    "adminRoles": ("The roles were changed", ""),
    "adminDisable": ("The account was disabled", ""),
    "adminEnable": ("The account was enabled", ""),
    "adminEndSessions": ("Every session was ended", ""),
    "adminClearLimits": ("The limits on guesses and codes were cleared", ""),
    "adminLiftLock": ("Device lock was lifted, and every factor removed", ""),
    "adminRecover": ("The account was recovered", ""),
}
_REASONS = {
    "wrongPassword": "the password was wrong",
    "noPassword": "the account has no password yet",
    "notMoved": "the account has yet to move in with its password from before",
    "wrongPasskey": "the passkey was wrong",
    "wrongCode": "the code was wrong, expired or used",
    "waiting": "there had been too many tries, so it had to wait",
    "newDevice": "the device was new, and had to be confirmed first",
    "disabled": "the account was disabled",
    "refusedByApp": "the app said no",
    "notDelivered": "it could not be delivered",
}
_METHODS = {
    "password": " with a password",
    "passkey": " with a passkey",
    "code": " with a sent code",
    "provider": " through a provider",
}


class MadeBy(Reply):
    type: Annotated[MakerType, about("A stranger is on an unknown device, and may be the owner.")]
    id: str | None = None
    name: str | None = None


class HistoryEntry(Reply):
    time: Annotated[int, about("Of the latest repeat.")]
    count: Annotated[int, about("How often it happened on that day, in UTC.")]
    event: str
    outcome: Outcome
    text: Annotated[str, about("In English.")]
    by: MadeBy
    reason: str | None = None
    method: str | None = None
    device: str | None = None
    client: str | None = None


class History(Reply):
    entries: list[HistoryEntry]
    cursor: Annotated[str | None, about("For the next page. Null after the last.")]


def history(
    tables: Tables,
    account_key: str,
    user: User,
    cursor: str | None,
    deadline: Deadline,
    *,
    names_makers: bool,
) -> History:
    """The owner is not told who the staff are."""
    of = ("history", user.user_id)
    page = entries.page(tables, account_key, user, cursors.read(tables.keys, cursor, *of), deadline)
    told = [
        HistoryEntry(
            time=int(one.time),
            count=count,
            event=one.event,
            outcome=one.outcome,
            text=_sentence(one),
            by=MadeBy(one.by.type, one.by.id, one.by.name) if names_makers else MadeBy(one.by.type),
            reason=one.reason,
            method=one.method,
            device=one.device,
            client=one.client,
        )
        for one, count in page.entries
    ]
    return History(told, cursors.make(tables.keys, page.rest, *of))


def own_entries(
    tables: Tables, account_key: str, user: User, deadline: Deadline, most: int
) -> list[HistoryEntry]:
    found, cursor = list[HistoryEntry](), None
    while True:
        page = history(tables, account_key, user, cursor, deadline, names_makers=False)
        found, cursor = found + page.entries, page.cursor
        if cursor is None or len(found) >= most:
            return found


def _sentence(entry: Entry) -> str:
    done, tried = _EVENTS.get(entry.event, (entry.event, entry.event))
    if entry.outcome == "ok":
        return f"{done}{_METHODS.get(entry.method or '', '')}."
    ending = "failed" if entry.outcome == "failed" else "was refused"
    return f"{tried} {ending}: {_REASONS.get(entry.reason or '', entry.reason)}."
