"""Events wait in Transient until the table's stream has had them sent.

One is written in the transaction of its change, so it exists if and only if the change does.
"""

import secrets
from typing import Literal

from ..constants import EVENT_SECONDS
from ..settings.staff import STAFF
from .items import Key, Record, Stored
from .tokens import Session
from .transaction import Transaction
from .transient import TABLE
from .users import User

SORT_KEY = "event"

EventType = Literal[
    "account.created",
    "account.updated",
    "account.deleted",
    "account.disabled",
    "account.enabled",
    "account.contactChanged",
]


class Ended(Stored):
    issuer: str
    client_id: str
    session_id: str


class Event(Record, kw_only=True):
    type: str
    user_id: str
    bundle_id: str
    # Such an event goes to that client alone, as a back-channel logout.
    ended: Ended | None = None

    @property
    def format(self) -> str:
        return "3" if self.ended else "1"


def event_key(event_id: str) -> Key[Event]:
    return Key(Event, TABLE, event_id, SORT_KEY)


def emit(tx: Transaction, type: EventType, user: User) -> None:
    if user.bundle_id == STAFF:  # A rule that names no app would take them for users.
        return
    expires = int(tx.now) + EVENT_SECONDS
    event = Event(type=type, user_id=user.user_id, bundle_id=user.bundle_id, expires=expires)
    tx.put(event_key(secrets.token_hex(16)), event)


def session_ended(tx: Transaction, session: Session, *, always: bool = False) -> None:
    if (told := session.backchannel) and session.client_id:
        event = Event(
            type="session.ended",
            user_id=told.user_id,
            bundle_id=told.bundle_id,
            ended=Ended(told.issuer, session.client_id, session.session_id),
            expires=int(tx.now) + EVENT_SECONDS,
        )
        tx.put(event_key(session.session_id), event, always=always)
