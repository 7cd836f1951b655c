"""Telling the confirmed contact what has happened to the account."""

import msgspec

from ..call import Call
from ..clock import Deadline
from ..constants import NOTICES_OF_A_KIND
from ..crypto.keys import Keys
from ..delivery import channels, messages
from ..delivery.wording import Kind
from ..limits.quotas import Quota
from ..services import Services
from ..settings.apps import App
from ..store.transaction import Transaction, transact
from ..store.transient import times_key
from ..store.users import User


def tell(call: Call, user: User, kind: Kind, **values: str) -> None:
    """Sent once, when the change has landed, to the contact that the account has now."""
    if user.contact and kind not in call.told:
        call.told.add(kind)
        app, as_now = call.apps[user.bundle_id], msgspec.structs.replace(user)
        call.afterwards_try(
            lambda: send(call.services, app, as_now, kind, call.deadline, **values),
            "DeliveryFailures",
        )


def send(
    services: Services, app: App, user: User, kind: Kind, deadline: Deadline, **values: str
) -> bool:
    """False if there is no contact, or it has had its notices of this kind for the day."""
    if not (contact := user.contact):
        return False
    # A quota for each kind, so that a flood of one cannot hide another.
    key = times_key(recipient(services.keys, contact), kind.name)

    def take_turn(tx: Transaction) -> bool:
        quota = Quota(tx, key, NOTICES_OF_A_KIND)
        if quota.wait():
            return False
        quota.use()
        return True

    if not transact(services.tables, take_turn, deadline):
        return False
    message = messages.compose(user.bundle_id, app, user.language, kind, **values)
    channels.send(services.parameters, services.client, app, contact, message, deadline)
    return True


def recipient(keys: Keys, contact: str) -> str:
    return keys.digest("recipient", contact.lower())
